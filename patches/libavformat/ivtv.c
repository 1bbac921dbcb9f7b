/*
 * IVTV VBI in MPEG program streams, through libdetile
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <detile/avformat_vbi.h>

#include "libavutil/detile_compat.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"
#include "libavcodec/avcodec.h"
#include "avformat.h"
#include "avio_internal.h"
#include "demux.h"
#include "internal.h"
#include "ivtv.h"
#include "mpeg.h"

/* Leave the packets to mpeg.c too, which makes ivtv_vbi streams of them. */
#define KIND_UPSTREAM (1 << 30)

/* No flag of vbi_streams has this bit, so setting the option clears it. */
#define KIND_UNSET    (1 << 29)
#define DEFAULT_KINDS (DETILE_VBI_STREAM_TEXT | KIND_UNSET)

#define MAGIC_SIZE 4

typedef struct IVTVStream {
    AVStream *st;
    unsigned revision;
} IVTVStream;

static size_t read_at(void *opaque, int64_t pos, uint8_t *buf, size_t size)
{
    AVFormatContext *s = opaque;
    IVTVContext *c     = s->priv_data;

    if (c->is_remote) {
        AVDictionary *options = NULL;

        if (ffio_copy_url_options(s->pb, &options) >= 0)
            s->io_open(s, &c->ahead, s->url, AVIO_FLAG_READ, &options);
        av_dict_free(&options);
        c->is_remote = 0;
    }
    return detile_av_read_ahead(c->ahead, s->pb, pos, buf, size, &c->io_error);
}

static int is_asked_for(const IVTVContext *c)
{
    return c->kinds != DEFAULT_KINDS || c->service;
}

/* A subtitle stream that nobody expects changes what the ffmpeg command does, unless it has the
 * guest patches. Unlike players and ffprobe, it opens its inputs with this flag. */
static int takes_guests(const AVFormatContext *s)
{
#ifdef IVTV_FFMPEG_TAKES_GUESTS
    return 1;
#else
    return !(s->flags & AVFMT_FLAG_NONBLOCK);
#endif
}

int ff_ivtv_init(AVFormatContext *s)
{
    IVTVContext *c      = s->priv_data;
    const DetileLog log = detile_av_log(s, DETILE_OPTIONS_FFMPEG);
    unsigned kinds      = c->kinds & ~(KIND_UPSTREAM | KIND_UNSET);
    DetileStatus status;
    int service;

    if ((c->kinds & KIND_UPSTREAM) && !DETILE_HAS_IVTV_VBI_CODEC)
        av_log(s, AV_LOG_WARNING, "The vbi_streams flag 'upstream' needs FFmpeg 8 or later.\n");

    status = detile_vbi_parse_service(c->service ? c->service : "auto", &service, &log);

    c->withholds = !is_asked_for(c) && !takes_guests(s);
    if (c->withholds)
        kinds = 0;
    if (status < 0 || (!kinds && !c->apply))
        return detile_av_error(status);

    c->looks_ahead = detile_av_can_look_ahead(s->pb);
    c->is_remote   = !(s->flags & AVFMT_FLAG_CUSTOM_IO) && detile_av_is_remote(s->url);
    c->not_before  = DETILE_VBI_NO_TIME;

    status = detile_vbi_demuxer_create(kinds, service, c->looks_ahead ? read_at : NULL, s, &log,
                                       &c->vbi);
    if (status >= 0)
        status = detile_vbi_demuxer_set_language(c->vbi, c->language);
    if (status >= 0 && c->looks_ahead)
        status = detile_vbi_demuxer_set_size(c->vbi, avio_size(s->pb));
    if (status < 0)
        ff_ivtv_read_close(s);
    return detile_av_error(status);
}

int ff_ivtv_read_close(AVFormatContext *s)
{
    IVTVContext *c = s->priv_data;

    detile_vbi_demuxer_destroy(c->vbi);
    c->vbi = NULL;
    ff_format_io_close(s, &c->ahead);
    av_freep(&c->streams);
    av_freep(&c->payload);
    return 0;
}

