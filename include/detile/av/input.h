/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Any input, as libavformat would give it if it knew our formats. One thread at a time may use one.
 *
 * A dump of tiled frames, or a container with DTIL frames, has a rawvideo stream whose packets are
 * untiled. A recording has its VBI streams, as in <detile/av/recording.h>. Anything else is left to
 * libavformat. The FFmpeg beneath may be patched or not.
 */
#ifndef DETILE_AV_INPUT_H
#define DETILE_AV_INPUT_H

#include <detile/av/config.h>
#include <detile/av/recording.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct DetileAvInput DetileAvInput;

/** Start from detile_av_input_config_init(). */
typedef struct DetileAvInputConfig {
    /** For tiled video. Its layout does not make a dump of what is plainly something else. */
    DetileAvConfig tiled;
    DetileAvRecordingConfig recording;
    /** These two serve every kind of input, in place of those in the structs above. */
    AVIOInterruptCB interrupt;
    DetileLog log;
    /** For the protocol and the demuxer, as in avformat_open_input(); or NULL. It is copied. */
    const AVDictionary *options;
    /** For detile_av_input_open_io(): a name for messages, whose extension is a hint; or NULL. */
    const char *name;
    int64_t reserved[4];
} DetileAvInputConfig;

DETILE_API void detile_av_input_config_init(DetileAvInputConfig *config);

/** In place of both avformat_open_input() and avformat_find_stream_info(). `config` may be NULL. */
DETILE_API int detile_av_input_open(DetileAvInput **input, const char *url,
                                    const DetileAvInputConfig *config);

/** The same for the caller's own `io`, which must be at its start and outlive the input. */
DETILE_API int detile_av_input_open_io(DetileAvInput **input, AVIOContext *io,
                                       const DetileAvInputConfig *config);

/** Sets `*input`, which may be NULL, to NULL. Packets outlive the input. */
DETILE_API void detile_av_input_close(DetileAvInput **input);

/**
 * The streams, start time and duration. It lasts as long as the input. Change nothing but each
 * stream's `discard`, and never read from it, seek in it or close it.
 */
DETILE_API AVFormatContext *detile_av_input_format(DetileAvInput *input);

/** In place of av_read_frame(). It replaces `packet`'s content. */
DETILE_API int detile_av_input_read(DetileAvInput *input, AVPacket *packet);

/**
 * Goes to a key frame at or before `timestamp`, which is in AV_TIME_BASE units and includes the
 * start time. In a dump, every frame is one.
 */
DETILE_API int detile_av_input_seek(DetileAvInput *input, int64_t timestamp);

#ifdef __cplusplus
}
#endif

#endif
