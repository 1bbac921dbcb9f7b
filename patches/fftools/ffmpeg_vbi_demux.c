/*
 * The VBI streams of a recording as guests in the ffmpeg command: how far to read
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/opt.h"
#include "ffmpeg_vbi_state.h"

/*
 * ffmpeg reads until every output stream has had a packet from beyond its end,
 * and the next cue may never come. So a passive guest has nothing read for it,
 * and an active one goes by the demuxer's ticks. When the reading stops, the
 * demuxer is asked for the cues that are still on screen.
 */

#if DETILE_FFMPEG_SINCE_7

static int64_t final_end_of_hosts(VBIOutput *output)
{
    return atomic_load(&output->hosts_ended) ? atomic_load(&output->hosts_end) : INT64_MAX;
}

#else

static int64_t final_end_of_hosts(VBIOutput *output)
{
    int64_t end = atomic_load(&output->hosts_end);

    if (output->fc->pb && (uint64_t)avio_tell(output->fc->pb) >= output->file->limit_filesize)
        return end;
    for (int i = 0; i < output->nb_tracks; i++) {
        const OutputStream *ost = output->tracks[i].ost;

        if (!output->tracks[i].is_host)
            continue;
        if (!ost->finished)
            return INT64_MAX;
        /* The encoders are flushed later. */
        if (ost->encoding_needed && ost->initialized)
            end = FFMAX(end, av_rescale_q(ost->sync_opts, ost->enc_ctx->time_base, AV_TIME_BASE_Q));
    }
    return end;
}

#endif

/* How far the guest's input has been read, in the time of its output. */
static int64_t guest_clock(const VBITrack *guest)
{
    const int64_t clock = guest->source->clock;

    return clock == AV_NOPTS_VALUE ? clock : av_sat_sub64(clock, output_start(guest->output));
}

static int wants_more(VBITrack *guest)
{
    if (guest->is_passive || guest->source->finished || atomic_load(&guest->ended))
        return 0;
#if !DETILE_FFMPEG_SINCE_7
    if (guest->ost->finished)
        return 0;
#endif
    return guest_clock(guest) < guest->output->file->recording_time &&
           (!guest->is_bound || guest_clock(guest) < final_end_of_hosts(guest->output));
}

/* Of this input, or with NULL of any. */
static int any_guest_wants_more(const VBIInput *input)
{
    for (int i = 0; i < ff_vbi.nb_outputs; i++)
        for (int j = 0; j < ff_vbi.outputs[i]->nb_tracks; j++) {
            VBITrack *track = &ff_vbi.outputs[i]->tracks[j];

            if (track->source && (!input || track->source->input == input) && wants_more(track))
                return 1;
        }
    return 0;
}

static VBIInput *input_with_guests(const InputFile *f)
{
    for (int i = 0; i < ff_vbi.nb_sources; i++)
        if (ff_vbi.sources[i].input->file == f && ff_vbi.sources[i].has_guests)
            return ff_vbi.sources[i].input;
    return NULL;
}

/* The concat demuxer cannot be asked, but it reads files, whose cues come early. */
int ff_vbi_wind_up(int file_index)
{
    InputFile *f    = input_files[file_index];
    VBIInput *input = input_with_guests(f);

    if (!input)
        return 0;
#if !DETILE_FFMPEG_SINCE_7 && HAVE_THREADS
    f->thread_queue_size = 0; /* Its thread has ended. */
#endif
    input->winding_up = av_opt_set_int(f->ctx->priv_data, IVTV_OPTION_END, 1, 0) >= 0;
    return input->winding_up;
}

static int64_t end_of_input(const InputFile *f, int64_t recording_time)
{
    int64_t start = FFMAX(f->input_ts_offset, 0);

    if (copy_ts && f->start_time != AV_NOPTS_VALUE)
        start = av_sat_add64(start, f->start_time);
    if (copy_ts && !start_at_zero && INPUT_START(f) != AV_NOPTS_VALUE)
        start = av_sat_add64(start, INPUT_START(f));
    return recording_time == INT64_MAX ? INT64_MAX : av_sat_add64(start, recording_time);
}

static void set_clock(VBISource *source, int64_t time)
{
    source->clock = time;
#if DETILE_FFMPEG_SINCE_7
    for (int i = 0; i < ff_vbi.nb_outputs; i++)
        for (int j = 0; j < ff_vbi.outputs[i]->nb_tracks; j++) {
            const VBITrack *track = &ff_vbi.outputs[i]->tracks[j];

            if (track->source == source && !track->is_passive)
                set_pace(track, 0, guest_clock(track));
        }
#endif
}

int ff_vbi_admit(InputStream *ist, AVPacket *pkt, int64_t recording_time)
{
    VBISource *source = ff_vbi_source(ist);
    int64_t end;

    if (!source)
        return !ff_vbi.nb_sources || !ff_vbi.inputs[INPUT_INDEX(ist)].winding_up;
    if (pkt->pts == AV_NOPTS_VALUE)
        return 1;
#if !DETILE_FFMPEG_SINCE_7
    /* These would count towards the length of a -stream_loop. */
    if (source->input->has_hosts)
        ist->min_pts = ist->max_pts = 0;
#endif
    end = end_of_input(source->input->file, recording_time);
    set_clock(source, av_rescale_q(pkt->pts, ist->st->time_base, AV_TIME_BASE_Q));
    source->finished |= source->clock >= end;
    return pkt->size && ff_ivtv_cut(pkt, ist->st->time_base, INT64_MIN, end);
}

#if DETILE_FFMPEG_SINCE_7

int ff_vbi_read_frame(InputFile *f, AVPacket *pkt, int *loop)
{
    VBIInput *input = input_with_guests(f);

    if (input && (input->winding_up || ((!input->nb_others || !atomic_load(&ff_vbi.nb_others)) &&
                                        !any_guest_wants_more(input)))) {
        *loop = 0;
        if (!ff_vbi_wind_up(f->index))
            return AVERROR_EOF;
    }
    return av_read_frame(f->ctx, pkt);
}

void ff_vbi_stream_finished(InputStream *ist)
{
    VBISource *source = ff_vbi_source(ist);

    if (source && source->has_guests)
        source->finished = 1;
    else if (ff_vbi.nb_sources)
        ff_vbi.inputs[INPUT_INDEX(ist)].nb_others--;
}

int ff_vbi_needs_clock(const InputFile *f)
{
    return ff_vbi.nb_sources && ff_vbi.inputs[f->index].has_active_guests;
}

#else

int ff_vbi_needs_input(void)
{
    return any_guest_wants_more(NULL);
}

int64_t ff_vbi_pace(const OutputStream *ost, int64_t dts)
{
    VBITrack *track = ff_vbi_track(ost);

    if (!track || !track->source)
        return dts;
    return wants_more(track) ? guest_clock(track) : INT64_MAX;
}

int ff_vbi_read_rest(InputFile *f, AVPacket **pkt)
{
    const VBIInput *input = input_with_guests(f);

    if (!input || !input->winding_up)
        return 0;
    *pkt = f->pkt;
    return av_read_frame(f->ctx, *pkt) < 0 ? AVERROR(EAGAIN) : 1;
}

#endif
