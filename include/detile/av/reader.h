/* SPDX-License-Identifier: BSD-2-Clause */
/* Packets from a file of tiled frames. One thread at a time may use a reader. */
#ifndef DETILE_AV_READER_H
#define DETILE_AV_READER_H

#include <detile/av/config.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <libavformat/avformat.h>

typedef struct DetileAvReader DetileAvReader;

/** Opens anything that avio_open() does, and settles the layout as detile_reader_open() does. */
DETILE_API int detile_av_reader_open(DetileAvReader **reader, const char *url,
                                     const DetileAvConfig *config);

/** The same for the caller's own `io`, from where it stands. It must outlive the reader. */
DETILE_API int detile_av_reader_open_io(DetileAvReader **reader, AVIOContext *io,
                                        const DetileAvConfig *config);

/** Sets `*reader`, which may be NULL, to NULL. Packets outlive the reader. */
DETILE_API void detile_av_reader_close(DetileAvReader **reader);

/**
 * The time base (one frame), duration and codec parameters; these are for
 * detile_av_decoder_open(), and have no codec id. It lasts as long as the reader.
 */
DETILE_API const AVStream *detile_av_reader_stream(const DetileAvReader *reader);

/** The complete layout. It lasts as long as the reader. */
DETILE_API const DetileLayout *detile_av_reader_layout(const DetileAvReader *reader);

/** Replaces `packet`'s content with the next frame; or returns AVERROR_EOF. */
DETILE_API int detile_av_reader_read(DetileAvReader *reader, AVPacket *packet);

/** Goes to exactly that time stamp, or the nearest there is. AVERROR(ESPIPE) on a pipe. */
DETILE_API int detile_av_reader_seek(DetileAvReader *reader, int64_t timestamp);

#ifdef __cplusplus
}
#endif

#endif
