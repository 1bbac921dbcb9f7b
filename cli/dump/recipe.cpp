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

std::string layout_options(const DetileCandidate &candidate, DetileOptionStyle style)
{
    DetileLayout layout = candidate.layout;
    layout.tiling = candidate.tiling;
    char text[DETILE_LAYOUT_TEXT_SIZE];
    if (detile_layout_print(text, sizeof text, &layout, style) < 0)
        throw std::bad_alloc();
    return text;
}

/// The width at which rawvideo reads a linear frame with its padding, if there is one.
std::optional<int64_t> rawvideo_width(const DetileCandidate &candidate)
{
    const DetileLayout &layout = candidate.layout;
    if (layout.tiling || name_of(candidate) != detile_format_name(candidate.format))
        return std::nullopt;
    const int64_t width = layout.stride / (candidate.tiling->depth > 8 ? 2 : 1);
    DetileLayout whole{candidate.tiling, static_cast<int>(width),
                       static_cast<int>(layout.buffer_height)};
    if (detile_layout_complete(&whole, nullptr) < 0 || whole.stride != layout.stride ||
        whole.chroma_offset != layout.chroma_offset || whole.frame_bytes != layout.frame_bytes)
        return std::nullopt;
    return width;
}

} // namespace

std::string ffmpeg_command(const DetileCandidate &candidate, const ProbeOptions &options)
{
    const DetileLayout &layout = candidate.layout;
    const int64_t skip = options.skip_bytes + candidate.skip_bytes;
    const std::string input = concat(skip > 0 ? concat(" -skip_initial_bytes ", skip) : "", " -i ",
                                     input_word(options.in));
    const std::optional<int64_t> width = rawvideo_width(candidate);
    if (!width)
        return concat("ffmpeg -f tiledvideo -video_size ", size_of(candidate), ' ',
                      layout_options(candidate, DETILE_OPTIONS_FFMPEG), input, " out.mkv");

    // Not every release of rawvideo knows of padding, so it is read as picture and cropped.
    const std::string buffer = concat(*width, 'x', layout.buffer_height);
    const std::string crop = concat(" -vf crop=", layout.width, ':', layout.height, ":0:0");
    return concat("ffmpeg -f rawvideo -pixel_format ", name_of(candidate), " -video_size ", buffer,
                  input, buffer == size_of(candidate) ? "" : crop, " out.mkv");
}

std::string with_input(std::string text, const std::string &path)
{
    constexpr std::string_view unnamed = " -i INPUT ";
    const size_t at = text.find(unnamed);
    return at == std::string::npos
               ? text
               : text.replace(at, unnamed.size(), concat(" -i ", input_word(path), ' '));
}

std::string convert_command(const DetileCandidate &candidate, const ProbeOptions &options)
{
    const int64_t skip = options.skip_bytes + candidate.skip_bytes;
    return concat("detile convert ", input_word(options.in), " out.mkv -s ", size_of(candidate),
                  ' ', layout_options(candidate, DETILE_OPTIONS_GNU),
                  skip > 0 ? concat(" --skip-bytes ", skip) : "");
}

} // namespace detile::cli