/* Most recordings are read for their pictures alone, and should not pay. */
static int is_wanted(const IVTVContext *c)
{
    for (int i = 0; i < c->nb_streams; i++)
        if (c->streams[i].st->discard < AVDISCARD_ALL)
            return 1;
    return !c->nb_streams || (c->apply & DETILE_VBI_APPLY_A53);
}

static int add_stream(AVFormatContext *s, DetileVbiStreamKind kind)
{
    IVTVContext *c = s->priv_data;
    IVTVStream *streams;
    AVStream *st;

    streams = av_realloc_array(c->streams, c->nb_streams + 1, sizeof(*streams));
    if (!streams)
        return AVERROR(ENOMEM);
    c->streams = streams;

    st = avformat_new_stream(s, NULL);
    if (!st)
        return AVERROR(ENOMEM);
    st->id = DETILE_AV_FIRST_VBI_ID + c->nb_streams;
    if (kind == DETILE_VBI_STREAM_TEXT)
        st->codecpar->codec_tag = is_asked_for(c) ? IVTV_TAG_ASKED_FOR : IVTV_TAG_DEFAULT;
    avpriv_set_pts_info(st, 33, 1, DETILE_VBI_TICKS_PER_SECOND);
    streams[c->nb_streams++] = (IVTVStream){ st };
    return 0;
}

static int update_streams(AVFormatContext *s)
{
    IVTVContext *c = s->priv_data;
    const DetileVbiStream *vbi;
    int ret;

    for (int i = 0; (vbi = detile_vbi_demuxer_stream(c->vbi, i)); i++) {
        if (i == c->nb_streams) {
            /* As for its own streams, the demuxer goes on without. */
            if (s->nb_streams >= s->max_streams)
                break;
            if ((ret = add_stream(s, vbi->kind)) < 0)
                return ret;
        }
        if (c->streams[i].revision == vbi->revision)
            continue;
        if ((ret = detile_av_describe_vbi(c->streams[i].st, vbi)) < 0)
            return ret;
        /* Probing goes on longer while a stream's codec context is blank. */
        if (!c->streams[i].revision &&
            (ret = avcodec_parameters_to_context(ffstream(c->streams[i].st)->avctx,
                                                 c->streams[i].st->codecpar)) < 0)
            return ret;
        /* Probing ends by copying its codec context over the parameters. */
        if (c->probing && vbi->kind == DETILE_VBI_STREAM_TELETEXT)
            ffstream(c->streams[i].st)->need_context_update = 1;
        c->streams[i].revision = vbi->revision;
    }
    return 0;
}

/* ffmpeg counts time from the start of the mapped streams. A subtitle stream
 * that started with its first cue would have that cue at 0 when mapped alone. */
static void start_with_the_file(AVFormatContext *s)
{
    IVTVContext *c = s->priv_data;
    int64_t start  = INT64_MAX;

    for (unsigned i = 0; i < s->nb_streams; i++) {
        const AVStream *st = s->streams[i];
        if (is_audio_or_video(st) && st->start_time != AV_NOPTS_VALUE)
            start = FFMIN(start, st->start_time);
    }
    for (int i = 0; i < c->nb_streams && start != INT64_MAX; i++)
        c->streams[i].st->start_time = start;
}

/* While probing, only the codec context knows the picture's size. */
static int apply_programme(AVFormatContext *s)
{
    const IVTVContext *c        = s->priv_data;
    AVStream *video             = detile_av_first_video(s);
    const AVCodecContext *codec = video ? ffstream(video)->avctx : NULL;

    return codec ? detile_av_apply_programme(s, c->vbi, c->apply, codec->width, codec->height) : 0;
}

static unsigned packet_flags(const AVFormatContext *s)
{
    return detile_av_sees_jumps(s) ? DETILE_VBI_FOLLOW_JUMPS : 0;
}

