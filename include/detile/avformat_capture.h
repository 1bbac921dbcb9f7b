/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A DetileCapture, giving an AVStream and AVPackets. Inline, as <detile/avutil.h> is: FFmpeg's v4l2
 * input and the command are both this.
 */
#ifndef DETILE_AVFORMAT_CAPTURE_H
#define DETILE_AVFORMAT_CAPTURE_H

#include <detile/avformat.h>
#include <detile/v4l2.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-*): this is C. */

/** Zero it first. */
typedef struct DetileAvCapture {
    DetileCapture *capture;
    AVBufferPool *packets;
    int64_t index; /**< DetileCaptureFrame.index of the last packet. */
} DetileAvCapture;

/** As detile_capture_open(). Close the source even if this fails. */
static inline int detile_av_capture_open(DetileAvCapture *source, int fd, const char *name,
                                         const DetileCaptureRequest *request, const DetileLog *log)
{
    const DetileStatus status = detile_capture_open(&source->capture, fd, name, request, log);
    if (status < 0)
        return detile_av_error(status);
    source->packets =
        av_buffer_pool_init((size_t)detile_capture_info(source->capture)->layout.frame_bytes +
                                AV_INPUT_BUFFER_PADDING_SIZE,
                            NULL);
    return source->packets ? 0 : AVERROR(ENOMEM);
}

static inline void detile_av_capture_close(DetileAvCapture *source)
{
    detile_capture_close(source->capture);
    source->capture = NULL;
    av_buffer_pool_uninit(&source->packets);
}

/**
 * Fills in a new stream, all but its codec id. Time stamps are in microseconds. The frame rate
 * stays unset if the driver does not tell it. AV_PIX_FMT_NONE asks for the default format.
 */
static inline int detile_av_capture_describe(const DetileAvCapture *source, AVStream *stream,
                                             enum AVPixelFormat pix_fmt, const DetileLog *log)
{
    const DetileCaptureInfo *info = detile_capture_info(source->capture);
    const DetileVideoTags *tags = &info->tags;
    AVCodecParameters *par = stream->codecpar;
    DetileFormat format;
    const int ret = detile_av_output_format(&format, pix_fmt, info->layout.tiling, log);
    if (ret < 0)
        return ret;

    stream->time_base = av_make_q(1, AV_TIME_BASE);
    stream->duration = AV_NOPTS_VALUE;
    if (info->has_rate) {
        stream->avg_frame_rate = stream->r_frame_rate = av_make_q(tags->rate_num, tags->rate_den);
        par->bit_rate = av_rescale(8 * info->layout.frame_bytes, tags->rate_num, tags->rate_den);
    }
    stream->sample_aspect_ratio = av_make_q(tags->aspect_num, tags->aspect_den);

    par->codec_type = AVMEDIA_TYPE_VIDEO;
    par->width = info->layout.width;
    par->height = info->layout.height;
    par->format = detile_av_pix_fmt(format);
    par->sample_aspect_ratio = stream->sample_aspect_ratio;
    par->field_order =
        info->progressive ? AV_FIELD_PROGRESSIVE : detile_av_from_field_order(tags->field_order);
    detile_av_set_color(par, &info->color);
    return detile_av_set_extradata(&par->extradata, &par->extradata_size, &info->layout);
}

/** Fills a blank packet with the next frame. After AVERROR(EAGAIN), poll() the node. */
static inline int detile_av_capture_read(DetileAvCapture *source, AVPacket *packet)
{
    const int size = (int)detile_capture_info(source->capture)->layout.frame_bytes;
    AVBufferRef *buffer = av_buffer_pool_get(source->packets);
    DetileCaptureFrame frame;
    DetileStatus status;
    if (!buffer)
        return AVERROR(ENOMEM);
    status = detile_capture_read(source->capture, buffer->data, (size_t)size, &frame);
    if (status != DETILE_OK) {
        av_buffer_unref(&buffer);
        return detile_av_error(status);
    }
    memset(buffer->data + size, 0, AV_INPUT_BUFFER_PADDING_SIZE);
    source->index = frame.index;
    packet->buf = buffer;
    packet->data = buffer->data;
    packet->size = size;
    packet->pts = packet->dts = frame.time;
    packet->flags |= AV_PKT_FLAG_KEY;
    return 0;
}

/* NOLINTEND(modernize-*) */

#ifdef __cplusplus
}
#endif

#endif
