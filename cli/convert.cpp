// SPDX-License-Identifier: BSD-2-Clause
// detile convert: tiled frames to a normal video.
#include "cli/commands.hpp"
#include "cli/input.hpp"
#include "cli/terminal.hpp"
#include "cli/video_writer.hpp"

#include <detile/av.h>

namespace detile::cli {
namespace {

struct Container {
    std::string_view extension;
    VideoWriterPointer (*make_writer)(Output &, const AVStream &);
    bool planar_only;
    bool one_frame = false;
};

constexpr Container containers[] = {
    {".y4m", make_y4m_writer, true},        {".yuv", make_yuv_writer, false},
    {".mkv", make_mkv_writer, true},        {".mp4", make_mp4_writer, true},
    {".png", make_png_writer, false, true},
};

const Container &container_for(const std::string &path)
{
    const std::string extension = extension_of(path);
    for (const Container &container : containers) {
        if (container.extension == extension)
            return container;
    }
    std::error_code ignored;
    if (path == "-" || std::filesystem::is_other(path, ignored)) // A FIFO or device is a pipe too.
        return containers[0];
    throw UsageError(concat("cannot tell the format of ", path, ": its name must end in ",
                            join(containers, ", ", [](const Container &c) { return c.extension; }),
                            ", or be - for Y4M"));
}

DetileAvConfig config_for(const ConvertOptions &options, const Container &container)
{
    DetileAvConfig config;
    detile_av_config_init(&config);
    config.layout = options.layout;
    config.frame_rate = options.rate;
    config.max_cpu = options.max_cpu;
    config.stores = DETILE_STORES_CACHED; // Each frame is read again at once.
    config.log = *terminal().sink();
    if (options.format)
        config.format = detile_av_pix_fmt(*options.format);

    if (container.planar_only &&
        (config.format == AV_PIX_FMT_NV12 || config.format == AV_PIX_FMT_P010LE))
        throw UsageError(concat(container.extension, " cannot hold --pix-fmt ",
                                detile_format_name(*options.format), "; .yuv can"));
    // Bad options are refused before a FIFO or device is waited for.
    DetileFormat format{};
    av::check_logged(detile_layout_check(&config.layout, DETILE_MAX_FRAME_BYTES, &config.log));
    av::check_logged(
        detile_av_output_format(&format, config.format, config.layout.tiling, &config.log));
    return config;
}

using Reader = std::unique_ptr<DetileAvReader, av::Release<detile_av_reader_close>>;
using Decoder = std::unique_ptr<DetileAvDecoder, av::Release<detile_av_decoder_close>>;

Reader open_reader(const Input &input, const DetileAvConfig &config)
{
    DetileAvReader *reader = nullptr;
    const int result = detile_av_reader_open_io(&reader, input.io(), &config);
    Reader owner(reader);
    input.check_complete();
    av::check_logged(result);
    return owner;
}

Decoder open_decoder(const AVStream &video, const DetileAvConfig &config)
{
    DetileAvDecoder *decoder = nullptr;
    av::check_logged(detile_av_decoder_open(&decoder, video.codecpar, &config));
    return Decoder(decoder);
}

} // namespace

void run_convert(const ConvertOptions &options)
{
    const Container &container = container_for(options.files.out);
    const DetileAvConfig config = config_for(options, container);
    if (options.files.out == "-" && isatty(STDOUT_FILENO))
        throw UsageError("standard output is a terminal: pipe it into ffmpeg or a player");

    const Input input(options.files.in, options.skip_bytes);
    Output output(options.files.out, options.files.overwrite, &input);
    const Reader reader = open_reader(input, config);
    const AVStream &video = *detile_av_reader_stream(reader.get());
    const Decoder decoder = open_decoder(video, config);
    const VideoWriterPointer writer = container.make_writer(output, video);
    terminal().verbose("using the ", detile_cpu_name(detile_cpu_level(config.max_cpu)), " kernels");

    const av::Packet packet = av::make_packet();
    const av::Frame frame = av::make_frame();
    Progress progress("frames", video.duration);
    int result = 0;
    while ((result = detile_av_reader_read(reader.get(), packet.get())) == 0) {
        av::check_logged(detile_av_decoder_decode(decoder.get(), frame.get(), packet.get()));
        writer->write(*frame);
        progress.update(frame->pts + 1);
        if (container.one_frame)
            break;
    }
    if (container.one_frame && video.duration != 1)
        terminal().info(output.name(), " has the first frame; --skip-bytes takes another, and a ",
                        "frame is ", packet->size, " bytes");

    writer->finish();
    if (result < 0 && result != AVERROR_EOF && input.is_live())
        output.salvage();
    input.check_complete();
    if (result != AVERROR_EOF)
        av::check(result, "cannot read ", input.name());
    output.commit();
}

} // namespace detile::cli
