/*
 * Untile frames that came from a capture card or a hardware decoder
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/detile_compat.h"
#include "libavutil/pixdesc.h"

#include "avfilter.h"
#include "filters.h"
#include "formats.h"
#include "video.h"
#if __has_include("internal.h") /* until FFmpeg 7.0 */
#include "internal.h"
#endif

typedef struct DetileContext {
    const AVClass *class;
    char *tiling;
    DetileLayout request;
    int check;
    enum AVPixelFormat wanted_format;

    DetileLog log;
    DetileFormat format;
    DetileLayout layout;
    int asked_formats;
    int has_layout;
    size_t examined; ///< flat frames waiting on the input link, until has_layout
    DetileChecker *checker;
    DetileDrmCache *mappings;
    int warned_depth;
    uint8_t *spare;
    unsigned spare_size;
} DetileContext;

typedef struct ThreadData {
    DetileJob job;
    DetileMapping *mapping; ///< for drm_prime, or else:
    const uint8_t *bytes;
    int size;
} ThreadData;

static av_cold int init(AVFilterContext *ctx)
{
    DetileContext *s = ctx->priv;
    int ret;

    s->log              = detile_av_log(ctx, DETILE_OPTIONS_KEY_VALUE);
    s->request.no_check = !s->check;
    if ((ret = detile_av_error(detile_tiling_find(&s->request.tiling, s->tiling, &s->log))) < 0 ||
        (ret = detile_av_error(detile_drm_cache_open(&s->mappings, &s->log))) < 0)
        return ret;
    return detile_av_output_format(&s->format, s->wanted_format, s->request.tiling, &s->log);
}

static av_cold void uninit(AVFilterContext *ctx)
{
    DetileContext *s = ctx->priv;

    detile_checker_close(s->checker);
    detile_drm_cache_close(s->mappings);
    av_freep(&s->spare);
}

static int offers(const AVFilterFormats *list, int value)
{
    for (unsigned i = 0; list && i < list->nb_formats; i++) {
        if (list->formats[i] == value)
            return 1;
    }
    return !list;
}

#if DETILE_LINKS_HAVE_COLOR
/*
 * By default input and output share one list of ranges, and one of matrices. A later filter's wish
 * for another range would then put a scaler before this one, to "convert" the tiled bytes. So the
 * input takes any, and the output has what the source offers.
 */
static int pass_on(AVFilterFormats *any, AVFilterFormats **in, AVFilterFormats **out,
                   const AVFilterFormats *offered, int may_be_gray, int unspecified)
{
    AVFilterFormats *copy = NULL;
    int ret               = ff_formats_ref(any, in);

    if (ret < 0)
        return ret;
    if (may_be_gray)
        return ff_formats_ref(ff_make_formats_list_singleton(unspecified), out);
    for (unsigned i = 0; offered && i < offered->nb_formats; i++) {
        if ((ret = ff_add_format(&copy, offered->formats[i])) < 0)
            return ret;
    }
    return ff_formats_ref(copy ? copy : any, out);
}

static int query_colors(AVFilterLink *in, AVFilterLink *out)
{
    const int gray = offers(in->incfg.formats, AV_PIX_FMT_GRAY8);
    const int ret =
        pass_on(ff_all_color_ranges(), &in->outcfg.color_ranges, &out->incfg.color_ranges,
                in->incfg.color_ranges, gray, AVCOL_RANGE_UNSPECIFIED);

    if (ret < 0)
        return ret;
    return pass_on(ff_all_color_spaces(), &in->outcfg.color_spaces, &out->incfg.color_spaces,
                   in->incfg.color_spaces, gray, AVCOL_SPC_UNSPECIFIED);
}
#else
static int query_colors(AVFilterLink *in, AVFilterLink *out)
{
    return 0;
}
#endif

