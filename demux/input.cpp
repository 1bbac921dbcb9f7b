// SPDX-License-Identifier: BSD-2-Clause
// <detile/av/input.h>: telling what an input is, and the C face of its demuxer.
#include "av/probing.hpp"
#include "demux/recording.hpp"
#include "demux/url.hpp"

#include <detile/file.h>

extern "C" {
#include <libavutil/avstring.h>
}

#include <utility>

using namespace detile;

namespace {

enum class Kind { container, recording, dump };

/// A dump has no signature, so it is what FFmpeg does not know, or knows only by chance.
Kind kind_of(AVIOContext &io, const char *url, const DetileLayout &request)
{
    const AVInputFormat *guess = nullptr;
    const int score = av_probe_input_buffer2(&io, &guess, url, nullptr, 0, 0);
    if (score != AVERROR_INVALIDDATA)
        av::check(score, "cannot read ", url);
    // Text art claims any file named .bin that is whole rows of 160 bytes.
    if (!guess ||
        (score <= AVPROBE_SCORE_EXTENSION && av_match_name(guess->name, "rawvideo,bin")) ||
        av_match_name(guess->name, "tiledvideo"))
        return Kind::dump;

    // Probing leaves all that it read in the buffer, for a pipe too.
    const std::span<const uint8_t> start(io.buf_ptr, io.buf_end);
    const bool is_named_so = guess->extensions && av_match_ext(url, guess->extensions);
    const auto may_be_dump = [&] {
        return request.tiling || request.width != 0 || detile_file_tiling(url) ||
               detile_file_likeness(start.data(), start.size()) != DETILE_LIKENESS_NONE;
    };
    if (!is_named_so && (av::starts_flat(start) || (score <= AVPROBE_SCORE_RETRY && may_be_dump())))
        return Kind::dump;
    return av_match_name(guess->name, "mpeg") ? Kind::recording : Kind::container;
}

} // namespace

struct DetileAvInput {
    DetileAvInput(AVIOContext *io, const char *name, DetileAvInputConfig config)
        : log(&config.log), interrupt{config.interrupt.callback, config.interrupt.opaque}
    {
        config.tiled.log = config.recording.log = config.log;
        config.tiled.layout.interrupt = &interrupt;
        config.recording.interrupt = config.interrupt;

        // As in libavformat, a name such as rtsp://host/film or f%03d.png needs no file.
        const AVProbeData name_alone{name};
        int score = AVPROBE_SCORE_RETRY;
        if (!io && !av_probe_input_format2(&name_alone, 0, &score)) {
            av::check(url.open(name, config.interrupt, config.options), "cannot open ", name);
            io = url.io();
        }
        const Kind kind = io ? kind_of(*io, name, config.tiled.layout) : Kind::container;
        if (kind == Kind::dump)
            demuxer = av::open_dump(*io, name, config.tiled);
        else if (kind == Kind::recording)
            demuxer = std::make_unique<av::Recording>(io, name, config.recording, &url);
        else
            demuxer = av::open_container(io, name, config);
    }

    Log log;
    DetileInterrupt interrupt;
    av::Url url;
    std::unique_ptr<av::Demuxer> demuxer;
};

namespace {

int open_input(DetileAvInput **input, AVIOContext *io, const char *url,
               const DetileAvInputConfig *given)
{
    DetileAvInputConfig config;
    detile_av_input_config_init(&config);
    if (given)
        config = *given;
    return av::guarded(Log(&config.log), [&] {
        required(input, "input") = nullptr;
        if (!io && !url)
            throw Error(DETILE_ERROR_ARGUMENT, "the input is NULL");
        const char *name = url ? url : config.name;
        *input = new DetileAvInput(io, name ? name : "the input", config);
        return 0;
    });
}

} // namespace

void detile_av_input_config_init(DetileAvInputConfig *config)
{
    if (!config)
        return;
    *config = {.log = detile_av_log(nullptr, DETILE_OPTIONS_KEY_VALUE)};
    detile_av_config_init(&config->tiled);
    detile_av_recording_config_init(&config->recording);
}

int detile_av_input_open(DetileAvInput **input, const char *url, const DetileAvInputConfig *config)
{
    return open_input(input, nullptr, url, config);
}

int detile_av_input_open_io(DetileAvInput **input, AVIOContext *io,
                            const DetileAvInputConfig *config)
{
    return open_input(input, io, nullptr, config);
}

void detile_av_input_close(DetileAvInput **input)
{
    if (input)
        delete std::exchange(*input, nullptr);
}

AVFormatContext *detile_av_input_format(DetileAvInput *input)
{
    return input ? &input->demuxer->format() : nullptr;
}

int detile_av_input_read(DetileAvInput *input, AVPacket *packet)
{
    if (!input)
        return AVERROR(EINVAL);
    return av::guarded(input->log, [&] {
        return input->demuxer->read(required(packet, "packet")) ? 0 : AVERROR_EOF;
    });
}

int detile_av_input_seek(DetileAvInput *input, int64_t timestamp)
{
    if (!input)
        return AVERROR(EINVAL);
    return av::guarded(input->log, [&] {
        input->demuxer->seek(timestamp);
        return 0;
    });
}
