/*
 * The VBI streams of a recording as guests in the ffmpeg command: writing their cues
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdlib.h>
#include <string.h>

#include "libavutil/avstring.h"
#include "libavutil/mem.h"
#include "ffmpeg_vbi_state.h"

/*
 * Where -shortest, -frames or a filter will end an output is not known until it
 * has ended. So a cue is held until its hosts have been written past its end,
 * and what is still held when they end is cut there.
 */

/* libdetile splits a cue after 20 s. A longer one is a decoder's, and has no known end. */
#define LONGEST_HOLD (30 * (int64_t)AV_TIME_BASE)

/* A host that has had no packet when another has come this far may never have one. */
#define LONGEST_WAIT_FOR_HOST (10 * (int64_t)AV_TIME_BASE)

/* From a pipe, a cue comes when it has ended. This is FFmpeg's usual wait for a sparse stream. */
#define WAIT_FOR_CUE (10 * (int64_t)AV_TIME_BASE)

/* The segment muxer counts from the first picture or from 0, by its release. */
#define SEAM_SLACK (AV_TIME_BASE / 4)

static int64_t to_time(const VBITrack *track, int64_t stamp)
{
    return av_rescale_q(stamp, track->ost->st->time_base, AV_TIME_BASE_Q);
}

static void note_key_frame(VBISeams *seams, int64_t time)
{
    if (seams->interval && (time + SEAM_SLACK) / seams->interval !=
                               (seams->last_key_frame - SEAM_SLACK) / seams->interval)
        seams->times[seams->count++ % FF_ARRAY_ELEMS(seams->times)] = time;
    seams->last_key_frame = time;
}

/* An ASS event begins with a number, and players drop one whose number they have seen. */
static int renumber_event(AVPacket *pkt)
{
    char *rest;
    const long long number = strtoll((const char *)pkt->data, &rest, 10);
    const int size         = pkt->size - (int)(rest - (char *)pkt->data);
    char *text             = av_asprintf("%lld%.*s", number + 1, size, rest);
    AVPacket renumbered    = { 0 };
    const int ret          = text ? av_new_packet(&renumbered, (int)strlen(text)) : AVERROR(ENOMEM);

    if (ret >= 0) {
        memcpy(renumbered.data, text, renumbered.size);
        FFSWAP(AVBufferRef *, pkt->buf, renumbered.buf);
        pkt->data = renumbered.data;
        pkt->size = renumbered.size;
        av_packet_unref(&renumbered);
    }
    av_free(text);
    return ret;
}

/* A cue that ran on would make its segment longer than the picture, and be missing from the next.
 */
static int write_in_pieces(const VBITrack *guest, AVPacket *pkt)
{
    const VBISeams *seams = &guest->output->seams;
    const unsigned size   = FF_ARRAY_ELEMS(seams->times);
    const AVStream *st    = guest->ost->st;
    int ret               = 0;

    for (unsigned i = seams->count - FFMIN(seams->count, size); i < seams->count && ret >= 0; i++) {
        const int64_t seam = ff_ivtv_stamp(seams->times[i % size], st->time_base, AV_ROUND_UP);
        AVPacket *piece;

        if (seam <= pkt->pts || seam >= pkt->pts + pkt->duration)
            continue;
        if (!(piece = av_packet_clone(pkt)))
            return AVERROR(ENOMEM);
        piece->duration = seam - pkt->pts;
        pkt->duration -= piece->duration;
        pkt->pts = pkt->dts = seam;
        ret                 = av_interleaved_write_frame(guest->output->fc, piece);
        av_packet_free(&piece);
        if (ret >= 0 && st->codecpar->codec_id == AV_CODEC_ID_ASS)
            ret = renumber_event(pkt);
    }
    return ret < 0 ? ret : av_interleaved_write_frame(guest->output->fc, pkt);
}

static int write_cue(VBITrack *guest, AVPacket *pkt, int64_t hosts_end)
{
    const VBIOutput *output = guest->output;
    const int64_t end       = FFMIN(output->file->recording_time, hosts_end);
    int64_t start           = guest->is_bound ? output->hosts_start : INT64_MIN;

    if (output->file->start_time != AV_NOPTS_VALUE || !guest->is_bound)
        start = FFMAX(start, 0);
    if (guest->frames_left <= 0 || !ff_ivtv_cut(pkt, guest->ost->st->time_base, start, end)) {
        av_packet_unref(pkt);
        return 0;
    }
    if (!--guest->frames_left)
        atomic_store(&guest->ended, 1);
    return guest->source->is_text ? write_in_pieces(guest, pkt)
                                  : av_interleaved_write_frame(output->fc, pkt);
}

