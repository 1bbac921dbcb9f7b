// SPDX-License-Identifier: BSD-2-Clause
#include "cli/dump/recipe.hpp"

#include "cli/dump/probe.hpp"

namespace detile::cli {
namespace {

std::string quote(const std::string &word)
{
    const auto is_plain = [](unsigned char c) {
        return (c < 0x80 && std::isalnum(c)) ||
               std::string_view("_-+./:,@%").find(c) != std::string_view::npos;
    };
    if (!word.empty() && std::ranges::all_of(word, is_plain))
        return word;
    // A control character cannot be shown as it is, so there the shell is given its number.
    const bool has_controls = printable(word) != word || word.find('\n') != std::string::npos;
    std::string quoted = has_controls ? "$'" : "'";
    for (const unsigned char c : word) {
        if (has_controls && !is_plain(c))
            quoted += concat('\\', c >> 6, c >> 3 & 7, c & 7);
        else
            quoted += c == '\'' ? "'\\''" : std::string(1, static_cast<char>(c));
    }
    return quoted + '\'';
}

/// FFmpeg takes a name with a colon for a URL, and both programs one with a dash for an option.
std::string input_word(const std::string &path)
{
    const bool could_mislead = path.starts_with('-') || path.find(':') < path.find('/');
    return quote(path != "-" && could_mislead ? "./" + path : path);
}

std::string layout_options(const DetileLayout &layout, DetileOptionStyle style)
{
    char text[DETILE_LAYOUT_TEXT_SIZE];
    if (detile_layout_print(text, sizeof text, &layout, style) < 0)
        throw std::bad_alloc();
    return text;
}

} // namespace

std::string ffmpeg_command(const DetileCandidate &candidate, const ProbeOptions &options)
{
    const DetileLayout &layout = candidate.layout;
    const std::string input =
        concat(options.skip_bytes > 0 ? concat(" -skip_initial_bytes ", options.skip_bytes) : "",
               " -i ", input_word(options.in));
    if (layout.tiling)
        return concat("ffmpeg -f tiledvideo -video_size ", size_of(candidate), ' ',
                      layout_options(layout, DETILE_OPTIONS_FFMPEG), input, " out.mkv");

    // Not every release of rawvideo knows of padding, so it is read as picture and cropped.
    const bool has_words =
        candidate.format == DETILE_FORMAT_P010LE || candidate.format == DETILE_FORMAT_YUV420P10LE;
    const std::string buffer =
        concat(layout.stride / (has_words ? 2 : 1), 'x', layout.buffer_height);
    const std::string crop = concat(" -vf crop=", layout.width, ':', layout.height, ":0:0");
    return concat("ffmpeg -f rawvideo -pixel_format ", name_of(candidate), " -video_size ", buffer,
                  input, buffer == size_of(candidate) ? "" : crop, " out.mkv");
}

std::string convert_command(const DetileCandidate &candidate, const ProbeOptions &options)
{
    return concat("detile convert ", input_word(options.in), " out.mkv -s ", size_of(candidate),
                  ' ', layout_options(candidate.layout, DETILE_OPTIONS_GNU),
                  options.skip_bytes > 0 ? concat(" --skip-bytes ", options.skip_bytes) : "");
}

} // namespace detile::cli
