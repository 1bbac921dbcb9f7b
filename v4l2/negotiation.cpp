// SPDX-License-Identifier: BSD-2-Clause
#include "v4l2/negotiation.hpp"

#include <cmath>

namespace detile::v4l2 {
namespace {

/// The cx2341x writes whole pairs of tile rows. Its drivers round the height to that only when it
/// is set through the HM12 node, and the MPEG node shares it.
constexpr uint32_t card_height_multiple = 32;

/// 29.97 is 30000/1001, but 30 is not.
constexpr double rate_tolerance = 1e-4;

/// Whether a buffer is a picture with its rows in order, and not a field after a field.
bool is_whole_picture(uint32_t field)
{
    return field != V4L2_FIELD_SEQ_TB && field != V4L2_FIELD_SEQ_BT &&
           field != V4L2_FIELD_ALTERNATE;
}

std::string name_of(uint32_t fourcc)
{
    const Tiling *tiling = tiling_for(fourcc);
    return tiling ? concat(fourcc_text(fourcc), " (", tiling->name, ')') : fourcc_text(fourcc);
}

Error mpeg_refusal(const Node &node)
{
    return Error(
        DETILE_ERROR_UNSUPPORTED, node.name(),
        " gives MPEG, which is not one of detile's layouts: 'detile vbi' records it, and a "
        "cx2341x card has its raw video on another node, from /dev/video32 up");
}

/// The driver chooses the stride and the buffer's size.
v4l2_format format_for(const Node &node, const v4l2_pix_format_mplane &wanted)
{
    v4l2_format format{node.buffer_type()};
    if (V4L2_TYPE_IS_MULTIPLANAR(format.type))
        format.fmt.pix_mp = {wanted.width, wanted.height, wanted.pixelformat, wanted.field};
    else
        format.fmt.pix = {wanted.width, wanted.height, wanted.pixelformat, wanted.field};
    return format;
}

void set_format(const Node &node, const v4l2_pix_format_mplane &wanted)
{
    v4l2_format format = format_for(node, wanted);
    node.require(VIDIOC_S_FMT, format, "set the format of");
}

/// When a size is set through cx18's MPEG node, the raw node keeps its old sizeimage, and waits for
/// that many bytes. Setting the same size again does nothing, so another is set first.
void refresh_sizeimage(const Node &node)
{
    const v4l2_pix_format_mplane current = pixels_of(node.format());
    v4l2_format tried = format_for(node, current);
    if (node.ask(VIDIOC_TRY_FMT, tried) != 0 ||
        pixels_of(tried).plane_fmt[0].sizeimage == current.plane_fmt[0].sizeimage)
        return;
    v4l2_pix_format_mplane aside = current;
    aside.width = current.width > 360 ? 352 : 720;
    set_format(node, aside);
    set_format(node, current);
}

} // namespace

uint32_t choose_fourcc(const Node &node, const DetileTiling *wanted)
{
    node.require_video_capture();
    const uint32_t current = pixels_of(node.format()).pixelformat;
    std::vector<uint32_t> offered;
    for (const v4l2_fmtdesc &offer : node.offers())
        offered.push_back(offer.pixelformat);
    if (offered.empty())
        offered.push_back(current);

    const auto will_do = [&](uint32_t fourcc) {
        const Tiling *tiling = tiling_for(fourcc);
        return tiling && (!wanted || tiling == wanted);
    };
    // cx18 in Linux 6.1 reports any fourcc that was set as its own, so it must be on offer too.
    if (will_do(current) && std::ranges::count(offered, current) != 0)
        return current;
    if (const auto found = std::ranges::find_if(offered, will_do); found != offered.end())
        return *found;

    if (offered == std::vector<uint32_t>{V4L2_PIX_FMT_MPEG})
        throw mpeg_refusal(node);
    throw Error(DETILE_ERROR_UNSUPPORTED, node.name(),
                wanted ? concat(" does not offer ", wanted->name)
                       : " offers none of detile's layouts",
                ": it has only ", join(offered, ", ", name_of));
}

v4l2_format negotiate_format(const Node &node, const DetileLayout &request, const Log &log)
{
    if (request.padding)
        throw Error(DETILE_ERROR_ARGUMENT, "a V4L2 node says itself how it pads, so leave out ",
                    log.option("padding", request.padding));
    const uint32_t fourcc = choose_fourcc(node, request.tiling);
    const v4l2_pix_format_mplane before = pixels_of(node.format());
    v4l2_pix_format_mplane wanted = before;
    wanted.pixelformat = fourcc;
    if (request.width != 0) {
        wanted.width = request.width;
        wanted.height = request.height;
    }
    if (!is_whole_picture(before.field))
        wanted.field = V4L2_FIELD_INTERLACED;

    // A format that will do is left alone: setting it again would undo its padding, and its rate.
    if (fourcc != before.pixelformat || wanted.width != before.width ||
        wanted.height != before.height || wanted.field != before.field ||
        (fourcc_text(fourcc) == "HM12" && wanted.height % card_height_multiple != 0))
        set_format(node, wanted);
    if (text_of(node.identity().driver) == "cx18")
        refresh_sizeimage(node);

    // What ivtv and cx18 return from setting a format can be the old one's sizeimage.
    const v4l2_format format = node.format();
    const v4l2_pix_format_mplane after = pixels_of(format);
    if (after.pixelformat == V4L2_PIX_FMT_MPEG)
        throw mpeg_refusal(node);
    if (after.pixelformat != fourcc)
        throw Error(DETILE_ERROR_UNSUPPORTED, node.name(), " answers with ",
                    name_of(after.pixelformat), " when it is asked for ", name_of(fourcc));
    if (!is_whole_picture(after.field))
        throw Error(DETILE_ERROR_UNSUPPORTED, node.name(),
                    " gives one field after the other, and cannot interleave them");
    if (after.width != wanted.width || after.height != wanted.height)
        log.warning(node.name(), " gives ", uint32_t{after.width}, 'x', uint32_t{after.height},
                    " when it is asked for ", uint32_t{wanted.width}, 'x', uint32_t{wanted.height});
    if (!request.tiling && fourcc != before.pixelformat)
        log.info("switched ", node.name(), " from ", fourcc_text(before.pixelformat), " to ",
                 name_of(fourcc));
    return format;
}

std::optional<Rate> negotiate_rate(const Node &node, std::optional<Rate> wanted, const Log &log)
{
    if (!wanted)
        return node.rate();
    v4l2_streamparm parameters{node.buffer_type()};
    v4l2_captureparm &capture = parameters.parm.capture;
    if (node.ask(VIDIOC_G_PARM, parameters) == 0 && capture.capability & V4L2_CAP_TIMEPERFRAME) {
        capture.timeperframe = {static_cast<uint32_t>(wanted->den),
                                static_cast<uint32_t>(wanted->num)};
        node.require(VIDIOC_S_PARM, parameters, "set the rate of");
    }
    const std::optional<Rate> rate = node.rate();
    if (!rate)
        return wanted;
    const double ratio = static_cast<double>(rate->num) * wanted->den / rate->den / wanted->num;
    if (std::abs(ratio - 1) <= rate_tolerance)
        return rate;
    // From read() come no time stamps that could contradict the rate given.
    const bool is_stamped = node.can(V4L2_CAP_STREAMING);
    log.warning(node.name(), " gives ", rate->text(), " frames a second",
                is_stamped ? " when it is asked for " : ", which will be timed as ",
                wanted->text());
    return is_stamped ? rate : wanted;
}

} // namespace detile::v4l2