static int hosts_have_begun(VBIOutput *output)
{
    const int64_t written = av_sat_sub64(atomic_load(&output->hosts_end), output->hosts_start);

    for (int i = 0; i < output->nb_tracks; i++)
        if (output->tracks[i].is_host && output->tracks[i].last_dts == AV_NOPTS_VALUE)
            return written > LONGEST_WAIT_FOR_HOST;
    return 1;
}

static int is_due(const VBITrack *guest, const AVPacket *pkt)
{
    VBIOutput *output = guest->output;
    const int64_t hold =
        output->is_hurried ? 0 : FFMIN(to_time(guest, pkt->duration), LONGEST_HOLD);

    return hosts_have_begun(output) &&
           to_time(guest, pkt->pts) + hold < atomic_load(&output->hosts_end);
}

static int release_cues(VBIOutput *output)
{
    const int ended = atomic_load(&output->hosts_ended);
    int ret         = 0;

    for (int i = 0; i < output->nb_tracks; i++) {
        VBITrack *guest = &output->tracks[i];
        AVPacket *pkt;

        while (ret >= 0 && guest->held && av_fifo_peek(guest->held, &pkt, 1, 0) >= 0 &&
               (ended || is_due(guest, pkt))) {
            av_fifo_drain2(guest->held, 1);
            ret = write_cue(guest, pkt, ended ? atomic_load(&output->hosts_end) : INT64_MAX);
            av_packet_free(&pkt);
        }
    }
    return ret;
}

static int hold_cue(VBITrack *guest, AVPacket *pkt)
{
    AVPacket *copy = av_packet_clone(pkt);
    const int ret  = copy ? av_fifo_write(guest->held, &copy, 1) : AVERROR(ENOMEM);

    if (ret < 0)
        av_packet_free(&copy);
    av_packet_unref(pkt);
    return ret;
}

static void note_packet(VBITrack *track, const AVPacket *pkt)
{
    VBIOutput *output   = track->output;
    const int64_t stamp = pkt->pts != AV_NOPTS_VALUE ? pkt->pts : pkt->dts;
    int64_t duration    = to_time(track, pkt->duration);
    int64_t start = 0, end = INT64_MAX; /* The muxer is left to make up the stamps. */

    /* The video encoders of FFmpeg 5.1 give no duration. */
    if (pkt->dts != AV_NOPTS_VALUE && track->last_dts != AV_NOPTS_VALUE && !duration)
        duration = to_time(track, pkt->dts) - track->last_dts;
    if (pkt->dts != AV_NOPTS_VALUE)
        track->last_dts = to_time(track, pkt->dts);
    if (!track->is_host || (stamp == AV_NOPTS_VALUE && track->last_dts != AV_NOPTS_VALUE))
        return;
    if (stamp != AV_NOPTS_VALUE) {
        start = to_time(track, stamp);
        end   = av_sat_add64(start, duration);
        if (track->ost->st->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
            (pkt->flags & AV_PKT_FLAG_KEY))
            note_key_frame(&output->seams, start);
    }
    output->hosts_start = FFMIN(output->hosts_start, start);
    if (end > atomic_load(&output->hosts_end))
        atomic_store(&output->hosts_end, end);
}

/*
 * The muxer waits for no guest unless it is told to here. It then keeps the other
 * streams back for so long that a cue finds its place. The first to go out never
 * wait, since they decide how negative times are shifted.
 */
static void await_cues(VBIOutput *output)
{
    AVFormatContext *fc = output->fc;
    int64_t slowest = INT64_MAX, fastest = INT64_MIN, first_held = INT64_MAX;

    if (!(fc->ctx_flags & IVTV_CTX_AWAITS_GUESTS))
        output->longest_wait = fc->max_interleave_delta > 0 ? fc->max_interleave_delta : INT64_MAX;
    for (int i = 0; i < output->nb_tracks; i++) {
        const VBITrack *track = &output->tracks[i];
        const AVStream *st    = track->ost->st;
        AVPacket *pkt;

        if (st->nb_frames > 0)
            fc->ctx_flags |= IVTV_CTX_AWAITS_GUESTS;
        if (track->source && av_fifo_peek(track->held, &pkt, 1, 0) >= 0)
            first_held = FFMIN(first_held, to_time(track, pkt->pts));
        if (!track->source && st->codecpar->codec_type != AVMEDIA_TYPE_ATTACHMENT) {
            slowest = FFMIN(slowest, track->last_dts);
            fastest = FFMAX(fastest, track->last_dts);
        }
    }
    if (fc->ctx_flags & IVTV_CTX_AWAITS_GUESTS && output->longest_wait >= WAIT_FOR_CUE)
        fc->max_interleave_delta =
            FFMAX3(FFMIN(av_sat_sub64(fastest, slowest), output->longest_wait), WAIT_FOR_CUE,
                   av_sat_sub64(fastest, first_held));
}

