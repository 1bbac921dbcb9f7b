/*
 * Tiled video decoder
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <detile/avformat.h>

#include "libavutil/detile_compat.h"
#include "libavutil/pixdesc.h"

#include "avcodec.h"
#include "codec_internal.h"
#include "decode.h"
#include "internal.h"

typedef struct TiledVideoDecContext {
    const AVClass *class;
    char *tiling;
    DetileLayout request;
    int check;

    DetileLog log;
    DetileLayout layout; ///< has a tiling once it is complete
    DetileFormat format;
} TiledVideoDecContext;

typedef struct ThreadData {
    DetileJob job;
    const AVPacket *pkt;
} ThreadData;

/* The context's pixel format is the wish of the demuxer or the caller, if it is one of ours. */
static int use_layout(AVCodecContext *avctx, const DetileLayout *layout)
{
    TiledVideoDecContext *s = avctx->priv_data;
    const int is_ours       = detile_av_format(&s->format, avctx->pix_fmt, NULL) >= 0;
    const int ret = detile_av_output_format(&s->format, is_ours ? avctx->pix_fmt : AV_PIX_FMT_NONE,
                                            layout->tiling, &s->log);
    if (ret < 0)
        return ret;

    s->layout                  = *layout;
    avctx->pix_fmt             = detile_av_pix_fmt(s->format);
    avctx->bits_per_raw_sample = av_pix_fmt_desc_get(avctx->pix_fmt)->comp[0].depth;
    if (avctx->bits_per_raw_sample < layout->tiling->depth && !avctx->extradata_size)
        av_log(avctx, AV_LOG_WARNING, "10-bit video is cut to 8 bits, as pixel_format is %s.\n",
               detile_format_name(s->format));
    return 0;
}

static av_cold int tiledvideo_decode_init(AVCodecContext *avctx)
{
    TiledVideoDecContext *s = avctx->priv_data;
    DetileLayout layout     = { .width = avctx->width, .height = avctx->height };
    DetileStatus status;

    s->log = detile_av_log(avctx, DETILE_OPTIONS_FFMPEG);
    ff_detile_log_kernels(avctx);

    /* The ffmpeg tool gives the demuxer's options to the decoder too. The extradata has them
     * complete, so the decoder's own count only where there is none. */
    if (!avctx->extradata_size)
        return detile_av_error(detile_tiling_find(&s->request.tiling, s->tiling, &s->log));

    status = detile_layout_parse(&layout, (const char *)avctx->extradata, avctx->extradata_size,
                                 &s->log);
    if (status < 0 || detile_layout_complete(&layout, &s->log) < 0)
        return AVERROR_INVALIDDATA;
    return use_layout(avctx, &layout);
}

static int decode_slice(AVCodecContext *avctx, void *arg, int slice, int thread)
{
    const TiledVideoDecContext *s = avctx->priv_data;
    ThreadData *td                = arg;
    const DetileOptions options   = ff_detile_slice(&td->job, slice);

    return ff_detile_slice_done(&td->job, slice,
                                detile_untile(&td->job.picture, td->pkt->data, td->pkt->size,
                                              &s->layout, &options,
                                              ff_detile_slice_log(&td->job, slice)));
}

static int tiledvideo_decode_frame(AVCodecContext *avctx, AVFrame *frame, int *got_frame,
                                   AVPacket *pkt)
{
    TiledVideoDecContext *s = avctx->priv_data;
    ThreadData td           = { .pkt = pkt };
    int ret;

    if (!s->layout.tiling) {
        DetileLayout layout = s->request;

        layout.width    = avctx->width;
        layout.height   = avctx->height;
        layout.no_check = !s->check;
        ret = detile_av_error(detile_layout_from_frame(&layout, pkt->data, pkt->size, 0, &s->log));
        if (ret < 0 || (ret = use_layout(avctx, &layout)) < 0)
            return ret;
    }

    /* Side data can change the context's size, and the buffer must fit the layout. */
    if (avctx->width != s->layout.width || avctx->height != s->layout.height) {
        av_log(avctx, AV_LOG_ERROR, "The picture size cannot change.\n");
        return AVERROR_INVALIDDATA;
    }
    if ((ret = ff_get_buffer(avctx, frame, 0)) < 0)
        return ret;

    td.job = ff_detile_job(frame, s->format, avctx->thread_count, &s->log);
    avctx->execute2(avctx, decode_slice, &td, NULL, td.job.slices);
    if (td.job.status < 0)
        return detile_av_error(td.job.status);

    detile_av_mark_frame(frame, detile_av_field_order(avctx->field_order));
    *got_frame = 1;
    return pkt->size;
}

#define VD (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_DECODING_PARAM)
static const AVOption tiledvideo_options[] = {
    DETILE_TILING_OPTION(TiledVideoDecContext, "auto", VD),
    DETILE_GEOMETRY_OPTIONS(TiledVideoDecContext, VD),
    DETILE_CHECK_OPTION(TiledVideoDecContext, VD),
    { NULL },
};

static const AVClass tiledvideo_decoder_class = {
    .class_name = "tiledvideo decoder",
    .item_name  = av_default_item_name,
    .option     = tiledvideo_options,
    .version    = LIBAVUTIL_VERSION_INT,
};

/* Frame threads would hold a live picture back, and at their default number they were no faster. */
const FFCodec ff_tiledvideo_decoder = {
    .p.name         = "tiledvideo",
    .p.long_name    = NULL_IF_CONFIG_SMALL("Uncompressed 4:2:0 in a hardware tiling"),
    .p.type         = AVMEDIA_TYPE_VIDEO,
    .p.id           = AV_CODEC_ID_TILEDVIDEO,
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_SLICE_THREADS,
    .p.priv_class   = &tiledvideo_decoder_class,
    .p.wrapper_name = "libdetile",
    .priv_data_size = sizeof(TiledVideoDecContext),
    .init           = tiledvideo_decode_init,
    FF_CODEC_DECODE_CB(tiledvideo_decode_frame),
};
