/*
 * IVTV VBI in MPEG program streams, through libdetile
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVFORMAT_IVTV_H
#define AVFORMAT_IVTV_H

#include <stdint.h>

#include "libavutil/common.h"
#include "libavutil/log.h"
#include "libavutil/mathematics.h"
#include "avformat.h"

/* The codec tag of a text stream says whether the user set any of our options.
 * Unlike the stream's id, it is passed on by the concat demuxer. */
#define IVTV_TAG_DEFAULT   MKTAG('i', 't', 'v', '0')
#define IVTV_TAG_ASKED_FOR MKTAG('I', 'T', 'V', '0')

/* The ffmpeg command marks the output streams that it makes of ours, with bits that
 * muxers such as tee pass on. Its own context gets the flag if it is to wait for them. */
#define IVTV_DISPOSITION_GUEST (1 << 30)
#define IVTV_DISPOSITION_CUES  (1 << 29) ///< of a text stream, whose packets may be clipped
#define IVTV_CTX_AWAITS_GUESTS (1 << 30)

/* Options for the ffmpeg command. With the first, each VBI stream gets an empty
 * packet whenever the video's clock has moved. The second ends the input at
 * once, but for the cues that are on screen. */
#define IVTV_OPTION_TICKS "vbi_ticks"
#define IVTV_OPTION_END   "vbi_end"

/**
 * Must be the first member of the demuxer's private context: it holds the
 * class and the options, and the functions below find it there.
 */
typedef struct IVTVContext {
    const AVClass *class;
    int kinds; ///< the vbi_streams option
    char *service;
    char *language;
    int apply;
    int probing;      ///< set by libavformat during avformat_find_stream_info()
    int reading_tail; ///< set by libavformat while it looks for the duration
    int gives_ticks;
    int ends_now;
    int withholds; ///< the default streams, from a caller that they could harm

    struct DetileVbiDemuxer *vbi; ///< NULL if no stream is wanted
    struct IVTVStream *streams;
    int nb_streams;

    int looks_ahead;    ///< libdetile reads the file itself, and is not fed
    int found;          ///< a VBI packet has been met
    AVIOContext *ahead; ///< a second connection, if the input is remote
    int is_remote;      ///< and that has not been tried yet
    int io_error;
    uint8_t *payload;
    unsigned payload_size;

    int64_t next_pos; ///< where reading goes on unless there is a seek
    int lost_track;   ///< libdetile must start afresh at the next read
    int started;      ///< the caller has begun to read
    int64_t not_before;
    int64_t tick_time;
    int tick_stream; ///< the next one to be told of tick_time
} IVTVContext;

static inline int is_audio_or_video(const AVStream *st)
{
    return st->codecpar->codec_type == AVMEDIA_TYPE_VIDEO ||
           st->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
}

static inline int ff_ivtv_is_text(const AVStream *st)
{
    const AVCodecParameters *par = st->codecpar;

    return par->codec_id == AV_CODEC_ID_ASS &&
           (par->codec_tag == IVTV_TAG_DEFAULT || par->codec_tag == IVTV_TAG_ASKED_FOR);
}

static inline int64_t ff_ivtv_stamp(int64_t time, AVRational time_base, enum AVRounding rounding)
{
    return av_rescale_q_rnd(time, AV_TIME_BASE_Q, time_base, rounding | AV_ROUND_PASS_MINMAX);
}

/**
 * Cut a packet to the times from start to end, which are in AV_TIME_BASE or are
 * extremes of int64_t.
 *
 * @return 0 if nothing of it is left
 */
static inline int ff_ivtv_cut(AVPacket *pkt, AVRational time_base, int64_t start, int64_t end)
{
    const int64_t pkt_end = av_sat_add64(pkt->pts, pkt->duration);

    start = FFMAX(ff_ivtv_stamp(start, time_base, AV_ROUND_UP), pkt->pts);
    end   = ff_ivtv_stamp(end, time_base, AV_ROUND_DOWN);
    if (start >= end || (start > pkt->pts && start >= pkt_end))
        return 0;
    pkt->pts = pkt->dts = start;
    pkt->duration       = FFMIN(pkt_end, end) - start;
    return 1;
}

/**
 * Cut a cue to a concat script's inpoint and outpoint, which may be
 * AV_NOPTS_VALUE. A cue comes before its picture, and must not be the packet that
 * ends the file.
 *
 * @return 0 if the packet is a cue, and nothing of it is left
 */
static inline int ff_ivtv_cut_cue(const AVStream *st, AVPacket *pkt, int64_t inpoint,
                                  int64_t outpoint)
{
    return !ff_ivtv_is_text(st) || ff_ivtv_cut(pkt, st->time_base, inpoint,
                                               outpoint == AV_NOPTS_VALUE ? INT64_MAX : outpoint);
}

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