static VBIOutput *output_with_guests(const AVFormatContext *fc)
{
    for (int i = 0; i < ff_vbi.nb_outputs; i++)
        if (ff_vbi.outputs[i]->fc == fc && ff_vbi.outputs[i]->nb_guests)
            return ff_vbi.outputs[i];
    return NULL;
}

int ff_vbi_write_frame(AVFormatContext *fc, AVPacket *pkt)
{
    VBIOutput *output = output_with_guests(fc);
    VBITrack *track   = output ? &output->tracks[pkt->stream_index] : NULL;
    int ret;

    if (!track || (track->source && pkt->pts == AV_NOPTS_VALUE))
        return av_interleaved_write_frame(fc, pkt);
    if (track->source && !track->is_bound)
        return write_cue(track, pkt, INT64_MAX);

    if (track->source) {
        ret = hold_cue(track, pkt);
    } else {
        note_packet(track, pkt);
        if (!output->is_hurried)
            await_cues(output);
        ret = av_interleaved_write_frame(fc, pkt);
    }
    return ret < 0 ? ret : release_cues(output);
}

int ff_vbi_write_trailer(AVFormatContext *fc)
{
    VBIOutput *output = output_with_guests(fc);
    int ret, trailer_ret;

    if (!output)
        return av_write_trailer(fc);

    atomic_store(&output->hosts_ended, 1);
    ret         = release_cues(output);
    trailer_ret = av_write_trailer(fc);

    /* For -abort_on, a cue that was cut away does not count, nor does a silent guest. */
    for (const VBITrack *t = output->tracks; t < output->tracks + output->nb_tracks; t++)
        if (t->source)
            t->ost->packets_written =
                FFMAX(t->ost->st->nb_frames,
                      abort_on_flags && !t->is_asked_for && output->hosts_start != INT64_MAX);
    return ret < 0 ? ret : trailer_ret;
}

#if DETILE_FFMPEG_SINCE_7

/* The inputs of the passive guests must run once more, to see that they can end. */
static void wake_guests(void)
{
    for (int i = 0; i < ff_vbi.nb_outputs; i++)
        for (int j = 0; j < ff_vbi.outputs[i]->nb_tracks; j++)
            if (ff_vbi.outputs[i]->tracks[j].is_passive)
                set_pace(&ff_vbi.outputs[i]->tracks[j], 0, AV_NOPTS_VALUE);
}

static void end_track(VBITrack *track)
{
    if (!atomic_exchange(&track->ended, 1) && !track->source &&
        atomic_fetch_sub(&ff_vbi.nb_others, 1) == 1)
        wake_guests();
}

/* With a sync queue, the hosts' last packets come out only when the other streams end too. */
static int hosts_have_ended(VBIOutput *output)
{
    for (int i = 0; i < output->nb_tracks; i++) {
        VBITrack *track = &output->tracks[i];

        if ((MUXER(output->file)->sq_mux ? !track->source : track->is_host) &&
            !atomic_load(&track->ended))
            return 0;
    }
    return 1;
}

int ff_vbi_muxed(OutputStream *ost, int ret, int last, int stream_eof)
{
    VBITrack *track = ff_vbi_track(ost);
    VBIOutput *output;

    if (!track || (ret != AVERROR_EOF && !last))
        return ret;
    output = track->output;

    if (ret == AVERROR_EOF && !stream_eof) {
        /* The muxer's thread would end here, while cues are still on their way to it. */
        const Muxer *mux = MUXER(output->file);

        for (int i = 0; i < output->nb_tracks; i++) {
            VBITrack *other = &output->tracks[i];

            if (other->source && other != track)
                continue;
            if (output->nb_guests && MUX_STREAM(other->ost)->sch_idx >= 0)
                sch_mux_receive_finish(mux->sch, mux->sch_idx, MUX_STREAM(other->ost)->sch_idx);
            end_track(other);
        }
        ret = output->nb_guests ? 0 : ret;
    }
    end_track(track);
    if (hosts_have_ended(output))
        atomic_store(&output->hosts_ended, 1);
    return ret;
}

#endif
