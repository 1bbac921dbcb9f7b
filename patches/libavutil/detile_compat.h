/*
 * libdetile's components: what they share, and what differs between FFmpeg releases
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVUTIL_DETILE_COMPAT_H
#define AVUTIL_DETILE_COMPAT_H

#include <detile/avutil.h>

#include "libavutil/opt.h"
#include "libavutil/version.h"

/*
 * libavutil's version dates a tree, also between releases: 57.28 is FFmpeg 5.1, 58.2 is 6.0, 58.29
 * is 6.1, 59.8 is 7.0, 59.39 is 7.1, 60.8 is 8.0, 60.26 is 8.1 and 61.1 is 9.0.
 */
#define DETILE_SINCE(major, minor) (LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(major, minor, 0))

#define DETILE_FFMPEG_SINCE_7 DETILE_SINCE(59, 0)

/* The demuxer's and the filter's struct, and the prefix of their public fields. */
#if DETILE_FFMPEG_SINCE_7
#define DetileInputFormat            FFInputFormat
#define DETILE_DEMUXER_PUBLIC(field) p.field
#define DETILE_DEMUXER_INIT_CLEANUP  FF_INFMT_FLAG_INIT_CLEANUP
#else
#define DetileInputFormat            AVInputFormat
#define DETILE_DEMUXER_PUBLIC(field) field
#define DETILE_DEMUXER_INIT_CLEANUP  FF_FMT_INIT_CLEANUP
#endif

#if DETILE_SINCE(59, 56)
#define DetileFilter                FFFilter
#define DETILE_FILTER_PUBLIC(field) p.field
#else
#define DetileFilter                AVFilter
#define DETILE_FILTER_PUBLIC(field) field
#endif

/* Whether mpeg.c makes ivtv_vbi streams by itself. */
#define DETILE_HAS_IVTV_VBI_CODEC DETILE_SINCE(59, 57)

/* Whether v4l2.c takes multi-planar nodes by itself. */
#define DETILE_V4L2_HAS_MPLANE DETILE_SINCE(59, 28)

/* Whether links negotiate a colour range and matrix as well as a pixel format. */
#define DETILE_LINKS_HAVE_COLOR DETILE_SINCE(58, 37)

#if DETILE_SINCE(58, 0)
#define DETILE_ENCODER_KEEPS_OPAQUE AV_CODEC_CAP_ENCODER_REORDERED_OPAQUE
#else
#define DETILE_ENCODER_KEEPS_OPAQUE 0
#endif

#if DETILE_SINCE(60, 0)
#define DETILE_CODEC_PIX_FMTS(array) CODEC_PIXFMTS_ARRAY(array)
#else
#define DETILE_CODEC_PIX_FMTS(array) .p.pix_fmts = (array)
#endif

/* The options of a context that has `char *tiling` and `DetileLayout request`. */
// clang-format off
#define DETILE_TILING_OPTION(Context, default_name, flags) \
    { "tiling", "set the tiling: " DETILE_TILING_NAMES, offsetof(Context, tiling), \
      AV_OPT_TYPE_STRING, { .str = (default_name) }, 0, 0, (flags) }

#define DETILE_GEOMETRY_OPTION(Context, name, help, flags) \
    { #name, help " (0: as the tiling's producers have it)", offsetof(Context, request.name), \
      AV_OPT_TYPE_INT64, { .i64 = 0 }, 0, DETILE_MAX_FRAME_BYTES, (flags) }

#define DETILE_CHECK_OPTION(Context, flags) \
    { "check", "look at the picture, to check and measure the layout", offsetof(Context, check), \
      AV_OPT_TYPE_BOOL, { .i64 = 1 }, 0, 1, (flags) }

#define DETILE_GEOMETRY_OPTIONS(Context, flags) \
    { "padding", "name the producer's rule by which buffers are padded", \
      offsetof(Context, request.padding), AV_OPT_TYPE_STRING, { .str = NULL }, 0, 0, (flags) }, \
    DETILE_GEOMETRY_OPTION(Context, stride, "set the bytes per picture row in the buffer", flags), \
    DETILE_GEOMETRY_OPTION(Context, buffer_height, "set the luma rows in the buffer", flags), \
    DETILE_GEOMETRY_OPTION(Context, column_height, "set the lines in a column or block", flags), \
    DETILE_GEOMETRY_OPTION(Context, chroma_offset, "set the byte at which chroma starts", flags), \
    DETILE_GEOMETRY_OPTION(Context, frame_bytes, "set the bytes from frame to frame", flags)
// clang-format on

/* One frame's conversion, for slice threads to share. */
typedef struct DetileJob {
    DetilePicture picture;
    int height;
    int slices;
    int owns_padding;
    const DetileLog *log;
    DetileStatus status;
} DetileJob;

/* Whether a frame has only padding after its rows. A player's buffer, or the pad filter's, can
 * instead be a window on a larger picture. */
static inline int ff_detile_owns_padding(const AVFrame *frame, DetileFormat format)
{
    DetilePicture padded = { 0 };

    detile_picture_packed(&padded, format, FFALIGN(frame->width, 128), frame->height, NULL);
    for (int i = 0; i < 3 && frame->data[i]; i++) {
        const AVBufferRef *buffer = av_frame_get_plane_buffer((AVFrame *)frame, i);
        const int64_t rows        = i ? AV_CEIL_RSHIFT(frame->height, 1) : frame->height;

        if (!buffer || frame->linesize[i] > padded.stride[i] ||
            frame->linesize[i] * rows > buffer->data + buffer->size - frame->data[i])
            return 0;
    }
    return 1;
}

static inline DetileJob ff_detile_job(const AVFrame *frame, DetileFormat format, int threads,
                                      const DetileLog *log)
{
    return (DetileJob){
        .picture      = detile_av_picture(frame, format),
        .height       = frame->height,
        .slices       = detile_slice_count(frame->width, frame->height, threads),
        .owns_padding = ff_detile_owns_padding(frame, format),
        .log          = log,
    };
}

static inline DetileOptions ff_detile_slice(const DetileJob *job, int slice)
{
    DetileOptions options = { .max_cpu = detile_av_max_cpu(), .owns_padding = job->owns_padding };
    detile_slice_select(&options, job->height, slice, job->slices);
    return options;
}

/* Slices all pass or all fail the same checks, so the first speaks for the frame. */
static inline const DetileLog *ff_detile_slice_log(const DetileJob *job, int slice)
{
    return slice == 0 ? job->log : NULL;
}

static inline int ff_detile_slice_done(DetileJob *job, int slice, DetileStatus status)
{
    if (slice == 0)
        job->status = status;
    return 0;
}

static inline void ff_detile_log_kernels(void *avcl)
{
    av_log(avcl, AV_LOG_VERBOSE, "libdetile %s, %s kernels\n", detile_version(),
           detile_cpu_name(detile_cpu_level(detile_av_max_cpu())));
}

#endif /* AVUTIL_DETILE_COMPAT_H */
