/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Between libdetile and libavutil's public types.
 *
 * It is all inline, so it compiles against whichever FFmpeg includes it: the components inside a
 * patched FFmpeg and libdetile-av share it. It is meant for those alone, and leaves what it can to
 * <detile/host.h>. Functions that return int give an AVERROR code, unless they answer a question.
 */
#ifndef DETILE_AVUTIL_H
#define DETILE_AVUTIL_H

#include <detile/drm.h>
#include <detile/host.h>

#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <libavutil/cpu.h>
#include <libavutil/frame.h>
#include <libavutil/hwcontext.h>
#include <libavutil/hwcontext_drm.h>
#include <libavutil/imgutils.h>
#include <libavutil/log.h>
#include <libavutil/mem.h>
#include <libavutil/pixdesc.h>

/* NOLINTBEGIN(modernize-*): this is C. */

static inline void detile_av_write_log(void *avcl, DetileLogLevel level, const char *message)
{
    static const int levels[] = {AV_LOG_ERROR, AV_LOG_WARNING, AV_LOG_INFO, AV_LOG_VERBOSE};
    const int is_known = (size_t)level < sizeof levels / sizeof *levels;
    av_log(avcl, is_known ? levels[level] : AV_LOG_DEBUG, "%s\n", message);
}

/** A log that writes to av_log() for `avcl`, which may be NULL. */
static inline DetileLog detile_av_log(void *avcl, DetileOptionStyle style)
{
    const DetileLog log = {detile_av_write_log, avcl, style};
    return log;
}

static inline int detile_av_error(DetileStatus status)
{
    switch (status) {
    case DETILE_OK:
        return 0;
    case DETILE_END:
        return AVERROR_EOF;
    case DETILE_AGAIN:
        return AVERROR(EAGAIN);
    case DETILE_ERROR_ARGUMENT:
        return AVERROR(EINVAL);
    case DETILE_ERROR_DATA:
    case DETILE_ERROR_UNDECIDED:
        return AVERROR_INVALIDDATA;
    case DETILE_ERROR_UNSUPPORTED:
        return AVERROR(ENOSYS);
    case DETILE_ERROR_MEMORY:
        return AVERROR(ENOMEM);
    case DETILE_ERROR_IO:
        return AVERROR(EIO);
    case DETILE_ERROR_INTERRUPTED:
        return AVERROR_EXIT;
    default:
        return AVERROR_EXTERNAL;
    }
}

/** Logs `message` as the cause of a failure, and returns `error`. */
static inline int detile_av_fail(const DetileLog *log, int error, const char *message)
{
    if (log && log->write)
        log->write(log->opaque, DETILE_LOG_ERROR, message);
    return error;
}

/** The cap that FFmpeg's CPU flags (-cpuflags, av_force_cpu_flags()) stand for. */
static inline DetileCpu detile_av_max_cpu(void)
{
    const int flags = av_get_cpu_flags();
#if defined(__x86_64__)
    if (flags & AV_CPU_FLAG_AVX2)
        return flags & AV_CPU_FLAG_AVX512 ? DETILE_CPU_AVX512 : DETILE_CPU_AVX2;
    if (flags & AV_CPU_FLAG_SSSE3)
        return DETILE_CPU_SSSE3;
    return flags & (AV_CPU_FLAG_SSE2 | AV_CPU_FLAG_SSE2SLOW) ? DETILE_CPU_SSE2 : DETILE_CPU_SCALAR;
#else
    return flags & AV_CPU_FLAG_NEON ? DETILE_CPU_NEON : DETILE_CPU_SCALAR;
#endif
}

static inline enum AVPixelFormat detile_av_pix_fmt(DetileFormat format)
{
    static const enum AVPixelFormat formats[] = {AV_PIX_FMT_YUV420P, AV_PIX_FMT_NV12,
                                                 AV_PIX_FMT_YUV420P10LE, AV_PIX_FMT_P010LE};
    return (size_t)format < sizeof formats / sizeof *formats ? formats[format] : AV_PIX_FMT_NONE;
}

static inline int detile_av_format(DetileFormat *format, enum AVPixelFormat pix_fmt,
                                   const DetileLog *log)
{
    for (int i = DETILE_FORMAT_YUV420P; i <= DETILE_FORMAT_P010LE; i++) {
        if (detile_av_pix_fmt((DetileFormat)i) == pix_fmt) {
            *format = (DetileFormat)i;
            return 0;
        }
    }
    return detile_av_fail(log, AVERROR(EINVAL),
                          "the pixel format must be yuv420p, nv12, yuv420p10le or p010le");
}

