// SPDX-License-Identifier: BSD-2-Clause
#include "cli/arguments.hpp"

#include "av/handles.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "cli/vbi/options.hpp"
#include "cli/video/formats.hpp"
#include "tiling/layout/table.hpp"

extern "C" {
#include <libavutil/parseutils.h>
}

#include <CLI/CLI.hpp>

#include <charconv>

namespace detile::cli {
namespace {

using Setter = std::function<void(const std::string &)>;

CLI::Option *add_value(CLI::App &command, const std::string &names, const char *type,
                       const std::string &help, const Setter &set)
{
    return command.add_option_function<std::string>(names, set, help)->type_name(type);
}

/// Decimal, or hexadecimal after 0x, as drivers often print offsets.
void add_count(CLI::App &command, const std::string &name, int64_t &count, const std::string &help)
{
    add_value(command, name, "N", help, [name, &count](const std::string &text) {
        const bool hex = text.starts_with("0x");
        const char *end = text.data() + text.size();
        const auto [stop, error] =
            std::from_chars(text.data() + (hex ? 2 : 0), end, count, hex ? 16 : 10);
        if (error != std::errc() || stop != end || count < 0)
            throw UsageError(concat(name, " must be a whole number, 0 or more, not '", text, "'"));
    });
}

/// For one of a few words, each with its value.
template <typename Value, typename Target>
void add_word(CLI::App &command, const std::string &name, Target &target,
              const std::vector<std::pair<std::string, Value>> &words, const std::string &help)
{
    const std::string list = join(words, ", ", [](const auto &word) { return word.first; });
    add_value(
        command, name, "NAME", concat(help, ": ", list), [=, &target](const std::string &text) {
            // FFmpeg lets the byte order be left out.
            const auto found = std::ranges::find_if(words, [&](const auto &word) {
                return word.first == text || word.first == text + "le";
            });
            if (found == words.end())
                throw UsageError(concat(name, " must be one of ", list, ", not '", text, "'"));
            target = found->second;
        });
}

/// For the enumerations whose names libdetile gives one by one.
template <typename Enum, typename Target>
void add_choice(CLI::App &command, const std::string &name, const char *(*name_of)(Enum),
                Target &target, const std::string &help)
{
    std::vector<std::pair<std::string, Enum>> words;
    while (const char *choice = name_of(static_cast<Enum>(words.size())))
        words.emplace_back(choice, static_cast<Enum>(words.size()));
    add_word(command, name, target, words, help);
}

void parse_size(DetileLayout &layout, const std::string &text)
{
    const char *end = text.data() + text.size();
    const auto width = std::from_chars(text.data(), end, layout.width);
    if (width.ec == std::errc() && width.ptr != end && (*width.ptr == 'x' || *width.ptr == 'X')) {
        const auto height = std::from_chars(width.ptr + 1, end, layout.height);
        if (height.ec == std::errc() && height.ptr == end && layout.width > 0 && layout.height > 0)
            return;
    }
    const bool is_name = !text.empty() && text.find('x') == std::string::npos;
    if (!(is_name || text.ends_with("xga")) ||
        av_parse_video_size(&layout.width, &layout.height, text.c_str()) < 0)
        throw UsageError(concat("--size must be WxH, from 2x2 to 16384x16384, or a name such as ",
                                "pal or hd1080, not '", text, "'"));
}

struct LayoutOptions {
    CLI::Option *tiling;
    CLI::Option *size;
};

LayoutOptions add_layout(CLI::App &command, DetileLayout &layout, const std::string &size_help)
{
    const LayoutOptions options{
        add_value(command, "-t,--tiling", "NAME", "The tiling; 'detile list' shows them",
                  [&](const std::string &name) {
                      av::check_logged(
                          detile_tiling_find(&layout.tiling, name.c_str(), terminal().sink()));
                  }),
        add_value(command, "-s,--size", "WxH", size_help,
                  [&](const std::string &text) { parse_size(layout, text); })};
    add_value(command, "--padding", "RULE",
              "A producer's rule; 'detile list --paddings' shows them",
              [&](const std::string &name) { layout.padding = find_padding(name); });
    add_count(command, "--stride", layout.stride, "Bytes per picture row in the buffer");
    add_count(command, "--buffer-height", layout.buffer_height,
              "Luma rows in the buffer, padding included");
    add_count(command, "--column-height", layout.column_height,
              "SAND: 128-byte lines from one column to the next. Block linear: a block's rows");
    add_count(command, "--chroma-offset", layout.chroma_offset, "The byte at which chroma starts");
    add_count(command, "--frame-bytes", layout.frame_bytes, "Bytes from one frame to the next");
    return options;
}

CLI::App &add_command(CLI::App &app, const char *name, const char *help)
{
    CLI::App &command = *app.add_subcommand(name, help);
    command.add_flag_callback(
        "-q,--quiet", [] { set_verbosity(DETILE_LOG_ERROR); }, "Print errors only");
    command.add_flag_callback(
        "-v,--verbose", [] { set_verbosity(DETILE_LOG_VERBOSE); }, "Print more");
    return command;
}

void add_files(CLI::App &command, Files &files, const char *in_help, const char *out_help)
{
    command.add_option("IN", files.in, concat(in_help, ": a file, a FIFO, a device, or -"))
        ->required();
    command.add_option("OUT", files.out, out_help)->required();
    command.add_flag("-y,--overwrite", files.overwrite, "Replace OUT if it exists");
}

void add_convert(CLI::App &app, ConvertOptions &options)
{
    CLI::App &command = add_command(app, "convert", "Turn tiled frames into a normal video");
    add_files(command, options.files, "Tiled frames",
              ".mkv (FFV1), .mp4, .y4m, .nut or .yuv; a picture such as out.png, or f%03d.png for "
              "every frame; - is Y4M for a pipe");
    add_choice(command, "--format", video_format_name, options.container,
               "OUT's format, whatever its name");
    add_layout(command, options.layout,
               "The size of the picture (default: measured, or a V4L2 node's own)")
        .tiling->description("One of 'detile list' (default: IN's extension, or measured)");
    add_value(command, "-r,--rate", "RATE", "Frames a second (default: the device's, or 25)",
              [&](const std::string &text) {
                  if (av_parse_video_rate(&options.rate, text.c_str()) < 0)
                      throw UsageError(
                          concat("--rate must be like 25, 29.97 or 30000/1001, not '", text, "'"));
              });
    add_choice(command, "--pix-fmt", detile_format_name, options.format,
               "The output's pixel format");
    add_word<AVColorSpace>(command, "--matrix", options.matrix,
                           {{"bt601", AVCOL_SPC_SMPTE170M},
                            {"bt709", AVCOL_SPC_BT709},
                            {"bt2020", AVCOL_SPC_BT2020_NCL}},
                           "The colour matrix of the frames");
    add_word<AVColorRange>(command, "--range", options.range,
                           {{"limited", AVCOL_RANGE_MPEG}, {"full", AVCOL_RANGE_JPEG}},
                           "The range of their levels");
    add_count(command, "--skip-bytes", options.skip_bytes, "Bytes before the first frame");
    add_count(command, "--start", options.start, "Frames to leave out first");
    add_count(command, "--frames", options.frames, "Stop after this many frames");
    command.add_flag("--resync", options.resync,
                     "Leave out a frame that has lost bytes, and find the next");
    command
        .add_flag_callback(
            "--no-check", [&] { options.layout.no_check = 1; }, "Never look at the picture")
        ->excludes("--resync");
    add_choice(command, "--cpu", detile_cpu_name, options.max_cpu, "The most to use");
    command.callback([&] {
        options.has_tiling = command.count("--tiling") > 0;
        run_convert(options);
    });
}

void add_tile(CLI::App &app, TileOptions &options)
{
    CLI::App &command = add_command(app, "tile", "Turn any video into tiled frames");
    add_files(command, options.files, "Any video that FFmpeg reads", "The tiled frames, or -");
    add_layout(command, options.layout, "Scale the picture to this size")
        .tiling->description("One of 'detile list' (default: OUT's extension)");
    command.callback([&] { run_tile(options); });
}

void add_vbi(CLI::App &app, VbiOptions &options)
{
    CLI::App &command =
        add_command(app, "vbi", "Recover captions, teletext, WSS and VPS from an IVTV recording");
    add_files(command, options.files, "An MPEG-2 program stream", vbi_output_help);
    for (const VbiValueOption &option : vbi_value_options())
        command.add_option(option.name, options.*option.value, option.help)->type_name(option.type);
    for (const VbiFlag &flag : vbi_flags())
        command.add_flag(flag.name, options.*flag.value, flag.help);
    command.callback([&] { run_vbi(options); });
}

void add_probe(CLI::App &app, ProbeOptions &options)
{
    CLI::App &command = add_command(
        app, "probe", "Tell a dump's layout, a recording's services, or a V4L2 node's formats");
    command.add_option("IN", options.in, "A file, a FIFO, a device, or -")->required();
    add_layout(command, options.layout, "The size of the picture (default: measured)");
    add_count(command, "--skip-bytes", options.skip_bytes, "Bytes before the first frame");
    command.add_flag("--json", options.json, "Print JSON");
    command.add_option("--sheet", options.sheet, "Draw the best few layouts side by side")
        ->type_name("FILE.png");
    command.add_flag("-y,--overwrite", options.overwrite, "Replace the sheet if it exists");
    command.callback([&] { run_probe(options); });
}

} // namespace

void run_command_line(int argc, char **argv)
{
    CLI::App app("Reads tiled pictures, and the captions and teletext in IVTV recordings.",
                 "detile");
    app.set_version_flag("--version",
                         concat("detile ", detile_version(), " (FFmpeg ", av_version_info(), ", ",
                                detile_cpu_name(detile_cpu_level(DETILE_CPU_AUTO)), " kernels)"));
    app.require_subcommand(0, 1);
    app.footer("Exit status: 0 done, 1 bad input or I/O failure, 2 bad usage.");

    ConvertOptions convert;
    TileOptions tile;
    VbiOptions vbi;
    ProbeOptions probe;
    add_convert(app, convert);
    add_tile(app, tile);
    add_vbi(app, vbi);
    add_probe(app, probe);
    CLI::App &list = *app.add_subcommand("list", "List the tilings");
    list.add_flag("--paddings")->description("List the padding rules, the default first");
    list.callback([&] { list.count("--paddings") > 0 ? list_paddings() : list_tilings(); });

    try {
        app.parse(argc, argv);
    } catch (const CLI::Success &request) {
        std::ostringstream text;
        app.exit(request, text);
        print_result(text.str());
        return;
    } catch (const CLI::ParseError &error) {
        const auto named = app.get_subcommands();
        throw UsageError(concat(error.what(), "; see 'detile ",
                                named.empty() ? "" : named.front()->get_name() + ' ', "--help'"));
    }
    if (app.get_subcommands().empty())
        throw UsageError("give a subcommand\n\n" + app.help());
}

} // namespace detile::cli