/**
 * @return 1 if pkt was filled, 0 if nothing is due, or an error code
 */
static int read_vbi_packet(AVFormatContext *s, AVPacket *pkt, int64_t pos)
{
    IVTVContext *c = s->priv_data;

    for (;;) {
        const DetileVbiPacket *vbi = NULL;
        DetileStatus status;
        int ret;

        /* A file is rewound after probing, and packets would only sway that. */
        if (c->probing && c->looks_ahead)
            status = detile_vbi_demuxer_find_streams(c->vbi, pos);
        else
            status = detile_vbi_demuxer_next(c->vbi, pos, packet_flags(s), &vbi);
        ret         = c->io_error ? c->io_error : detile_av_error(status);
        c->io_error = 0;
        if (ret < 0 || (ret = update_streams(s)) < 0)
            return ret;
        if (c->probing) {
            start_with_the_file(s);
            if (c->apply && (ret = apply_programme(s)) < 0)
                return ret;
        }
        if (!vbi)
            return 0;

        if (vbi->stream < c->nb_streams && c->streams[vbi->stream].st->discard < AVDISCARD_ALL) {
            ret = detile_av_vbi_packet(pkt, vbi, c->streams[vbi->stream].st);
            return ret < 0 ? ret : 1;
        }
    }
}

/**
 * @return as read_vbi_packet()
 */
static int read_tick(AVFormatContext *s, AVPacket *pkt)
{
    IVTVContext *c     = s->priv_data;
    const int64_t time = detile_vbi_demuxer_time(c->vbi, packet_flags(s));

    if (time != c->tick_time) {
        c->tick_time   = time;
        c->tick_stream = 0;
    }
    while (time != DETILE_VBI_NO_TIME && c->tick_stream < c->nb_streams) {
        const AVStream *st = c->streams[c->tick_stream++].st;

        if (st->discard < AVDISCARD_ALL) {
            const int ret = av_new_packet(pkt, 0);

            pkt->stream_index = st->index;
            pkt->pts = pkt->dts = time;
            return ret < 0 ? ret : 1;
        }
    }
    return 0;
}

static int read_last_packets(AVFormatContext *s, AVPacket *pkt)
{
    const IVTVContext *c = s->priv_data;
    const int ret        = c->found ? read_vbi_packet(s, pkt, DETILE_VBI_END) : 0;

    return ret ? FFMIN(ret, 0) : AVERROR_EOF;
}

int ff_ivtv_read_packet(AVFormatContext *s, AVPacket *pkt,
                        int (*read_packet)(AVFormatContext *s, AVPacket *pkt))
{
    IVTVContext *c = s->priv_data;
    int64_t pos;
    int ret;

    if (!c->vbi)
        return read_packet(s, pkt);
    /* From a file, a cue has come before its picture. */
    if (c->ends_now)
        return c->looks_ahead ? AVERROR_EOF : read_last_packets(s, pkt);
    if (!c->started && !c->probing) {
        c->started = 1;
        if (!(c->apply & DETILE_VBI_APPLY_ASPECT) && (ret = detile_av_check_shape(s, c->vbi)) < 0)
            return ret;
    }
    if (c->reading_tail || !is_wanted(c)) {
        if (c->reading_tail)
            start_with_the_file(s);
        c->lost_track = 1;
        c->not_before = DETILE_VBI_NO_TIME;
        return read_packet(s, pkt);
    }

    /* Nothing tells a demuxer of a seek by bytes, or of the rewind after probing. */
    pos = avio_tell(s->pb);
    if (c->lost_track || pos != c->next_pos) {
        ret = detile_av_error(detile_vbi_demuxer_seek(c->vbi, pos, c->not_before));
        if (ret < 0)
            return ret;
        c->lost_track = 0;
        c->not_before = DETILE_VBI_NO_TIME;
        c->next_pos   = pos;
    }

    if (c->found && (ret = read_vbi_packet(s, pkt, pos)))
        return FFMIN(ret, 0);
    if (c->gives_ticks && (ret = read_tick(s, pkt)))
        return FFMIN(ret, 0);

    ret         = read_packet(s, pkt);
    c->next_pos = avio_tell(s->pb);
    if (ret >= 0 && (c->apply & DETILE_VBI_APPLY_A53))
        ret = detile_av_add_captions(s, c->vbi, pkt, pkt->pos);
    return ret == AVERROR_EOF ? read_last_packets(s, pkt) : ret;
}