static int query_formats(AVFilterContext *ctx)
{
    static const int inputs[] = { AV_PIX_FMT_NV12, AV_PIX_FMT_YUV420P, AV_PIX_FMT_GRAY8,
                                  AV_PIX_FMT_DRM_PRIME, AV_PIX_FMT_NONE };
    DetileContext *s          = ctx->priv;
    AVFilterLink *inlink      = ctx->inputs[0];
    AVFilterLink *outlink     = ctx->outputs[0];
    AVFilterFormats *formats  = NULL;
    int ret;

    /* Let the links before this one settle first, to see what they offer. */
    if (!s->asked_formats++)
        return AVERROR(EAGAIN);

    for (const int *input = inputs; *input != AV_PIX_FMT_NONE; input++) {
        if (offers(inlink->incfg.formats, *input) && (ret = ff_add_format(&formats, *input)) < 0)
            return ret;
    }
    if (!formats) {
        av_log(ctx, AV_LOG_ERROR,
               "The input must be gray, nv12, yuv420p or drm_prime: converting it would destroy "
               "the tiles. Read the file with one of those as its -pix_fmt.\n");
        return AVERROR(EINVAL);
    }
    if ((ret = ff_formats_ref(formats, &inlink->outcfg.formats)) < 0 ||
        (ret = ff_formats_ref(ff_make_formats_list_singleton(detile_av_pix_fmt(s->format)),
                              &outlink->incfg.formats)) < 0)
        return ret;
    return query_colors(inlink, outlink);
}

static int config_output(AVFilterLink *outlink)
{
    AVFilterContext *ctx       = outlink->src;
    DetileContext *s           = ctx->priv;
    const AVFilterLink *inlink = ctx->inputs[0];
    int size;

    detile_drm_cache_clear(s->mappings);
    detile_checker_close(s->checker);
    s->checker = NULL;
    s->layout  = s->request;
    if (!s->layout.width) {
        s->layout.width  = inlink->w;
        s->layout.height = inlink->h;
    }
    outlink->w    = s->layout.width;
    outlink->h    = s->layout.height;
    s->examined   = 0;
    s->has_layout = inlink->format == AV_PIX_FMT_DRM_PRIME;
    ff_detile_log_kernels(ctx);
    if (s->has_layout)
        return 0;

    size = av_image_get_buffer_size(inlink->format, inlink->w, inlink->h, 1);
    return size < 0 ? size : detile_av_error(detile_layout_check(&s->layout, size, &s->log));
}

/* Looks at the frames on the input link, and leaves them there while they are flat. */
static int find_layout(AVFilterContext *ctx)
{
    DetileContext *s     = ctx->priv;
    AVFilterLink *inlink = ctx->inputs[0];
    const size_t queued  = ff_inlink_queued_frames(inlink);
    const int ended      = ff_outlink_get_status(inlink);

    if (ended && queued && s->examined == queued)
        s->examined--;
    while (!s->has_layout && s->examined < queued) {
        const uint8_t *bytes;
        const AVFrame *frame = ff_inlink_peek_frame(inlink, s->examined++);
        const int size       = detile_av_carrier_bytes(&bytes, frame, &s->spare, &s->spare_size);
        const int can_wait =
            (s->examined < queued || !ended) && detile_av_can_wait(s->examined, size);
        DetileStatus status;

        if (size < 0)
            return size;
        status = detile_layout_from_frame(&s->layout, bytes, size, can_wait, &s->log);
        if (status == DETILE_OK)
            status = detile_checker_open(&s->checker, &s->request, &s->layout, &s->log);
        if (status < 0)
            return detile_av_error(status);
        s->has_layout = status == DETILE_OK;
    }
    return 0;
}

static int untile_slice(AVFilterContext *ctx, void *arg, int slice, int slices)
{
    const DetileContext *s      = ctx->priv;
    ThreadData *td              = arg;
    const DetileOptions options = ff_detile_slice(&td->job, slice);
    const DetileLog *log        = ff_detile_slice_log(&td->job, slice);
    const DetilePicture *to     = &td->job.picture;

    return ff_detile_slice_done(
        &td->job, slice,
        td->mapping ? detile_drm_untile(to, td->mapping, &options, log)
                    : detile_untile(to, td->bytes, td->size, &s->layout, &options, log));
}

static int untile(AVFilterContext *ctx, AVFrame *out, const AVFrame *in)
{
    DetileContext *s = ctx->priv;
    ThreadData td    = { ff_detile_job(out, s->format, ff_filter_get_nb_threads(ctx), &s->log) };
    int ret, depth;

    if (in->format == AV_PIX_FMT_DRM_PRIME)
        ret = detile_av_drm_open(&td.mapping, s->mappings, in, &s->layout, &s->log);
    else
        ret = td.size = detile_av_carrier_bytes(&td.bytes, in, &s->spare, &s->spare_size);
    if (ret < 0)
        return ret;

    if (!td.mapping)
        detile_checker_see(s->checker, td.bytes, td.size);

    depth = td.mapping ? detile_drm_depth(td.mapping) : s->layout.tiling->depth;
    if (s->wanted_format == AV_PIX_FMT_NONE && s->format != detile_format_for_depth(depth) &&
        depth > 8 && !s->warned_depth) {
        av_log(ctx, AV_LOG_WARNING,
               "The input has 10 bits and is cut to 8. Give format=yuv420p10le to keep them, or "
               "format=yuv420p to say that this is meant.\n");
        s->warned_depth = 1;
    }

    ff_filter_execute(ctx, untile_slice, &td, NULL, td.job.slices);
    detile_drm_unmap(td.mapping);
    return td.job.status < 0 ? detile_av_error(td.job.status) : detile_av_copy_props(out, in);
}

