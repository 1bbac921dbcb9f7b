/*
 * Raw tiled video demuxer
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <detile/avformat.h>
#include <detile/file.h>

#include "libavutil/avstring.h"
#include "libavutil/detile_compat.h"
#include "libavutil/parseutils.h"

#include "avformat.h"
#include "demux.h"
#include "internal.h"

typedef struct TiledVideoDemuxContext {
    const AVClass *class;
    char *tiling; ///< if unset, the extension names it
    DetileLayout request;
    int check;
    char *framerate; ///< text, because a video rate option cannot be left unset
    enum AVPixelFormat pixel_format;
    DetileReaderOptions options;

    DetileInterrupt interrupt;
    DetileAvSource source;
} TiledVideoDemuxContext;

/* These have no header, and count bytes of some pattern, which a plain sky or wall also has. */
#define COUNTING_FORMATS "amrnb,amrwb,gsm"
/* Enough for a stream that is mostly silence or stuffing to show what it is. */
#define PROBE_BYTES_OF_PICTURE (16 << 10)

/* Raw frames have no signature, so only the name speaks for them. It counts for less than content
 * that another demuxer recognises, and for more than what a picture resembles by chance. */
static int tiledvideo_probe(const AVProbeData *p)
{
    const int is_named  = !!detile_file_tiling(p->filename);
    AVProbeData content = *p;
    const AVInputFormat *rival;
    DetileLikeness likeness;
    int score, is_chance;

    if (!p->filename || (*p->filename && !is_named))
        return 0;
    likeness = detile_file_likeness(p->buf, p->buf_size);
    if (!is_named && likeness == DETILE_LIKENESS_NONE)
        return 0;

    content.filename = "content"; // a name that no demuxer takes, this one included
    rival            = av_probe_input_format3(&content, 1, &score);
    is_chance        = likeness != DETILE_LIKENESS_NONE &&
                (rival ? av_match_name(rival->name, COUNTING_FORMATS) : score > 0);

    /* mpv gives the name only after the content alone has matched nothing. A tie is no match. */
    if (!is_named)
        return is_chance && rival ? score : 0;
    if ((is_chance && score > AVPROBE_SCORE_RETRY) || likeness == DETILE_LIKENESS_CERTAIN)
        return FFMAX(score + 1, AVPROBE_SCORE_EXTENSION);
    if (score >= AVPROBE_SCORE_RETRY)
        return 0;
    if (p->buf_size < (likeness == DETILE_LIKENESS_NONE ? PROBE_BUF_MAX : PROBE_BYTES_OF_PICTURE))
        return AVPROBE_SCORE_RETRY;
    return AVPROBE_SCORE_EXTENSION;
}

static int tiledvideo_choose_tiling(AVFormatContext *ctx, const DetileLog *log)
{
    TiledVideoDemuxContext *s = ctx->priv_data;
    DetileInput input;

    if (s->tiling)
        return detile_av_error(detile_tiling_find(&s->request.tiling, s->tiling, log));
    input = detile_av_source_input(&s->source, ctx->pb);
    return detile_av_error(detile_file_request(&s->request, ctx->url, &input, log));
}

static int tiledvideo_read_header(AVFormatContext *ctx)
{
    TiledVideoDemuxContext *s = ctx->priv_data;
    const DetileLog log       = detile_av_log(ctx, DETILE_OPTIONS_FFMPEG);
    AVRational rate           = { 0, 1 };
    AVStream *st;
    int ret;

    if (s->framerate && (ret = av_parse_video_rate(&rate, s->framerate)) < 0) {
        av_log(ctx, AV_LOG_ERROR, "-framerate %s is not a frame rate.\n", s->framerate);
        return ret;
    }
    if (s->request.width && s->request.width <= DETILE_MAX_SIZE &&
        s->request.height <= DETILE_MAX_SIZE &&
        av_image_check_size(s->request.width, s->request.height, 0, ctx) < 0) {
        av_log(ctx, AV_LOG_ERROR,
               "-video_size is past FFmpeg's limit; 'detile convert' reads it.\n");
        return AVERROR(EINVAL);
    }
    s->interrupt.callback = ctx->interrupt_callback.callback;
    s->interrupt.opaque   = ctx->interrupt_callback.opaque;
    s->request.interrupt  = &s->interrupt;
    s->request.no_check   = !s->check;
    if ((ret = tiledvideo_choose_tiling(ctx, &log)) < 0)
        return ret;
    s->options.skipped_bytes = avio_tell(ctx->pb);
    if ((ret = detile_av_source_open_with(&s->source, ctx->pb, &s->request, &s->options, &log)) < 0)
        return ret;

    st = avformat_new_stream(ctx, NULL);
    if (!st)
        return AVERROR(ENOMEM);
    if ((ret = detile_av_source_describe(&s->source, st, rate, s->pixel_format, &log)) < 0)
        return ret;
    st->codecpar->codec_id = AV_CODEC_ID_TILEDVIDEO;
    avpriv_set_pts_info(st, 64, st->time_base.num, st->time_base.den);
    return 0;
}

