// SPDX-License-Identifier: BSD-2-Clause
#include "cli/dump/report.hpp"

#include "cli/dump/recipe.hpp"

#include <nlohmann/json.hpp>

#include <cmath>
#include <iomanip>
#include <sstream>

namespace detile::cli {
namespace {

using Json = nlohmann::ordered_json;

// In the order of the enumerations.
constexpr const char *verdicts[] = {"tiled", "linear", "unsure", "flat"};
constexpr const char *standings[] = {"best", "equal", "other_size", "possible", "rejected"};
constexpr struct {
    const char *key;
    const char *remark;
} faults[] = {
    {"none", "may be right"},
    {"noise", "noise"},
    {"planes", "planes out of place"},
    {"seams", "seams"},
    {"chroma", "chroma out of line"},
    {"frame", "frames cut in the wrong place"},
    {"flat", "flat"},
    {"worse", "a worse picture"},
    {"422", "twice the chroma"},
};

/// The sizes that the data fits as well as it fits the best candidate's.
std::vector<std::string> other_sizes(const Probe &probe)
{
    std::vector<std::string> sizes;
    for (const DetileCandidate &candidate : probe.ranking()) {
        if (probe.is_sure() && candidate.standing == DETILE_STANDING_OTHER_SIZE &&
            std::ranges::count(sizes, size_of(candidate)) == 0)
            sizes.push_back(size_of(candidate));
    }
    return sizes;
}

std::string headline(const Probe &probe, const ProbeOptions &options)
{
    const DetileCandidate &best = probe.ranking().front();
    const std::string layout =
        concat(name_of(best), " at ", size_of(best), " (", best.producer,
               best.padding && best.padding != std::string_view(best.producer)
                   ? concat(": --padding ", best.padding)
                   : "",
               ").\n");
    if (probe.verdict() == DETILE_VERDICT_TILED)
        return "Tiled: " + layout;
    if (probe.verdict() == DETILE_VERDICT_LINEAR)
        return concat("Already linear, not tiled: ", layout,
                      best.tiling->depth > 8 ? ""
                      : best.format == DETILE_FORMAT_NV12
                          ? "Cr first looks the same, and is -t nv21.\n"
                          : "Cr first looks the same, and is -t yvu420.\n");
    if (probe.verdict() == DETILE_VERDICT_FLAT)
        return "Cannot tell: the frames that were looked at are black or flat.\n";
    if (best.standing == DETILE_STANDING_BEST)
        return "Cannot tell: no layout is clearly the best. --sheet shows them side by side.\n";
    return concat("Cannot tell: no layout makes a whole picture. The data may be compressed",
                  options.layout.width == 0 ? "" : ", or have another size (-s)", ".\n");
}

/// libdetile's command, which does not know of the bytes that were skipped before it looked.
std::string stock_command(const DetileRawVideo &raw, const ProbeOptions &options)
{
    std::string command = raw.command;
    const int64_t skip = options.skip_bytes + raw.skip_bytes;
    if (!command.empty() && options.skip_bytes > 0) {
        const size_t input = command.find(" -i INPUT");
        const size_t from = std::min(command.find(" -skip_initial_bytes"), input);
        command.replace(from, input - from, concat(" -skip_initial_bytes ", skip));
    }
    return with_input(command, options.in);
}

std::string text_of(const DetileRawVideo &raw, const ProbeOptions &options)
{
    return concat(
        "Not tiled, and not converted by detile: ", *raw.pixel_format ? raw.pixel_format : "video",
        " at ", raw.width, 'x', raw.height, " (", raw.description, "), in frames of ",
        raw.frame_bytes, " bytes.\n",
        *raw.command ? concat("\nAny ffmpeg reads it with:\n  ", stock_command(raw, options), '\n')
                     : "");
}

Json json_of(const DetileRawVideo &raw, const ProbeOptions &options)
{
    return {{"pixel_format", *raw.pixel_format ? Json(raw.pixel_format) : Json()},
            {"description", raw.description},
            {"width", raw.width},
            {"height", raw.height},
            {"buffer_width", raw.buffer_width},
            {"buffer_height", raw.buffer_height},
            {"frame_bytes", raw.frame_bytes},
            {"skip_bytes", options.skip_bytes + raw.skip_bytes},
            {"ffmpeg", *raw.command ? Json(stock_command(raw, options)) : Json()}};
}

std::string table(const Probe &probe)
{
    constexpr size_t rows = 5;
    std::ostringstream text;
    const auto add_row = [&](const auto &rank, const auto &score, const auto &name,
                             const auto &size, const auto &stride, const auto &height,
                             const auto &frame, const auto &remark) {
        text << std::right << std::setw(2) << rank << std::setw(7) << score << "  " << std::left
             << std::setw(18) << name << std::setw(10) << size << std::right << std::setw(7)
             << stride << std::setw(6) << height << std::setw(13) << frame << "  " << remark
             << '\n';
    };
    text << std::fixed << std::setprecision(2);
    add_row("#", "score", "layout", "size", "stride", "rows", "frame bytes", "remark");
    int rank = 1;
    for (const DetileCandidate &candidate : probe.best(rows))
        add_row(rank++, candidate.score, name_of(candidate), size_of(candidate),
                candidate.layout.stride, candidate.layout.buffer_height,
                candidate.layout.frame_bytes, remark_on(candidate, probe.is_sure()));
    return text.str();
}

Json json_of(const DetileCandidate &candidate, const ProbeOptions &options)
{
    const DetileLayout &layout = candidate.layout;
    return {
        {"tiling", layout.tiling ? Json(layout.tiling->name) : Json()},
        {"pixel_format", detile_format_name(candidate.format)},
        {"width", layout.width},
        {"height", layout.height},
        {"stride", layout.stride},
        {"buffer_height", layout.buffer_height},
        {"column_height", layout.column_height},
        {"chroma_offset", layout.chroma_offset},
        {"frame_bytes", layout.frame_bytes},
        {"producer", candidate.producer},
        {"score", std::round(candidate.score * 1000) / 1000},
        {"standing", standings[candidate.standing]},
        {"fault", faults[candidate.fault].key},
        {"frame", candidate.frame},
        {"ffmpeg", ffmpeg_command(candidate, options)},
        {"convert", convert_command(candidate, options)},
        {"layout", candidate.tiling->name},
        {"skip_bytes", options.skip_bytes + candidate.skip_bytes},
        {"buffer_size_only", candidate.is_buffer_size != 0},
        {"padding", candidate.padding ? Json(candidate.padding) : Json()},
    };
}

} // namespace

const char *remark_on(const DetileCandidate &candidate, bool is_sure)
{
    if (candidate.standing == DETILE_STANDING_BEST && is_sure)
        return "best";
    if (candidate.standing == DETILE_STANDING_EQUAL)
        return "same pictures as 1";
    if (candidate.standing == DETILE_STANDING_OTHER_SIZE)
        return "same buffer as 1";
    return faults[candidate.fault].remark;
}

std::string text_report(const KnownFormat &format)
{
    return concat("Not a dump of frames: this is ", format.description, " (", format.name, ").\n",
                  format.is_media ? "ffprobe says what it holds, and ffmpeg reads it as it is.\n"
                                  : "Unpack it, and probe what is inside.\n");
}

std::string json_report(const KnownFormat &format)
{
    // It has the keys of a dump's report, which is what a script may have asked for.
    const Json report{{"type", "container"},
                      {"format", format.name},
                      {"description", format.description},
                      {"verdict", "unsure"},
                      {"confident", false},
                      {"best", Json()},
                      {"other_sizes", Json::array()},
                      {"candidates", Json::array()},
                      {"raw_video", Json()}};
    return report.dump(2) + '\n';
}

std::string text_report(const Probe &probe, const ProbeOptions &options)
{
    if (const DetileRawVideo *raw = probe.raw_video())
        return text_of(*raw, options);
    std::string text = headline(probe, options);
    if (const std::vector<std::string> sizes = other_sizes(probe); !sizes.empty())
        text += concat("The size is not certain: the same buffer can be read as ",
                       join(sizes, " or ", [](const std::string &size) { return size; }),
                       ". Give -s if you know it.\n");
    const DetileCandidate &best = probe.ranking().front();
    if (probe.is_sure() && best.is_buffer_size)
        text += "Only the buffer's size can be told, and the picture may be smaller.\n";
    if (probe.is_sure() && best.skip_bytes > 0)
        text += concat("A header, or a part of a frame, comes first: --skip-bytes ",
                       options.skip_bytes + best.skip_bytes, " leaves it out.\n");
    text += '\n' + table(probe);

    text += concat(probe.is_sure() ? "\nRead it with" : "\nTo try the first, which is only a guess",
                   ":\n  ", ffmpeg_command(best, options), '\n');
    return concat(text, best.layout.tiling ? "or, without a patched FFmpeg:\n  " : "or:\n  ",
                  convert_command(best, options), '\n');
}

std::string json_report(const Probe &probe, const ProbeOptions &options)
{
    constexpr size_t most = 10;
    Json candidates = Json::array();
    for (const DetileCandidate &candidate : probe.best(most))
        candidates.push_back(json_of(candidate, options));
    const Json report{
        {"type", "dump"},
        {"verdict", verdicts[probe.verdict()]},
        {"confident", probe.is_sure()},
        {"best", probe.is_sure() ? candidates.front() : Json()},
        {"other_sizes", other_sizes(probe)},
        {"candidates", candidates},
        {"raw_video", probe.raw_video() ? json_of(*probe.raw_video(), options) : Json()},
    };
    // A file's name need not be UTF-8.
    return report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace detile::cli
