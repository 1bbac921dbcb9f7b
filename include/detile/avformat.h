/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A DetileReader on an AVIOContext, giving an AVStream and AVPackets. Inline, as
 * <detile/avutil.h> is: the tiledvideo demuxer and libdetile-av's reader are both this.
 */
#ifndef DETILE_AVFORMAT_H
#define DETILE_AVFORMAT_H

#include <detile/avutil.h>
#include <detile/reader.h>

#include <limits.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <libavcodec/packet.h>
#include <libavformat/avformat.h>

/* NOLINTBEGIN(modernize-*): this is C. */

/** Zero it first. It must not move between opening and closing. */
typedef struct DetileAvSource {
    AVIOContext *io;
    int64_t start; /**< Where the first frame lies in `io`. */
    int io_error;  /**< Why `io` last failed. */
    DetileReader *reader;
    AVBufferPool *packets;
} DetileAvSource;

static inline int64_t detile_av_source_io_read(void *opaque, uint8_t *buffer, size_t size)
{
    DetileAvSource *source = (DetileAvSource *)opaque;
    const int got = avio_read(source->io, buffer, size < INT_MAX ? (int)size : INT_MAX);
    if (got < 0)
        source->io_error = got;
    return got == AVERROR_EOF ? 0 : got;
}

static inline int detile_av_source_io_seek(void *opaque, int64_t offset)
{
    DetileAvSource *source = (DetileAvSource *)opaque;
    const int64_t position = avio_seek(source->io, source->start + offset, SEEK_SET);
    if (position < 0)
        source->io_error = (int)position;
    return position < 0 ? -1 : 0;
}

static inline int detile_av_source_error(const DetileAvSource *source, DetileStatus status)
{
    const int io_failed = source->io_error < 0 && source->io_error != AVERROR_EOF;
    return status == DETILE_ERROR_IO && io_failed ? source->io_error : detile_av_error(status);
}

/** The input that is `io` from where it now stands. */
static inline DetileInput detile_av_source_input(DetileAvSource *source, AVIOContext *io)
{
    DetileInput input = {detile_av_source_io_read, NULL, source, -1};
    /* FFmpeg calls a character device seekable, with a size of zero. */
    const int64_t size = io->seekable & AVIO_SEEKABLE_NORMAL ? avio_size(io) : 0;
    source->io = io;
    source->start = avio_tell(io);
    if (size > 0) {
        input.seek = detile_av_source_io_seek;
        input.size = size > source->start ? size - source->start : 0;
    }
    return input;
}

/** Close the source even if this fails. `io` stays the caller's, and `options` may be NULL. */
static inline int detile_av_source_open_with(DetileAvSource *source, AVIOContext *io,
                                             const DetileLayout *request,
                                             const DetileReaderOptions *options,
                                             const DetileLog *log)
{
    const DetileInput input = detile_av_source_input(source, io);
    const DetileStatus status =
        detile_reader_open_with(&source->reader, request, &input, options, log);
    if (status < 0)
        return detile_av_source_error(source, status);
    source->packets = av_buffer_pool_init(
        (size_t)detile_reader_layout(source->reader)->frame_bytes + AV_INPUT_BUFFER_PADDING_SIZE,
        NULL);
    return source->packets ? 0 : AVERROR(ENOMEM);
}

static inline int detile_av_source_open(DetileAvSource *source, AVIOContext *io,
                                        const DetileLayout *request, const DetileLog *log)
{
    return detile_av_source_open_with(source, io, request, NULL, log);
}

static inline void detile_av_source_close(DetileAvSource *source)
{
    detile_reader_close(source->reader);
    source->reader = NULL;
    av_buffer_pool_uninit(&source->packets);
}

/** Sets a codec's extradata: the layout as text, in the DETILE_OPTIONS_KEY_VALUE style. */
static inline int detile_av_set_extradata(uint8_t **extradata, int *size,
                                          const DetileLayout *layout)
{
    av_freep(extradata);
    *size = 0;
    *extradata = (uint8_t *)av_mallocz(DETILE_LAYOUT_TEXT_SIZE + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!*extradata)
        return AVERROR(ENOMEM);
    *size = detile_layout_print((char *)*extradata, DETILE_LAYOUT_TEXT_SIZE, layout,
                                DETILE_OPTIONS_KEY_VALUE);
    return *size < 0 ? AVERROR(ENOMEM) : 0;
}