static int tiledvideo_read_packet(AVFormatContext *ctx, AVPacket *pkt)
{
    TiledVideoDemuxContext *s = ctx->priv_data;

    return detile_av_source_read(&s->source, pkt);
}

static int tiledvideo_read_seek(AVFormatContext *ctx, int stream_index, int64_t timestamp,
                                int flags)
{
    TiledVideoDemuxContext *s = ctx->priv_data;

    return detile_av_source_seek(&s->source, timestamp);
}

static int tiledvideo_read_close(AVFormatContext *ctx)
{
    TiledVideoDemuxContext *s = ctx->priv_data;

    detile_av_source_close(&s->source);
    return 0;
}

#define OFFSET(x) offsetof(TiledVideoDemuxContext, x)
#define DEC       AV_OPT_FLAG_DECODING_PARAM
// clang-format off
static const AVOption tiledvideo_options[] = {
    DETILE_TILING_OPTION(TiledVideoDemuxContext, NULL, DEC),
    { "video_size", "set the picture size (default: measure it)", OFFSET(request.width),
      AV_OPT_TYPE_IMAGE_SIZE, { .str = NULL }, 0, 0, DEC },
    { "framerate", "set the frame rate (default: a capture card's, or 25)", OFFSET(framerate),
      AV_OPT_TYPE_STRING, { .str = NULL }, 0, 0, DEC },
    { "pixel_format", "set the format to decode to: yuv420p, nv12, yuv420p10le or p010le",
      OFFSET(pixel_format), AV_OPT_TYPE_PIXEL_FMT, { .i64 = AV_PIX_FMT_NONE }, -1, INT_MAX, DEC },
    { "resync", "leave out a frame that has lost bytes, and find the next", OFFSET(options.resync),
      AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, DEC },
    DETILE_GEOMETRY_OPTIONS(TiledVideoDemuxContext, DEC),
    DETILE_CHECK_OPTION(TiledVideoDemuxContext, DEC),
    { NULL },
};

static const AVClass tiledvideo_demuxer_class = {
    .class_name = "tiledvideo demuxer",
    .item_name  = av_default_item_name,
    .option     = tiledvideo_options,
    .version    = LIBAVUTIL_VERSION_INT,
};

#define PUBLIC DETILE_DEMUXER_PUBLIC
const DetileInputFormat ff_tiledvideo_demuxer = {
    .PUBLIC(name)       = "tiledvideo",
    .PUBLIC(long_name)  = NULL_IF_CONFIG_SMALL("raw tiled video"),
    .PUBLIC(flags)      = AVFMT_NOBINSEARCH | AVFMT_NOGENSEARCH | AVFMT_NO_BYTE_SEEK,
    .PUBLIC(priv_class) = &tiledvideo_demuxer_class,
    .priv_data_size     = sizeof(TiledVideoDemuxContext),
    .flags_internal     = DETILE_DEMUXER_INIT_CLEANUP,
    .read_probe         = tiledvideo_probe,
    .read_header        = tiledvideo_read_header,
    .read_packet        = tiledvideo_read_packet,
    .read_seek          = tiledvideo_read_seek,
    .read_close         = tiledvideo_read_close,
};
// clang-format on
