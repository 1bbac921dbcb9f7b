/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Between DetileVbiDemuxer and libavformat's public types.
 *
 * It is all inline, like detile/avutil.h, and shared by the hook in a patched FFmpeg and by
 * libdetile-av. Functions that return int give an AVERROR code, unless they answer a question.
 */
#ifndef DETILE_AVFORMAT_VBI_H
#define DETILE_AVFORMAT_VBI_H

#include <detile/avutil.h>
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

/** Whether each seek in an input is a request, so that reading ahead needs its own connection. */
static inline int detile_av_is_remote(const char *url)
{
    const char *protocol = avio_find_protocol_name(url);
    return protocol && (!strcmp(protocol, "http") || !strcmp(protocol, "https"));
}

/** The same as detile_av_read_at(), but through such a connection, if it is there and answers. */
static inline size_t detile_av_read_ahead(AVIOContext *own, AVIOContext *io, int64_t position,
                                          uint8_t *buffer, size_t size, int *error)
{
    if (own && position >= avio_size(own))
        return 0;
    if (own && avio_seek(own, position, SEEK_SET) >= 0) {
        const int count = avio_read(own, buffer, (int)FFMIN(size, (size_t)INT_MAX));
        if (count > 0)
            return (size_t)count;
    }
    return detile_av_read_at(io, position, buffer, size, error);
}

/** The stream that the VBI belongs to, or NULL. */
static inline AVStream *detile_av_first_video(const AVFormatContext *format)
{
    for (unsigned i = 0; i < format->nb_streams; i++)
        if (format->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_VIDEO)
            return format->streams[i];
    return NULL;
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

/** Does the aspect and the title of `apply`, a sum of DetileVbiApply. The size is the video's. */
static inline int detile_av_apply_programme(AVFormatContext *format, DetileVbiDemuxer *demuxer,
                                            unsigned apply, int width, int height)
{
    AVStream *video = detile_av_first_video(format);
    const DetileVbiProgramme *vbi = NULL;
    const DetileStatus status = detile_vbi_demuxer_programme(demuxer, &vbi);
    if (status < 0)
        return detile_av_error(status);
    if ((apply & DETILE_VBI_APPLY_ASPECT) && video && vbi->aspect_width > 0 && width > 0 &&
        height > 0)
        video->sample_aspect_ratio =
            av_div_q(av_make_q(vbi->aspect_width, vbi->aspect_height), av_make_q(width, height));
    return apply & DETILE_VBI_APPLY_TITLE ? detile_av_tag_programme(&format->metadata, vbi) : 0;
}

/** See detile_vbi_demuxer_check_shape(). Video that is discarded is not checked. */
static inline int detile_av_check_shape(AVFormatContext *format, DetileVbiDemuxer *demuxer)
{
    AVStream *video = detile_av_first_video(format);
    double pixel;
    if (!video || video->discard >= AVDISCARD_ALL || video->codecpar->height <= 0)
        return 0;
    pixel = av_q2d(av_guess_sample_aspect_ratio(format, video, NULL));
    return detile_av_error(detile_vbi_demuxer_check_shape(demuxer, pixel * video->codecpar->width /
                                                                       video->codecpar->height));
}

/** See detile_vbi_demuxer_add_captions(). Packets of other streams are left alone. */
static inline int detile_av_add_captions(const AVFormatContext *format, DetileVbiDemuxer *demuxer,
                                         AVPacket *packet, int64_t position)
{
    const uint8_t *data = packet->data;
    size_t size = (size_t)packet->size;
    int ret;
    if (format->streams[packet->stream_index] != detile_av_first_video(format))
        return 0;
    ret = detile_av_error(
        detile_vbi_demuxer_add_captions(demuxer, position, packet->pts, &data, &size));
    if (ret < 0 || data == packet->data)
        return ret;
    ret = av_grow_packet(packet, (int)size - packet->size);
    if (ret >= 0)
        ret = av_packet_make_writable(packet);
    if (ret >= 0)
        memcpy(packet->data, data, size);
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
