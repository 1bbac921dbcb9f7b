/*
 * Tiled video encoder
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <detile/avformat.h>

#include "libavutil/detile_compat.h"

#include "avcodec.h"
#include "codec_internal.h"
#include "encode.h"

typedef struct TiledVideoEncContext {
    const AVClass *class;
    char *tiling;
    DetileLayout request;

    DetileLog log;
    DetileLayout layout;
    DetileFormat format;
} TiledVideoEncContext;

typedef struct ThreadData {
    DetileJob job;
    AVPacket *pkt;
} ThreadData;

static av_cold int tiledvideo_encode_init(AVCodecContext *avctx)
{
    TiledVideoEncContext *s = avctx->priv_data;
    const AVRational rate   = avctx->framerate.num > 0 && avctx->framerate.den > 0
                                  ? avctx->framerate
                                  : av_inv_q(avctx->time_base);
    int ret;

    s->log           = detile_av_log(avctx, DETILE_OPTIONS_FFMPEG);
    s->layout        = s->request;
    s->layout.width  = avctx->width;
    s->layout.height = avctx->height;

    if (s->tiling &&
        (ret = detile_av_error(detile_tiling_find(&s->layout.tiling, s->tiling, &s->log))) < 0)
        return ret;
    if (!s->layout.tiling) {
        av_log(avctx, AV_LOG_ERROR, "Give -tiling, as one of " DETILE_TILING_NAMES ".\n");
        return AVERROR(EINVAL);
    }
    if ((ret = detile_av_error(detile_layout_complete(&s->layout, &s->log))) < 0 ||
        (ret = detile_av_format(&s->format, avctx->pix_fmt, &s->log)) < 0)
        return ret;

    avctx->bit_rate = av_rescale(8 * s->layout.frame_bytes, rate.num, rate.den);
    return detile_av_set_extradata(&avctx->extradata, &avctx->extradata_size, &s->layout);
}

static int encode_slice(AVCodecContext *avctx, void *arg, int slice, int thread)
{
    const TiledVideoEncContext *s = avctx->priv_data;
    ThreadData *td                = arg;
    DetileOptions options         = ff_detile_slice(&td->job, slice);

    options.stores = DETILE_STORES_CACHED; /* the muxer reads the packet next */
    return ff_detile_slice_done(&td->job, slice,
                                detile_tile(td->pkt->data, td->pkt->size, &td->job.picture,
                                            &s->layout, &options,
                                            ff_detile_slice_log(&td->job, slice)));
}

static int tiledvideo_encode_frame(AVCodecContext *avctx, AVPacket *pkt, const AVFrame *frame,
                                   int *got_packet)
{
    TiledVideoEncContext *s = avctx->priv_data;
    ThreadData td = { ff_detile_job(frame, s->format, avctx->thread_count, &s->log), pkt };
    int ret;

    if (frame->width != s->layout.width || frame->height != s->layout.height ||
        frame->format != avctx->pix_fmt) {
        av_log(avctx, AV_LOG_ERROR, "The picture size and format cannot change.\n");
        return AVERROR(EINVAL);
    }
    if ((ret = ff_get_encode_buffer(avctx, pkt, s->layout.frame_bytes, 0)) < 0)
        return ret;

    avctx->execute2(avctx, encode_slice, &td, NULL, td.job.slices);
    if (td.job.status < 0)
        return detile_av_error(td.job.status);

    *got_packet = 1;
    return 0;
}

#define VE (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_ENCODING_PARAM)
static const AVOption tiledvideo_options[] = {
    DETILE_TILING_OPTION(TiledVideoEncContext, NULL, VE),
    DETILE_GEOMETRY_OPTIONS(TiledVideoEncContext, VE),
    { NULL },
};

static const AVClass tiledvideo_encoder_class = {
    .class_name = "tiledvideo encoder",
    .item_name  = av_default_item_name,
    .option     = tiledvideo_options,
    .version    = LIBAVUTIL_VERSION_INT,
};

static const enum AVPixelFormat tiledvideo_pix_fmts[] = {
    AV_PIX_FMT_YUV420P, AV_PIX_FMT_NV12, AV_PIX_FMT_YUV420P10LE, AV_PIX_FMT_P010LE, AV_PIX_FMT_NONE,
};

const FFCodec ff_tiledvideo_encoder = {
    .p.name         = "tiledvideo",
    .p.long_name    = NULL_IF_CONFIG_SMALL("Uncompressed 4:2:0 in a hardware tiling"),
    .p.type         = AVMEDIA_TYPE_VIDEO,
    .p.id           = AV_CODEC_ID_TILEDVIDEO,
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_SLICE_THREADS | DETILE_ENCODER_KEEPS_OPAQUE,
    .p.priv_class   = &tiledvideo_encoder_class,
    .p.wrapper_name = "libdetile",
    .priv_data_size = sizeof(TiledVideoEncContext),
    .init           = tiledvideo_encode_init,
    FF_CODEC_ENCODE_CB(tiledvideo_encode_frame),
    DETILE_CODEC_PIX_FMTS(tiledvideo_pix_fmts),
};