/** detile_host_output_format(), where AV_PIX_FMT_NONE asks for the default. */
static inline int detile_av_output_format(DetileFormat *format, enum AVPixelFormat wanted,
                                          const DetileTiling *tiling, const DetileLog *log)
{
    DetileFormat named = DETILE_FORMAT_YUV420P;
    const int is_named = wanted != AV_PIX_FMT_NONE;
    const int ret = is_named ? detile_av_format(&named, wanted, log) : 0;
    if (ret < 0)
        return ret;
    return detile_av_error(
        detile_host_output_format(format, is_named ? &named : NULL, tiling, log));
}

static inline DetilePicture detile_av_picture(const AVFrame *frame, DetileFormat format)
{
    const DetilePicture picture = {format,
                                   {frame->data[0], frame->data[1], frame->data[2]},
                                   {frame->linesize[0], frame->linesize[1], frame->linesize[2]}};
    return picture;
}

/** Marks a frame as the intra picture that it is, with its fields in the order given. */
static inline void detile_av_mark_frame(AVFrame *frame, DetileFieldOrder fields)
{
    const int is_interlaced =
        fields == DETILE_FIELDS_TOP_FIRST || fields == DETILE_FIELDS_BOTTOM_FIRST;
    frame->pict_type = AV_PICTURE_TYPE_I;
#ifdef AV_FRAME_FLAG_KEY
    frame->flags |= AV_FRAME_FLAG_KEY;
    frame->flags |= is_interlaced ? AV_FRAME_FLAG_INTERLACED : 0;
    frame->flags |= fields == DETILE_FIELDS_TOP_FIRST ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0;
#else
    frame->key_frame = 1;
    frame->interlaced_frame = is_interlaced;
    frame->top_field_first = fields == DETILE_FIELDS_TOP_FIRST;
#endif
}

static inline DetileCarrier detile_av_carrier(int pix_fmt)
{
    return detile_host_carrier(av_get_pix_fmt_name((enum AVPixelFormat)pix_fmt));
}

/** A carrier is a frame whose bytes, without line padding, are a tiled buffer. */
static inline int detile_av_is_carrier(int pix_fmt)
{
    return detile_av_carrier(pix_fmt) != DETILE_CARRIER_NONE;
}

/**
 * Points `bytes` at a carrier's bytes, and returns their number. They are the frame's own if it
 * has no padding, and otherwise a copy in `*spare`, which av_fast_malloc() manages.
 */
static inline int detile_av_carrier_bytes(const uint8_t **bytes, const AVFrame *carrier,
                                          uint8_t **spare, unsigned *spare_size)
{
    const enum AVPixelFormat format = (enum AVPixelFormat)carrier->format;
    uint8_t *packed[4];
    int linesize[4];
    int is_packed = 1;
    const int size = av_image_fill_arrays(packed, linesize, carrier->data[0], format,
                                          carrier->width, carrier->height, 1);
    if (size < 0)
        return size;
    for (int i = 0; i < 3 && linesize[i]; i++)
        is_packed &= carrier->data[i] == packed[i] && carrier->linesize[i] == linesize[i];
    *bytes = carrier->data[0];
    if (is_packed)
        return size;

    av_fast_malloc(spare, spare_size, (size_t)size);
    if (!*spare)
        return AVERROR(ENOMEM);
    *bytes = *spare;
    return av_image_copy_to_buffer(*spare, size, (const uint8_t *const *)carrier->data,
                                   carrier->linesize, format, carrier->width, carrier->height, 1);
}

/** Whether a filter that holds `frames` flat carriers of `size` bytes may wait for one more. */
static inline int detile_av_can_wait(size_t frames, int size)
{
    return detile_host_can_wait(frames, size > 0 ? (size_t)size : 0);
}

