/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Between DetileVbiDemuxer and libavformat's public types.
 *
 * It is all inline, like detile/avutil.h, and shared by the hook in a patched FFmpeg and by
 * libdetile-av. Functions that return int give an AVERROR code, unless they answer a question.
 */
#ifndef DETILE_AVFORMAT_VBI_H
#define DETILE_AVFORMAT_VBI_H

#include <detile/vbi.h>

#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <libavformat/avformat.h>
#include <libavutil/mem.h>
#include <libavutil/opt.h>

/* NOLINTBEGIN(modernize-*): this is C. */

/**
 * VBI streams have this id plus their number. A program stream's own ids are below 0x200, or, with
 * an extension, above DETILE_AV_LAST_VBI_ID.
 */
#define DETILE_AV_FIRST_VBI_ID 0x6900
#define DETILE_AV_LAST_VBI_ID 0xbcff

/**
 * Whether the input can be read at any place. A capture device claims to seek, but has no size, and
 * a file that is opened with `follow` waits at its end until it grows.
 */
static inline int detile_av_can_look_ahead(AVIOContext *io)
{
    int64_t follows = 0;
    av_opt_get_int(io, "follow", AV_OPT_SEARCH_CHILDREN, &follows);
    return !follows && (io->seekable & AVIO_SEEKABLE_NORMAL) && avio_size(io) > 0;
}

/**
 * Does the work of a DetileVbiRead, and puts `io` back where it was. `*error` is set only if that
 * fails: the demuxer will meet any other failure itself when it gets there.
 */
static inline size_t detile_av_read_at(AVIOContext *io, int64_t position, uint8_t *buffer,
                                       size_t size, int *error)
{
    const int64_t home = avio_tell(io);
    const int earlier_error = io->error;
    int64_t back;
    int count = 0;
    if (avio_seek(io, position, SEEK_SET) >= 0)
        count = avio_read(io, buffer, (int)FFMIN(size, (size_t)INT_MAX));
    io->error = earlier_error;
    back = avio_seek(io, home, SEEK_SET);
    if (back < 0)
        *error = (int)back;
    return count > 0 ? (size_t)count : 0;
}

/** Whether the caller reads any video or audio, and so sees the jumps of their clock. */
static inline int detile_av_sees_jumps(const AVFormatContext *format)
{
    for (unsigned i = 0; i < format->nb_streams; i++) {
        const AVStream *stream = format->streams[i];
        const enum AVMediaType type = stream->codecpar->codec_type;
        if ((type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO) &&
            stream->discard < AVDISCARD_ALL)
            return 1;
    }
    return 0;
}

/** Fills in a new stream, or brings one up to date. Its time base is left to the caller. */
static inline int detile_av_describe_vbi(AVStream *stream, const DetileVbiStream *vbi)
{
    AVCodecParameters *codec = stream->codecpar;
    int ret;

    codec->codec_type = AVMEDIA_TYPE_SUBTITLE;
    switch (vbi->kind) {
    case DETILE_VBI_STREAM_TEXT:
        codec->codec_id = AV_CODEC_ID_ASS;
        break;
    case DETILE_VBI_STREAM_CC:
        codec->codec_id = AV_CODEC_ID_EIA_608;
        break;
    case DETILE_VBI_STREAM_TELETEXT:
        codec->codec_id = AV_CODEC_ID_DVB_TELETEXT;
        break;
    default:
        codec->codec_type = AVMEDIA_TYPE_DATA;
        codec->codec_id = AV_CODEC_ID_BIN_DATA;
    }

    if (vbi->extradata_size > 0) {
        uint8_t *copy = (uint8_t *)av_mallocz(vbi->extradata_size + AV_INPUT_BUFFER_PADDING_SIZE);
        if (!copy)
            return AVERROR(ENOMEM);
        memcpy(copy, vbi->extradata, vbi->extradata_size);
        av_free(codec->extradata);
        codec->extradata = copy;
        codec->extradata_size = (int)vbi->extradata_size;
    }

    stream->event_flags |= AVSTREAM_EVENT_FLAG_METADATA_UPDATED;
    ret = av_dict_set(&stream->metadata, "title", vbi->title, 0);
    if (ret < 0)
        return ret;
    return av_dict_set(&stream->metadata, "language", *vbi->language ? vbi->language : NULL, 0);
}

/** Puts what is known of the title, the station and the date into a file's metadata. */
static inline int detile_av_tag_programme(AVDictionary **metadata, const DetileVbiProgramme *vbi)
{
    const char *const keys[] = {"title", "network", "date"};
    const char *const values[] = {vbi->title, vbi->station, vbi->date};
    int ret = 0;
    for (int i = 0; i < 3 && ret >= 0; i++)
        ret = *values[i] ? av_dict_set(metadata, keys[i], values[i], 0) : 0;
    return ret;
}

/** Fills a blank packet. */
static inline int detile_av_vbi_packet(AVPacket *packet, const DetileVbiPacket *vbi,
                                       const AVStream *stream)
{
    const int ret = av_new_packet(packet, (int)vbi->size);
    if (ret < 0)
        return ret;
    memcpy(packet->data, vbi->data, vbi->size);
    packet->stream_index = stream->index;
    packet->pts = packet->dts = vbi->time;
    packet->duration = vbi->duration;
    packet->pos = vbi->position;
    packet->flags |= AV_PKT_FLAG_KEY;
    return 0;
}

/* NOLINTEND(modernize-*) */

#ifdef __cplusplus
}
#endif

#endif