static inline DetileFieldOrder detile_av_field_order(enum AVFieldOrder order)
{
    if (order == AV_FIELD_TT || order == AV_FIELD_TB)
        return DETILE_FIELDS_TOP_FIRST;
    return order == AV_FIELD_BB || order == AV_FIELD_BT ? DETILE_FIELDS_BOTTOM_FIRST
                                                        : DETILE_FIELDS_UNKNOWN;
}

static inline enum AVFieldOrder detile_av_from_field_order(DetileFieldOrder order)
{
    if (order == DETILE_FIELDS_TOP_FIRST)
        return AV_FIELD_TT;
    return order == DETILE_FIELDS_BOTTOM_FIRST ? AV_FIELD_BB : AV_FIELD_UNKNOWN;
}

static inline void detile_av_set_color(AVCodecParameters *par, const DetileColor *color)
{
    par->color_primaries = (enum AVColorPrimaries)color->primaries;
    par->color_trc = (enum AVColorTransferCharacteristic)color->transfer;
    par->color_space = (enum AVColorSpace)color->matrix;
    par->color_range = (enum AVColorRange)color->range;
}

/**
 * Fills in a new stream, all but its codec id. Time stamps count frames. A `rate` of zero and a
 * `pix_fmt` of AV_PIX_FMT_NONE ask for the defaults.
 */
static inline int detile_av_source_describe(const DetileAvSource *source, AVStream *stream,
                                            AVRational rate, enum AVPixelFormat pix_fmt,
                                            const DetileLog *log)
{
    const DetileLayout *layout = detile_reader_layout(source->reader);
    const int64_t frames = detile_reader_frame_count(source->reader);
    AVCodecParameters *par = stream->codecpar;
    DetileVideoTags tags;
    DetileColor color;
    DetileFormat format;
    const int ret = detile_av_output_format(&format, pix_fmt, layout->tiling, log);
    if (ret < 0)
        return ret;

    detile_layout_video_tags(&tags, layout);
    if (rate.num <= 0 || rate.den <= 0)
        rate = av_make_q(tags.rate_num, tags.rate_den);
    av_reduce(&rate.num, &rate.den, rate.num, rate.den, INT_MAX);
    stream->avg_frame_rate = stream->r_frame_rate = rate;
    stream->time_base = av_inv_q(rate);
    stream->start_time = 0;
    stream->duration = frames < 0 ? AV_NOPTS_VALUE : frames;
    stream->nb_frames = frames < 0 ? 0 : frames;
    stream->sample_aspect_ratio = av_make_q(tags.aspect_num, tags.aspect_den);

    par->codec_type = AVMEDIA_TYPE_VIDEO;
    par->width = layout->width;
    par->height = layout->height;
    par->format = detile_av_pix_fmt(format);
    par->bit_rate = av_rescale(8 * layout->frame_bytes, rate.num, rate.den);
    par->sample_aspect_ratio = stream->sample_aspect_ratio;
    par->field_order = detile_av_from_field_order(tags.field_order);
    if (detile_host_color(&color, &tags))
        detile_av_set_color(par, &color);
    return detile_av_set_extradata(&par->extradata, &par->extradata_size, layout);
}

/** Fills a blank packet with the next frame, from a pool; or returns AVERROR_EOF. */
static inline int detile_av_source_read(DetileAvSource *source, AVPacket *packet)
{
    const int size = (int)detile_reader_layout(source->reader)->frame_bytes;
    AVBufferRef *buffer = av_buffer_pool_get(source->packets);
    DetileStatus status;
    int64_t index;
    if (!buffer)
        return AVERROR(ENOMEM);
    status = detile_reader_read(source->reader, buffer->data, (size_t)size, &index);
    if (status != DETILE_OK) {
        av_buffer_unref(&buffer);
        return detile_av_source_error(source, status);
    }
    memset(buffer->data + size, 0, AV_INPUT_BUFFER_PADDING_SIZE);
    packet->buf = buffer;
    packet->data = buffer->data;
    packet->size = size;
    packet->pts = packet->dts = index;
    packet->duration = 1;
    packet->pos = source->start + index * size;
    packet->flags |= AV_PKT_FLAG_KEY;
    return 0;
}

/** Goes to the frame with time stamp `frame`, or to the nearest that there is. */
static inline int detile_av_source_seek(DetileAvSource *source, int64_t frame)
{
    const int64_t size = source->io->seekable & AVIO_SEEKABLE_NORMAL ? avio_size(source->io) : 0;
    if (size <= source->start)
        return AVERROR(ESPIPE);
    return detile_av_error(detile_reader_seek_nearest(source->reader, frame, size - source->start));
}

/* NOLINTEND(modernize-*) */

#ifdef __cplusplus
}
#endif

#endif