/**
 * Copy a payload's first byte and up to len more to c->payload, and leave them
 * unread.
 *
 * @return the number of bytes copied, or an error code
 */
static int peek_payload(AVFormatContext *s, int first, int len)
{
    IVTVContext *c = s->priv_data;
    int64_t back;
    int ret;

    av_fast_malloc(&c->payload, &c->payload_size, 1 + len);
    if (!c->payload)
        return AVERROR(ENOMEM);
    if ((ret = ffio_ensure_seekback(s->pb, len)) < 0)
        return ret;

    c->payload[0] = first;
    ret           = avio_read(s->pb, c->payload + 1, len);
    if (ret <= 0)
        return 1;
    back = avio_seek(s->pb, -ret, SEEK_CUR);
    return back < 0 ? back : 1 + ret;
}

/* If mpeg.c skips a packet it reads on without returning, and with no audio or
 * video wanted it would do so to the end of the file. So it gets only those that it will keep. */
static int is_for_upstream(const AVFormatContext *s, int startcode)
{
    const IVTVContext *c = s->priv_data;

    if (!(c->kinds & KIND_UPSTREAM))
        return 0;
    for (unsigned i = 0; i < s->nb_streams; i++)
        if (s->streams[i]->id == startcode && s->streams[i]->discard >= AVDISCARD_ALL)
            return 0;
    return DETILE_HAS_IVTV_VBI_CODEC;
}

int ff_ivtv_inspect(AVFormatContext *s, int startcode, int len, int64_t pos, int64_t pts,
                    int64_t dts)
{
    IVTVContext *c       = s->priv_data;
    const int feed       = c->vbi && !c->looks_ahead && !c->lost_track;
    const uint8_t first  = startcode;
    const int may_be_vbi = startcode == 'i' || startcode == 'I';
    int size = 0, is_vbi = 0;

    if (may_be_vbi) {
        size = peek_payload(s, first, feed ? len : FFMIN(len, MAGIC_SIZE - 1));
        if (size < 0)
            return size;
        is_vbi = detile_vbi_is_payload(c->payload, size);
    }

    if (feed && startcode < 0x200) {
        const int id = startcode < 0x100 ? PRIVATE_STREAM_1 : startcode;
        int ret      = detile_av_error(detile_vbi_demuxer_feed_pes(
                 c->vbi, id & 0xff, pos, pts, dts, is_vbi ? c->payload : &first, is_vbi ? size : 1));
        if (ret < 0)
            return ret;
    }
    if (is_vbi && !c->found && c->withholds)
        av_log(s, AV_LOG_WARNING,
               "This recording has VBI data. For its captions or teletext subtitles, "
               "put -vbi_streams text before -i.\n");
    c->found |= is_vbi;

    /* From FFmpeg 8 on, mpeg.c would make a stream even of a payload whose magic is damaged. */
    if (!may_be_vbi || is_for_upstream(s, startcode))
        return 0;
    avio_skip(s->pb, len);
    return FFERROR_REDO;
}

