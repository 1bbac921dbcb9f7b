/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A player's loop on libdetile-av and an unpatched FFmpeg: open, seek, read, decode, subtitles.
 * Where a player would draw, it prints.
 *
 *     cc player.c -o player $(pkg-config --cflags --libs detile-av)
 *     ./player FILE [SECONDS]                  any video, a recording, or a dump of tiled frames
 *     ./player capture.yuv 0 hm12 720x576      a dump that need not be measured
 */
#include <detile/av.h>

#include <libavcodec/avcodec.h>
#include <libavutil/parseutils.h>

#include <stdio.h>
#include <stdlib.h>

typedef struct Player {
    double start; /* In seconds from the beginning */
    AVPacket *packet;
    AVFrame *frame;
} Player;

static double seconds(int64_t time, AVRational unit)
{
    return (double)time * av_q2d(unit);
}

/* A seek lands on an earlier key frame, so the first pictures are decoded and not shown. */
static void show_picture(const Player *player, double time)
{
    if (time >= player->start)
        printf("%8.3f picture %dx%d\n", time, player->frame->width, player->frame->height);
}

/* A text packet is a whole ASS event. With the stream's extradata as the header, it is what
 * libass's ass_process_chunk() takes, so it needs no decoder. */
static void show_cue(const AVPacket *packet, const AVStream *stream, double origin)
{
    const double start = seconds(packet->pts, stream->time_base) - origin;
    printf("%8.3f cue until %.3f: %.*s\n", start,
           start + seconds(packet->duration, stream->time_base), packet->size,
           (const char *)packet->data);
}

static int open_decoder(AVCodecContext **decoder, const AVStream *stream)
{
    const AVCodec *codec = avcodec_find_decoder(stream->codecpar->codec_id);
    if (!codec)
        return AVERROR_DECODER_NOT_FOUND;
    *decoder = avcodec_alloc_context3(codec);
    if (!*decoder)
        return AVERROR(ENOMEM);
    (*decoder)->pkt_timebase = stream->time_base;
    const int ret = avcodec_parameters_to_context(*decoder, stream->codecpar);
    return ret < 0 ? ret : avcodec_open2(*decoder, codec, NULL);
}

/* NULL drains the decoder. A damaged packet is no reason to stop playing. */
static void decode(const Player *player, AVCodecContext *decoder, const AVPacket *packet,
                   double origin)
{
    avcodec_send_packet(decoder, packet);
    while (avcodec_receive_frame(decoder, player->frame) >= 0)
        if (player->frame->best_effort_timestamp != AV_NOPTS_VALUE)
            show_picture(player,
                         seconds(player->frame->best_effort_timestamp, decoder->pkt_timebase) -
                             origin);
}

static int play(const Player *player, DetileAvInput *input)
{
    AVFormatContext *format = detile_av_input_format(input);
    const int video = av_find_best_stream(format, AVMEDIA_TYPE_VIDEO, -1, -1, NULL, 0);
    if (video < 0)
        return video;
    const int text = av_find_best_stream(format, AVMEDIA_TYPE_SUBTITLE, -1, -1, NULL, 0);
    const double origin =
        format->start_time == AV_NOPTS_VALUE ? 0 : seconds(format->start_time, AV_TIME_BASE_Q);

    AVCodecContext *decoder = NULL;
    int ret = open_decoder(&decoder, format->streams[video]);
    /* In mid-play, follow a seek with avcodec_flush_buffers(), and clear the subtitles. */
    if (ret >= 0 && player->start > 0)
        ret = detile_av_input_seek(input, (int64_t)((origin + player->start) * AV_TIME_BASE));

    while (ret >= 0 && (ret = detile_av_input_read(input, player->packet)) >= 0) {
        const AVStream *stream = format->streams[player->packet->stream_index];
        if (stream->index == video)
            decode(player, decoder, player->packet, origin);
        else if (stream->index == text && stream->codecpar->codec_id == AV_CODEC_ID_ASS)
            show_cue(player->packet, stream, origin);
    }
    if (ret == AVERROR_EOF)
        decode(player, decoder, NULL, origin);
    avcodec_free_context(&decoder);
    return ret;
}

int main(int argc, char **argv)
{
    if (argc != 2 && argc != 3 && argc != 5) {
        fputs("usage: player FILE [SECONDS [TILING WxH]]\n", stderr);
        return 2;
    }
    DetileAvInputConfig config;
    detile_av_input_config_init(&config);
    DetileLayout *layout = &config.tiled.layout;
    if (argc == 5 && (detile_tiling_find(&layout->tiling, argv[3], &config.log) < 0 ||
                      av_parse_video_size(&layout->width, &layout->height, argv[4]) < 0))
        return 2;

    Player player = {argc > 2 ? strtod(argv[2], NULL) : 0, av_packet_alloc(), av_frame_alloc()};
    DetileAvInput *input = NULL;
    int ret = player.packet && player.frame ? detile_av_input_open(&input, argv[1], &config)
                                            : AVERROR(ENOMEM);
    if (ret >= 0)
        ret = play(&player, input);
    detile_av_input_close(&input);
    av_packet_free(&player.packet);
    av_frame_free(&player.frame);

    if (ret == AVERROR_EOF)
        return 0;
    fprintf(stderr, "player: %s\n", av_err2str(ret));
    return 1;
}
