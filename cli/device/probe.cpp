// SPDX-License-Identifier: BSD-2-Clause
// detile probe, on a V4L2 node. It changes nothing, so it works on a busy node too.
#include "cli/device/device.hpp"
#include "cli/terminal.hpp"
#include "tiling/layout/geometry.hpp"
#include "tiling/layout/options.hpp"
#include "v4l2/tags.hpp"

#include <nlohmann/json.hpp>

namespace detile::cli {
namespace {

using Json = nlohmann::ordered_json;
using namespace v4l2;

/// Ends the list of a driver that never says that it has ended.
constexpr uint32_t most_sizes = 256;

struct Offer {
    uint32_t fourcc;
    std::string description;
    std::vector<std::string> sizes;
};

struct Survey {
    std::vector<std::string> methods;
    v4l2_pix_format_mplane current;
    std::optional<Rate> rate;
    /// If the current format is in the table: what it comes to, or why it cannot be used.
    std::optional<DetileCaptureInfo> video;
    std::string fault;
    std::vector<Offer> offers;
};

std::vector<std::string> sizes_of(const Node &node, uint32_t fourcc)
{
    std::vector<std::string> sizes;
    for (uint32_t index = 0; index < most_sizes; index++) {
        v4l2_frmsizeenum size{index, fourcc};
        if (node.ask(VIDIOC_ENUM_FRAMESIZES, size) != 0)
            break;
        const v4l2_frmsize_stepwise &range = size.stepwise;
        if (size.type != V4L2_FRMSIZE_TYPE_DISCRETE)
            return {concat(range.min_width, 'x', range.min_height, " to ", range.max_width, 'x',
                           range.max_height)};
        sizes.push_back(concat(size.discrete.width, 'x', size.discrete.height));
    }
    return sizes;
}

Survey survey_of(const Node &node)
{
    const v4l2_format format = node.format();
    Survey survey{{}, pixels_of(format), node.rate()};
    if (node.can(V4L2_CAP_STREAMING))
        survey.methods.emplace_back("streaming");
    if (node.can(V4L2_CAP_READWRITE))
        survey.methods.emplace_back("read");
    try {
        if (tiling_for(survey.current.pixelformat))
            survey.video = describe_video(node, format, frame_format(format, {}, terminal()).layout,
                                          survey.rate);
    } catch (const Error &error) {
        survey.fault = error.what();
    }
    for (const v4l2_fmtdesc &offer : node.offers())
        survey.offers.push_back(
            {offer.pixelformat, text_of(offer.description), sizes_of(node, offer.pixelformat)});
    return survey;
}

/// Null if the driver does not say.
const char *scan_of(const DetileCaptureInfo &video)
{
    constexpr const char *orders[] = {nullptr, "top field first", "bottom field first"};
    return video.progressive ? "progressive" : orders[video.tags.field_order];
}

std::string listed(const std::vector<std::string> &words, const char *separator)
{
    return join(words, separator, [](const std::string &word) { return word; });
}

std::string padded(std::string text, size_t width)
{
    text.resize(std::max(width, text.size() + 1), ' ');
    return text;
}

std::string advice(const Node &node, const Survey &survey)
{
    if (survey.current.pixelformat == V4L2_PIX_FMT_MPEG)
        return concat("To record: detile vbi ", node.name(), " out.mkv\n");
    if (std::ranges::any_of(survey.offers, tiling_for, &Offer::fourcc))
        return concat("To capture: detile convert ", node.name(), " out.mkv\n");
    return "None of these is one of detile's layouts.\n";
}

std::string text_report(const Node &node, const Survey &survey)
{
    const v4l2_pix_format_mplane &now = survey.current;
    std::string text = concat(
        node.name(), ": ", text_of(node.identity().card), " (", text_of(node.identity().driver),
        "), ", node.can(V4L2_CAP_VIDEO_CAPTURE) ? "" : "multi-planar, ", "by ",
        listed(survey.methods, " or "), "\nNow: ", fourcc_text(now.pixelformat), ", ",
        uint32_t{now.width}, 'x', uint32_t{now.height});
    if (survey.rate)
        text += concat(", ", survey.rate->text(), " frames a second");
    if (survey.video && scan_of(*survey.video))
        text += concat(", ", scan_of(*survey.video));
    if (survey.video || !survey.fault.empty())
        text +=
            "\n     " + (survey.video ? describe(survey.video->layout, terminal()) : survey.fault);

    text += "\n\nFOURCC  TILING            DESCRIPTION                     SIZES\n";
    for (const Offer &offer : survey.offers) {
        const Tiling *tiling = tiling_for(offer.fourcc);
        text += concat(padded(fourcc_text(offer.fourcc), 8),
                       padded(tiling ? tiling->name : "-", 18), padded(offer.description, 32),
                       offer.sizes.empty() ? "-" : listed(offer.sizes, " "), '\n');
    }
    return printable(concat(text, '\n', advice(node, survey)));
}

Json json_of_format(uint32_t fourcc)
{
    const Tiling *tiling = tiling_for(fourcc);
    return {{"fourcc", fourcc_text(fourcc)}, {"tiling", tiling ? Json(tiling->name) : Json()}};
}

std::string json_report(const Node &node, const Survey &survey)
{
    Json current = json_of_format(survey.current.pixelformat);
    current["width"] = uint32_t{survey.current.width};
    current["height"] = uint32_t{survey.current.height};
    for (const auto &[name, member] : geometry_fields)
        current[name] = survey.video ? Json(survey.video->layout.*member) : Json();
    current["rate"] = survey.rate ? Json(survey.rate->text()) : Json();
    current["scan"] =
        survey.video && scan_of(*survey.video) ? Json(scan_of(*survey.video)) : Json();

    Json formats = Json::array();
    for (const Offer &offer : survey.offers) {
        formats.push_back(json_of_format(offer.fourcc));
        formats.back()["description"] = offer.description;
        formats.back()["sizes"] = offer.sizes;
    }
    const Json report{{"type", "device"},
                      {"card", text_of(node.identity().card)},
                      {"driver", text_of(node.identity().driver)},
                      {"multiplanar", !node.can(V4L2_CAP_VIDEO_CAPTURE)},
                      {"methods", survey.methods},
                      {"current", current},
                      {"formats", formats}};
    return report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace

void probe_node(const Input &input, const ProbeOptions &options)
{
    const Node node(input.descriptor(), input.name());
    node.require_video_capture();
    const Survey survey = survey_of(node);
    print_result(options.json ? json_report(node, survey) : text_report(node, survey));
}

} // namespace detile::cli