/** Gives an untiled frame the time stamps and properties of the frame that carried it. */
static inline int detile_av_copy_props(AVFrame *to, const AVFrame *carrier)
{
    const int ret = av_frame_copy_props(to, carrier);
    if (detile_av_carrier(carrier->format) == DETILE_CARRIER_BYTES) {
        to->color_range = AVCOL_RANGE_UNSPECIFIED;
        to->colorspace = AVCOL_SPC_UNSPECIFIED;
    }
    if (carrier->format == AV_PIX_FMT_DRM_PRIME) {
        /* The picture is the frame's top left part, so that much of the crop is done. */
        to->crop_right -= FFMIN(to->crop_right, (size_t)(carrier->width - to->width));
        to->crop_bottom -= FFMIN(to->crop_bottom, (size_t)(carrier->height - to->height));
    } else if (to->width != carrier->width || to->height != carrier->height) {
        to->crop_top = to->crop_bottom = to->crop_left = to->crop_right = 0;
    }
    return ret;
}

/** The DRM format of a whole frame, which some exporters describe as a layer for each plane. */
static inline uint32_t detile_av_drm_format(const AVDRMFrameDescriptor *descriptor)
{
    return detile_host_drm_format(descriptor->layers[0].format, descriptor->nb_layers);
}

/** detile_drm_map_cached() for the top left part of a drm_prime frame, of the request's size. */
static inline int detile_av_drm_open(DetileMapping **mapping, DetileDrmCache *cache,
                                     const AVFrame *frame, const DetileLayout *request,
                                     const DetileLog *log)
{
    const AVHWFramesContext *pool =
        frame->hw_frames_ctx ? (const AVHWFramesContext *)frame->hw_frames_ctx->data : NULL;
    const AVDRMFrameDescriptor *from = (const AVDRMFrameDescriptor *)frame->data[0];
    const char *pixel_format = NULL;
    uint32_t layers[AV_DRM_MAX_PLANES];
    DetileDrmFrame to;
    DetileStatus status;
    if (!from || from->nb_layers < 1 || from->nb_layers > AV_DRM_MAX_PLANES)
        return detile_av_fail(log, AVERROR_INVALIDDATA, "the DRM frame has no valid descriptor");
    if (request->width > frame->width || request->height > frame->height)
        return detile_av_fail(log, AVERROR(EINVAL), "size is larger than the DRM frame");
    if (frame->crop_left >= (size_t)request->width || frame->crop_top >= (size_t)request->height)
        return detile_av_fail(log, AVERROR(EINVAL), "size has only what the DRM frame crops off");

    memset(&to, 0, sizeof to);
    to.width = request->width;
    to.height = request->height;
    to.object_count = from->nb_objects;
    for (int i = 0; i < from->nb_objects && i < DETILE_DRM_MAX_PLANES; i++) {
        to.objects[i].fd = from->objects[i].fd;
        to.objects[i].size = from->objects[i].size;
        to.objects[i].modifier = from->objects[i].format_modifier;
    }
    for (int i = 0; i < from->nb_layers; i++) {
        layers[i] = from->layers[i].format;
        for (int j = 0; j < from->layers[i].nb_planes; j++, to.plane_count++) {
            if (to.plane_count == DETILE_DRM_MAX_PLANES)
                return detile_av_fail(log, AVERROR_INVALIDDATA,
                                      "the DRM frame has too many planes");
            to.planes[to.plane_count].object = from->layers[i].planes[j].object_index;
            to.planes[to.plane_count].offset = from->layers[i].planes[j].offset;
            to.planes[to.plane_count].pitch = from->layers[i].planes[j].pitch;
        }
    }
    if (pool && from->nb_layers > 1)
        pixel_format = av_get_pix_fmt_name(pool->sw_format);
    status = detile_host_drm_frame(&to, layers, from->nb_layers, pixel_format, request, log);
    return detile_av_error(status < 0 ? status
                                      : detile_drm_map_cached(mapping, cache, pool, &to, log));
}

static inline int detile_av_drm_map_cached(DetileMapping **mapping, DetileDrmCache *cache,
                                           const AVFrame *frame, int width, int height,
                                           const DetileLog *log)
{
    DetileLayout request;
    memset(&request, 0, sizeof request);
    request.width = width;
    request.height = height;
    return detile_av_drm_open(mapping, cache, frame, &request, log);
}

static inline int detile_av_drm_map(DetileMapping **mapping, const AVFrame *frame, int width,
                                    int height, const DetileLog *log)
{
    return detile_av_drm_map_cached(mapping, NULL, frame, width, height, log);
}

/* NOLINTEND(modernize-*) */

#ifdef __cplusplus
}
#endif

#endif
