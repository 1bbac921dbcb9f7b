/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A recording's video and audio, and after them the streams that a patched FFmpeg makes of its
 * IVTV VBI data. One thread at a time may use a recording.
 */
#ifndef DETILE_AV_RECORDING_H
#define DETILE_AV_RECORDING_H

#include <detile/vbi.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <libavformat/avformat.h>

typedef struct DetileAvRecording DetileAvRecording;

/** For `streams`: keep the ivtv_vbi streams that FFmpeg 8 and later make themselves. */
#define DETILE_AV_STREAM_UPSTREAM (1U << 30)

/** Start from detile_av_recording_config_init(). */
typedef struct DetileAvRecordingConfig {
    /** A sum of DetileVbiStreamKind values: FFmpeg's vbi_streams. */
    unsigned streams;
    /** What the first text stream carries: FFmpeg's vbi_service. */
    int service;
    /** Lets another thread end a call that waits for the input. */
    AVIOInterruptCB interrupt;
    DetileLog log;
    int64_t reserved[2];
    /** A sum of DetileVbiApply values: FFmpeg's vbi_apply. */
    int64_t apply;
    /** FFmpeg's vbi_language, or NULL. It is read only while the recording is opened. */
    const char *language;
} DetileAvRecordingConfig;

/** Text streams, the automatic choice of service, and messages to av_log(). */
DETILE_API void detile_av_recording_config_init(DetileAvRecordingConfig *config);

/**
 * Opens anything that avio_open() does, and finds the streams. `config` may be NULL. Gives
 * AVERROR_INVALIDDATA for what is not an MPEG program stream; one without VBI is no error.
 */
DETILE_API int detile_av_recording_open(DetileAvRecording **recording, const char *url,
                                        const DetileAvRecordingConfig *config);

/** The same for the caller's own `io`, which must be at its start and outlive the recording. */
DETILE_API int detile_av_recording_open_io(DetileAvRecording **recording, AVIOContext *io,
                                           const DetileAvRecordingConfig *config);

/**
 * Sets `*recording`, which may be NULL, to NULL. Packets outlive the recording. If the VBI data
 * was damaged, this logs one warning with the counts.
 */
DETILE_API void detile_av_recording_close(DetileAvRecording **recording);

/**
 * The streams, start time and duration, for av_find_best_stream() and the like. It lasts as long as
 * the recording. Change nothing but each stream's `discard`, and never read from it or close it.
 * Reading may add streams at the end, and revise a VBI stream's title, language and extradata.
 */
DETILE_API AVFormatContext *detile_av_recording_format(DetileAvRecording *recording);

/**
 * Replaces `packet`'s content with the next packet; or returns AVERROR_EOF. From a file, a cue
 * comes no later than its picture; from a pipe, when it has ended. Where the video's clock jumps,
 * so does the VBI's, unless all video and audio is discarded: then the jumps are taken out.
 */
DETILE_API int detile_av_recording_read(DetileAvRecording *recording, AVPacket *packet);

/**
 * Goes to a key frame at or shortly before `timestamp`, which is in AV_TIME_BASE units and includes
 * the start time. A cue that is on screen there comes again. AVERROR(ESPIPE) on a pipe.
 */
DETILE_API int detile_av_recording_seek(DetileAvRecording *recording, int64_t timestamp);

#ifdef __cplusplus
}
#endif

#endif
