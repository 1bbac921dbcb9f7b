// SPDX-License-Identifier: BSD-2-Clause
// The C face of Recording.
#include "demux/recording.hpp"

using namespace detile;

struct DetileAvRecording {
    Log log;
    av::Recording recording;
};

namespace {

int open_recording(DetileAvRecording **recording, AVIOContext *io, const char *url,
                   const DetileAvRecordingConfig *given)
{
    DetileAvRecordingConfig config;
    detile_av_recording_config_init(&config);
    if (given)
        config = *given;
    const Log log(&config.log);
    return av::guarded(log, [&] {
        required(recording, "recording") = nullptr;
        if (!io && !url)
            throw Error(DETILE_ERROR_ARGUMENT, "the input is NULL");
        *recording = new DetileAvRecording{log, {io, url ? url : "the input", config}};
        return 0;
    });
}

} // namespace

void detile_av_recording_config_init(DetileAvRecordingConfig *config)
{
    if (config)
        *config = {.streams = DETILE_VBI_STREAM_TEXT,
                   .service = DETILE_VBI_SERVICE_AUTO,
                   .log = detile_av_log(nullptr, DETILE_OPTIONS_KEY_VALUE)};
}

int detile_av_recording_open(DetileAvRecording **recording, const char *url,
                             const DetileAvRecordingConfig *config)
{
    return open_recording(recording, nullptr, url, config);
}

int detile_av_recording_open_io(DetileAvRecording **recording, AVIOContext *io,
                                const DetileAvRecordingConfig *config)
{
    return open_recording(recording, io, nullptr, config);
}

void detile_av_recording_close(DetileAvRecording **recording)
{
    if (!recording)
        return;
    delete *recording;
    *recording = nullptr;
}

AVFormatContext *detile_av_recording_format(DetileAvRecording *recording)
{
    return recording ? &recording->recording.format() : nullptr;
}

int detile_av_recording_read(DetileAvRecording *recording, AVPacket *packet)
{
    if (!recording)
        return AVERROR(EINVAL);
    return av::guarded(recording->log, [&] {
        return recording->recording.read(required(packet, "packet")) ? 0 : AVERROR_EOF;
    });
}

int detile_av_recording_seek(DetileAvRecording *recording, int64_t timestamp)
{
    if (!recording)
        return AVERROR(EINVAL);
    return av::guarded(recording->log, [&] {
        recording->recording.seek(timestamp);
        return 0;
    });
}