static int filter_frame(AVFilterContext *ctx, AVFrame *in)
{
    AVFilterLink *outlink = ctx->outputs[0];
    AVFrame *out          = ff_get_video_buffer(outlink, outlink->w, outlink->h);
    const int ret         = out ? untile(ctx, out, in) : AVERROR(ENOMEM);

    av_frame_free(&in);
    if (ret < 0) {
        av_frame_free(&out);
        return ret;
    }
    return ff_filter_frame(outlink, out);
}

static int activate(AVFilterContext *ctx)
{
    const DetileContext *s = ctx->priv;
    AVFilterLink *inlink   = ctx->inputs[0];
    AVFilterLink *outlink  = ctx->outputs[0];
    AVFrame *in;
    int ret;

    /* A mapping pins the decoder's memory, and the graph may live on after this stream. */
    if (ff_outlink_get_status(outlink) ||
        (ff_outlink_get_status(inlink) && !ff_inlink_queued_frames(inlink)))
        detile_drm_cache_clear(s->mappings);

    FF_FILTER_FORWARD_STATUS_BACK(outlink, inlink);

    if (!s->has_layout && (ret = find_layout(ctx)) < 0)
        return ret;
    if (s->has_layout && (ret = ff_inlink_consume_frame(inlink, &in)) != 0) {
        ff_filter_set_ready(ctx, 100);
        return ret < 0 ? ret : filter_frame(ctx, in);
    }

    FF_FILTER_FORWARD_STATUS(inlink, outlink);
    FF_FILTER_FORWARD_WANTED(outlink, inlink);
    return FFERROR_NOT_READY;
}

#define OFFSET(x) offsetof(DetileContext, x)
#define FLAGS     (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_FILTERING_PARAM)
// clang-format off
static const AVOption detile_options[] = {
    DETILE_TILING_OPTION(DetileContext, "auto", FLAGS),
    { "size", "set the picture size (default: the input's)", OFFSET(request.width),
      AV_OPT_TYPE_IMAGE_SIZE, { .str = NULL }, 0, 0, FLAGS },
    { "format", "set the output format: yuv420p, nv12, yuv420p10le or p010le",
      OFFSET(wanted_format), AV_OPT_TYPE_PIXEL_FMT, { .i64 = AV_PIX_FMT_NONE }, -1, INT_MAX, FLAGS },
    DETILE_GEOMETRY_OPTIONS(DetileContext, FLAGS),
    DETILE_CHECK_OPTION(DetileContext, FLAGS),
    { NULL },
};

AVFILTER_DEFINE_CLASS(detile);

static const AVFilterPad detile_inputs[] = {
    { .name = "default", .type = AVMEDIA_TYPE_VIDEO },
};

static const AVFilterPad detile_outputs[] = {
    { .name = "default", .type = AVMEDIA_TYPE_VIDEO, .config_props = config_output },
};

#define PUBLIC DETILE_FILTER_PUBLIC
const DetileFilter ff_vf_detile = {
    .PUBLIC(name)        = "detile",
    .PUBLIC(description) = NULL_IF_CONFIG_SMALL("Convert a hardware tiling to a normal picture."),
    .PUBLIC(priv_class)  = &detile_class,
    .PUBLIC(flags)       = AVFILTER_FLAG_SLICE_THREADS,
    .priv_size           = sizeof(DetileContext),
    .flags_internal      = FF_FILTER_FLAG_HWFRAME_AWARE,
    .init                = init,
    .uninit              = uninit,
    .activate            = activate,
    FILTER_INPUTS(detile_inputs),
    FILTER_OUTPUTS(detile_outputs),
    FILTER_QUERY_FUNC(query_formats),
};
// clang-format on
