// SPDX-License-Identifier: BSD-2-Clause
// detile convert: tiled frames to a normal video.
#include "cli/commands.hpp"
#include "cli/device/device.hpp"
#include "cli/dump/recipe.hpp"
#include "cli/file_name.hpp"
#include "cli/scaler.hpp"
#include "cli/terminal.hpp"
#include "cli/video/destination.hpp"

#include <detile/av.h>

namespace detile::cli {
namespace {

DetileAvConfig config_for(const ConvertOptions &options, const VideoFormat &container)
{
    DetileAvConfig config;
    detile_av_config_init(&config);
    config.layout = options.layout;
    config.frame_rate = options.rate;
    config.resync = options.resync ? 1 : 0;
    config.skipped_bytes = options.skip_bytes;
    config.max_cpu = options.max_cpu;
    config.stores = DETILE_STORES_CACHED; // Each frame is read again at once.
    // The library does not know the input's name, for the commands that it suggests.
    config.log = {[](void *path, DetileLogLevel level, const char *message) {
                      terminal().write(
                          level,
                          with_input(message, *static_cast<const std::string *>(path)).c_str());
                  },
                  const_cast<std::string *>(&options.files.in), DETILE_OPTIONS_GNU};
    if (options.format) {
        container.check_pixels(*options.format);
        config.format = detile_av_pix_fmt(*options.format);
    }

    // Bad options are refused before a FIFO or device is waited for.
    DetileFormat format{};
    if (options.frames == 0)
        throw UsageError("--frames must be 1 or more");
    DetileLayout named = config.layout;
    if (!options.has_tiling && named.no_check)
        named.tiling = detile_file_tiling(options.files.in.c_str());
    av::check_logged(detile_layout_check(&named, DETILE_MAX_FRAME_BYTES, &config.log));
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

/// Frames in a file, a pipe, or a device that is only read.
class Dump final : public FrameSource {
public:
    Dump(const Input &input, const DetileAvConfig &config)
        : input_(input), reader_(open_reader(input, config))
    {
        input.check_parts(detile_av_reader_layout(reader_.get())->frame_bytes, config.resync != 0);
    }

    const AVStream &video() const override { return *detile_av_reader_stream(reader_.get()); }

    bool read(AVPacket &packet) override
    {
        if (result_ == 0)
            result_ = detile_av_reader_read(reader_.get(), &packet);
        return result_ == 0;
    }

    void skip(int64_t count) override
    {
        if (count == 0 || video().duration < 0)
            read_past(count);
        else
            result_ = count < video().duration ? detile_av_reader_seek(reader_.get(), count)
                                               : AVERROR_EOF;
    }

    void check_complete() const override
    {
        input_.check_complete();
        if (result_ != AVERROR_EOF)
            av::check(result_, "cannot read ", input_.name());
    }

private:
    const Input &input_;
    Reader reader_;
    int result_ = 0;
};

std::unique_ptr<FrameSource> open_source(const Input &input, const ConvertOptions &options,
                                         const DetileAvConfig &config, const VideoFormat &container,
                                         int64_t wanted)
{
    // To count in bytes is to take the node for a stream of them.
    if (input.is_node() && options.skip_bytes == 0 && !options.resync)
        return open_capture(input, config,
                            container.holds == Holds::fixed_rate ? Timing::frames : Timing::clock,
                            std::min(options.start, INT64_MAX - wanted) + wanted);
    return std::make_unique<Dump>(input, config);
}

/// What a live input gives while it is measured cannot be read again. Unless that succeeds, it is
/// left in a file beside OUT, or for an OUT that is no file, in the current folder.
class RawCopy {
public:
    RawCopy(Input &input, const std::string &out) : input_(input)
    {
        const bool is_file =
            out != "-" && (!std::filesystem::exists(out) || std::filesystem::is_regular_file(out));
        try {
            if (input.is_live())
                file_.emplace(
                    std::filesystem::path(is_file ? out : "capture").replace_extension(".raw"),
                    true);
        } catch (const std::system_error &error) {
            terminal().verbose("no copy is kept while the input is measured: ", error.what());
        }
        input.copy_to(file_ ? file_->descriptor().get() : -1);
    }
    RawCopy(const RawCopy &) = delete;
    RawCopy &operator=(const RawCopy &) = delete;
    ~RawCopy() { input_.copy_to(-1); }

    void discard()
    {
        if (file_)
            file_->set_kept(false);
    }

private:
    Input &input_;
    std::optional<WorkFile> file_;
};

/// Raw frames do not say how their colours are coded, and a picture file cannot leave that open.
void tag_colours(AVCodecParameters &video, const ConvertOptions &options,
                 const VideoFormat &container)
{
    video.color_space = options.matrix.value_or(video.color_space);
    video.color_range = options.range.value_or(video.color_range);
    if (container.holds == Holds::one_frame && video.color_space == AVCOL_SPC_UNSPECIFIED)
        terminal().info(
            "the colours rest on a guess: ",
            guessed_matrix(video.height) == AVCOL_SPC_BT709 ? "--matrix bt709" : "--matrix bt601",
            options.range ? "" : " --range limited", ", as is usual for ", video.height, " lines");
}

/// Negative if it is not known.
int64_t frames_to_come(const AVStream &video, const ConvertOptions &options)
{
    if (video.duration >= 0)
        return std::min(video.duration - options.start, options.frames);
    return options.frames == ConvertOptions().frames ? -1 : options.frames;
}

/// Writes `packet` and the frames after it, `wanted` at most, with times that start from zero.
void copy_frames(FrameSource &source, AVPacket &packet, DetileAvDecoder &decoder,
                 VideoWriter &writer, Holds holds, int64_t wanted, int64_t expected)
{
    const av::Frame frame = av::make_frame();
    const int64_t origin = packet.pts;
    Progress progress("frames", expected);
    int64_t done = 0;
    do {
        packet.pts -= origin;
        // Such a format keeps later times right only if a picture stands in for each missing one.
        while (holds == Holds::fixed_rate && done > 0 && ++frame->pts < packet.pts)
            writer.write(*frame);
        av::check_logged(detile_av_decoder_decode(&decoder, frame.get(), &packet));
        writer.write(*frame);
        progress.update(++done);
    } while (done < wanted && source.read(packet));
}

} // namespace

void run_convert(const ConvertOptions &options)
{
    const VideoFormat &container = video_format_for(options.files.out, options.container);
    DetileAvConfig config = config_for(options, container);
    if (options.files.out == "-" && isatty(STDOUT_FILENO))
        throw UsageError("standard output is a terminal: pipe it into ffmpeg or a player");

    Input input(options.files.in, options.skip_bytes);
    const std::unique_ptr<Destination> destination = open_destination(options, container, input);
    std::optional<RawCopy> copy(std::in_place, input, options.files.out);
    config.layout.interrupt = input.interrupt();
    if (!options.has_tiling)
        config.layout = with_tiling_of_name(config.layout, options.files.in, input);
    const int64_t wanted = destination->room_for(options.frames);
    const std::unique_ptr<FrameSource> source = explain_known_format(
        input, [&] { return open_source(input, options, config, container, wanted); });
    copy->discard();
    copy.reset();
    tag_colours(*source->video().codecpar, options, container);
    const Decoder decoder = open_decoder(source->video(), config);
    terminal().verbose("using the ", detile_cpu_name(detile_cpu_level(config.max_cpu)), " kernels");

    const av::Packet packet = av::make_packet();
    source->skip(options.start);
    if (!source->read(*packet)) {
        source->check_complete();
        throw std::runtime_error(
            options.start == 0
                ? "no frame came from " + input.name()
                : concat("--start ", options.start, " is past the last frame of ", input.name()));
    }

    const int64_t expected = frames_to_come(source->video(), options);
    destination->start(source->video(), expected);
    copy_frames(*source, *packet, *decoder, *destination, container.holds, wanted, expected);
    destination->finish();
    source->check_complete();
    destination->commit();
}

} // namespace detile::cli
