// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/advice.hpp"

#include "tiling/layout/options.hpp"

namespace detile {
namespace {

std::string size_text(const DetileLayout &layout)
{
    return concat(layout.width, 'x', layout.height);
}

bool is_gnu(const Log &log)
{
    return log.option_style() == DETILE_OPTIONS_GNU;
}

} // namespace

void check_partial_request(const DetileLayout &request, const Log &log)
{
    if (request.no_check && !is_named(request))
        throw Error(DETILE_ERROR_ARGUMENT, "the ", request.tiling ? "size" : "tiling",
                    " would have to be measured, which ",
                    is_gnu(log) ? "--no-check" : log.option("check", 0), " forbids: give it");
    // What does not fit the smallest picture fits none.
    DetileLayout sized = request;
    if (request.width == 0 && request.height == 0)
        sized.width = sized.height = DETILE_MIN_SIZE;
    candidates(sized, log);
}

std::string Advisor::size_option(const DetileLayout &layout) const
{
    if (is_gnu(log_))
        return "-s " + size_text(layout);
    return log_.option(log_.option_style() == DETILE_OPTIONS_FFMPEG ? "video_size" : "size",
                       size_text(layout));
}

std::string Advisor::skip_option(int64_t header) const
{
    if (is_gnu(log_))
        return log_.option("skip_bytes", skipped_ + header);
    // The filter has no such option, but whatever reads the file for it does.
    return spell_option(DETILE_OPTIONS_FFMPEG, "skip_initial_bytes", concat(skipped_ + header));
}

std::string Advisor::resync_option() const
{
    return is_gnu(log_) ? "--resync" : log_.option("resync", 1);
}

std::string Advisor::options(const DetileLayout &request, const DetileLayout &layout) const
{
    return concat(request.width == 0 ? size_option(layout) + log_.separator() : "",
                  describe(layout, log_));
}

std::string Advisor::whose(const measure::Reading &reading) const
{
    const char *name = padding_name({reading.layout, reading.rule});
    if (!name)
        return concat('(', reading.rule ? reading.rule->producer : "measured", ')');
    const char *producer = reading.rule->producer;
    return concat('(', reading.rule->is_called(producer) ? "" : concat(producer, ": "),
                  log_.option("padding", name), ')');
}

std::string Advisor::stock_command(const measure::Reading &raw) const
{
    const DetileLayout &layout = raw.layout;
    if (!*raw.raw->name || layout.frame_bytes != raw.bare_bytes())
        return "";
    // Not every release of rawvideo knows of padding, so it is read as picture and cropped.
    const std::string buffer =
        concat(raw.format().pixels_in(layout.stride), 'x', layout.buffer_height);
    const int64_t skip = skipped_ + raw.header;
    return concat("ffmpeg -f rawvideo -pixel_format ", raw.raw->name, " -video_size ", buffer,
                  skip > 0 ? concat(" -skip_initial_bytes ", skip) : "", " -i INPUT",
                  buffer == size_text(layout)
                      ? ""
                      : concat(" -vf crop=", layout.width, ':', layout.height, ":0:0"),
                  " out.mkv");
}

std::string Advisor::name_raw(const measure::Reading &raw) const
{
    const std::string command = stock_command(raw);
    const char *name = raw.raw->name;
    return concat("the data is ", *name ? name : "video", " at ", size_text(raw.layout), " (",
                  raw.raw->description, "), which detile does not convert. ",
                  command.empty() ? concat("Its stride is ", raw.layout.stride,
                                           ", and a frame has ", raw.layout.frame_bytes, " bytes")
                                  : "Any ffmpeg reads it with:\n  " + command);
}

std::string Advisor::instead_of(const DetileLayout &used, const measure::Reading &right) const
{
    const DetileLayout &layout = right.layout;
    if (right.raw)
        return concat("the ", used.tiling ? "tiling" : "size", " looks wrong: ", name_raw(right));
    const bool is_resized = layout.width != used.width || layout.height != used.height;
    const char *what = used.tiling && used.tiling != layout.tiling ? "tiling"
                       : is_resized && used.width != 0             ? "size"
                       : right.header != 0                         ? "start"
                                                                   : "padding";
    return concat("the ", what, " looks wrong: the data is ", layout.tiling->name, " at ",
                  size_text(layout), ' ', whose(right), ". To read it so, give ",
                  options({}, layout), right.header != 0 ? ' ' + skip_option(right.header) : "");
}

bool Advisor::point_out(const measure::Verdict &verdict) const
{
    const measure::Entry &used = verdict.best();
    if (verdict.better)
        log_.warning(instead_of(used.layout, *verdict.better));
    else if (verdict.is_scrambled())
        log_.warning("the picture looks scrambled with ", describe(used.layout, log_), " at ",
                     size_text(used.layout),
                     ", and cannot tell a better layout. 'detile probe' lists the candidates");
    return verdict.better || verdict.is_scrambled();
}

void Advisor::point_out_doubt() const
{
    log_.warning("the padding is uncertain: the picture says little for it. Check the pictures");
}

Error Advisor::undecided(const DetileLayout &request, const measure::Verdict &verdict,
                         std::optional<int64_t> size) const
{
    constexpr size_t most_listed = 6;
    constexpr int64_t least_measured_bytes = 144 * 64 * 3 / 2;
    if (size == 0)
        return Error(DETILE_ERROR_DATA, "the input has 0 bytes, less than one frame");
    const std::string start = concat("cannot tell the ", request.tiling ? "size" : "tiling", ": ");
    if (verdict.better)
        return Error(DETILE_ERROR_UNDECIDED, start, instead_of(request, *verdict.better));
    if (verdict.raw)
        return Error(DETILE_ERROR_UNDECIDED, start, name_raw(*verdict.raw));

    std::vector<std::string> list;
    const auto add = [&](const DetileLayout &layout) {
        if (list.size() < most_listed && std::ranges::count(list, options(request, layout)) == 0)
            list.push_back(options(request, layout));
    };
    for (const measure::Entry &entry :
         verdict.shows_picture ? verdict.ranking : std::vector<measure::Entry>())
        add(entry.layout);
    for (const measure::Reading &rule :
         list.empty() ? measure::readings_by_rule(request) : std::vector<measure::Reading>())
        add(rule.layout);
    const bool is_tiny = request.width == 0 && size.value_or(INT64_MAX) < least_measured_bytes;
    return Error(DETILE_ERROR_UNDECIDED, start,
                 is_tiny                               ? "the input is too short to measure"
                 : verdict.kind == DETILE_VERDICT_FLAT ? "the frames are black or flat"
                                                       : "no layout is clearly the best",
                 request.width != 0
                     ? ". Check the picture size"
                     : concat(". Give the ", request.tiling ? "" : "tiling and the ",
                              "picture size, as in ", size_option({nullptr, 720, 576})),
                 list.empty() ? "" : ", or name one of the candidates:",
                 join(list, "", [](const std::string &options) { return "\n  " + options; }));
}

} // namespace detile
