/*
 * IVTV VBI in MPEG program streams, through libdetile
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVFORMAT_IVTV_H
#define AVFORMAT_IVTV_H

#include <stdint.h>

#include "libavutil/log.h"
#include "avformat.h"

/**
 * Must be the first member of the demuxer's private context: it holds the
 * class and the options, and the functions below find it there.
 */
typedef struct IVTVContext {
    const AVClass *class;
    int kinds; ///< the vbi_streams option
    char *service;
    int probing;      ///< set by libavformat during avformat_find_stream_info()
    int reading_tail; ///< set by libavformat while it looks for the duration

    struct DetileVbiDemuxer *vbi; ///< NULL if no stream is wanted
    struct IVTVStream *streams;
    int nb_streams;

    int looks_ahead; ///< libdetile reads the file itself, and is not fed
    int found;       ///< a VBI packet has been met
    int io_error;
    uint8_t *payload;
    unsigned payload_size;

    int64_t next_pos; ///< where reading goes on unless there is a seek
    int lost_track;   ///< libdetile must start afresh at the next read
    int started;      ///< the caller has begun to read
    int keep_alive;   ///< the caller has read video or audio
    int64_t not_before;
} IVTVContext;

extern const AVClass ff_ivtv_class;

int ff_ivtv_init(AVFormatContext *s);

/**
 * Return a VBI packet if one is due, and otherwise the result of read_packet.
 */
int ff_ivtv_read_packet(AVFormatContext *s, AVPacket *pkt,
                        int (*read_packet)(AVFormatContext *s, AVPacket *pkt));

/**
 * To be called by read_packet after each PES header, discarded or not.
 *
 * @param startcode for private stream 1, the payload's first byte
 * @param len       the payload bytes that are still unread
 * @return 0 if the packet is the caller's and untouched, FFERROR_REDO if it
 *         was VBI and has been consumed, or another error code
 */
int ff_ivtv_inspect(AVFormatContext *s, int startcode, int len, int64_t pos, int64_t pts,
                    int64_t dts);

/**
 * Take note of a seek. Fails for all but VBI streams, which leaves the
 * seeking itself to the binary search.
 */
int ff_ivtv_read_seek(AVFormatContext *s, int stream_index, int64_t ts, int flags);

int ff_ivtv_read_close(AVFormatContext *s);

#endif /* AVFORMAT_IVTV_H */