int ff_ivtv_read_seek(AVFormatContext *s, int stream_index, int64_t ts, int flags)
{
    IVTVContext *c = s->priv_data;
    int reference = -1, reordered = 0;

    for (int i = s->nb_streams - 1; i >= 0; i--) {
        const AVStream *st = s->streams[i];
        if (st->codecpar->codec_type == AVMEDIA_TYPE_VIDEO ||
            (reference < 0 && is_audio_or_video(st)))
            reference = i;
        reordered |= st->codecpar->video_delay > 0;
    }

    /* The binary search would find no packet with a VBI stream's id. */
    for (int i = 0; i < c->nb_streams; i++)
        if (c->streams[i].st->index == stream_index && reference >= 0)
            return av_seek_frame(s, reference, ts, flags);

    c->lost_track |= c->looks_ahead || !c->started;

    /* A seek before the first read is ffmpeg's -ss. A cue that began earlier
     * would get a negative time, and the muxer would shift every stream to make
     * up for it. ffmpeg asks for 3/23 s less than it wants if there are B-frames. */
    if (!c->started)
        c->not_before = av_sat_add64(ts, reordered ? 3 * DETILE_VBI_TICKS_PER_SECOND / 23 + 2 : 0);
    return AVERROR(ENOSYS);
}

#define OFFSET(x) offsetof(IVTVContext, x)
#define DEC       AV_OPT_FLAG_DECODING_PARAM
#define FLAG(option, name, help, value)                                                            \
    {                                                                                              \
        name, help, 0, AV_OPT_TYPE_CONST, { .i64 = (value) }, 0, 0, DEC, .unit = (option)          \
    }
#define KIND(...)  FLAG("vbi_streams", __VA_ARGS__)
#define APPLY(...) FLAG("vbi_apply", __VA_ARGS__)

static const AVOption options[] = {
    { "vbi_streams",
      "set the streams to make of IVTV VBI data",
      OFFSET(kinds),
      AV_OPT_TYPE_FLAGS,
      { .i64 = DEFAULT_KINDS },
      0,
      INT_MAX,
      DEC,
      .unit = "vbi_streams" },
    KIND("none", "no VBI stream", 0),
    KIND("text", "ASS cues for each service in use", DETILE_VBI_STREAM_TEXT),
    KIND("cc", "EIA-608 for each caption channel in use", DETILE_VBI_STREAM_CC),
    KIND("teletext", "DVB teletext with every line", DETILE_VBI_STREAM_TELETEXT),
    KIND("data", "each payload whole", DETILE_VBI_STREAM_DATA),
    KIND("upstream", "the ivtv_vbi streams of FFmpeg 8", KIND_UPSTREAM),
    { "vbi_service",
      "set what the first text stream carries: cc1 to cc4, a teletext page, or auto (default)",
      OFFSET(service),
      AV_OPT_TYPE_STRING,
      { .str = NULL },
      0,
      0,
      DEC },
    { "vbi_language",
      "set the language (ISO 639) and so the teletext character set, or a list as in "
      "cc1=eng,cc3=spa",
      OFFSET(language),
      AV_OPT_TYPE_STRING,
      { .str = "auto" },
      0,
      0,
      DEC },
    { "vbi_apply",
      "set what the VBI data may change in the video and the metadata",
      OFFSET(apply),
      AV_OPT_TYPE_FLAGS,
      { .i64 = 0 },
      0,
      INT_MAX,
      DEC,
      .unit = "vbi_apply" },
    APPLY("aspect", "the shape that wide screen signalling gives", DETILE_VBI_APPLY_ASPECT),
    APPLY("title", "the title, the station and the date", DETILE_VBI_APPLY_TITLE),
    APPLY("a53", "closed captions inside their pictures", DETILE_VBI_APPLY_A53),

    /* Not for users: demux.c sets options of these names, if a demuxer has them. */
    { "skip_clear", NULL, OFFSET(probing), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, 0 },
    { "skip_changes", NULL, OFFSET(reading_tail), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, 0 },
    /* Nor are these, which the ffmpeg command sets. */
    { IVTV_OPTION_TICKS, NULL, OFFSET(gives_ticks), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, 0 },
    { IVTV_OPTION_END, NULL, OFFSET(ends_now), AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, 0 },
    { NULL },
};

const AVClass ff_ivtv_class = {
    .class_name = "mpeg demuxer",
    .item_name  = av_default_item_name,
    .option     = options,
    .version    = LIBAVUTIL_VERSION_INT,
};
