/*
 * The VBI streams of a recording as guests in the ffmpeg command: who is what
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <string.h>

#include <detile/avformat_vbi.h>

#include "libavutil/avstring.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"
#include "libavutil/parseutils.h"
#include "ffmpeg_vbi_state.h"

VBIState ff_vbi;

static int is_source(const AVFormatContext *ic, const AVStream *st)
{
    if (!strcmp(ic->iformat->name, "mpeg"))
        return st->id >= DETILE_AV_FIRST_VBI_ID && st->id <= DETILE_AV_LAST_VBI_ID;
    return !strcmp(ic->iformat->name, "concat") && ff_ivtv_is_text(st);
}

static int add_source(VBIInput *input, InputStream *ist)
{
    VBISource source = {
        .ist          = ist,
        .input        = input,
        .is_text      = ff_ivtv_is_text(ist->st),
        .is_asked_for = ist->st->codecpar->codec_tag != IVTV_TAG_DEFAULT,
        .clock        = AV_NOPTS_VALUE,
    };

    /* Its cues have their durations, and the option would hold back the last. */
    if (source.is_text)
        ist->fix_sub_duration = 0;
    /* The tag was for us, and a copy of the stream must not have it. */
    ist->st->codecpar->codec_tag = 0;
#if DETILE_FFMPEG_SINCE_7
    ist->par->codec_tag = 0;
#endif
    return av_dynarray2_add((void **)&ff_vbi.sources, &ff_vbi.nb_sources, sizeof(source),
                            (const uint8_t *)&source)
               ? 0
               : AVERROR(ENOMEM);
}

int ff_vbi_find_sources(void)
{
    int ret;

    if (ff_vbi.inputs || !nb_input_files)
        return 0;
    ff_vbi.inputs = av_calloc(nb_input_files, sizeof(*ff_vbi.inputs));
    if (!ff_vbi.inputs)
        return AVERROR(ENOMEM);

    for (int i = 0; i < nb_input_files; i++) {
        InputFile *f = ff_vbi.inputs[i].file = input_files[i];

        for (int j = 0; j < f->nb_streams; j++)
            if (is_source(f->ctx, INPUT_STREAM(f, j)->st) &&
                (ret = add_source(&ff_vbi.inputs[i], INPUT_STREAM(f, j))) < 0)
                return ret;
    }
    return 0;
}

VBISource *ff_vbi_source(const InputStream *ist)
{
    for (int i = 0; i < ff_vbi.nb_sources; i++)
        if (ff_vbi.sources[i].ist == ist)
            return &ff_vbi.sources[i];
    return NULL;
}

VBITrack *ff_vbi_track(const OutputStream *ost)
{
    return ff_vbi.nb_outputs ? &ff_vbi.outputs[OUTPUT_INDEX(ost)]->tracks[ost->index] : NULL;
}

int ff_vbi_is_guest(const OutputStream *ost)
{
    const VBITrack *track = ff_vbi_track(ost);

    return track && track->source;
}

int ff_vbi_follows(const InputStream *ist)
{
    const VBISource *source = ff_vbi_source(ist);

    return source && source->input->has_hosts;
}

static int add_track(VBIOutput *output, OutputStream *ost)
{
    VBITrack *track = &output->tracks[output->nb_tracks++];

    track->ost      = ost;
    track->output   = output;
    track->last_dts = AV_NOPTS_VALUE;
    track->source   = ff_vbi_source(SOURCE_OF(ost));
    if (!track->source) {
        track->is_host = is_audio_or_video(ost->st);
        output->nb_hosts += track->is_host;
        output->may_be_cut |= MUX_STREAM(ost)->max_frames != INT64_MAX;
        if (ost->st->codecpar->codec_type == AVMEDIA_TYPE_ATTACHMENT)
            atomic_store(&track->ended, 1);
        else
            atomic_fetch_add(&ff_vbi.nb_others, 1);
        return 0;
    }

    output->nb_guests++;
    track->is_asked_for       = track->source->is_asked_for || track->source->is_named;
    track->source->has_guests = track->source->input->has_guests = 1;
    output->is_streamed |= !track->is_asked_for && track->source->is_streamed;

    /* ffmpeg would end the whole output at a stream's -frames, and would drop a
     * cue that begins before -ss and ends after it. */
    track->frames_left                  = MUX_STREAM(ost)->max_frames;
    MUX_STREAM(ost)->max_frames         = INT64_MAX;
    MUX_STREAM(ost)->streamcopy_started = 1;

    track->held = av_fifo_alloc2(1, sizeof(AVPacket *), AV_FIFO_FLAG_AUTO_GROW);
    if (!track->held)
        return AVERROR(ENOMEM);
    av_fifo_auto_grow_limit(track->held, SIZE_MAX);
    return 0;
}

static int64_t segment_interval(const AVOutputFormat *format, const AVDictionary *options)
{
    const char *time = option_value(options, "segment_time");
    int64_t interval;

    if (!av_match_name("segment", format->name) && !av_match_name("ssegment", format->name))
        return 0;
    if (!time || option_value(options, "segment_atclocktime") ||
        av_parse_time(&interval, time, 1) < 0)
        return 1;
    return FFMAX(interval, 1);
}

int ff_vbi_add_output(const OptionsContext *o, OutputFile *of, AVFormatContext *oc)
{
    const char *flags = option_value(o->g->format_opts, "fflags");
    VBIOutput *output;
    int ret;

    if (!ff_vbi.nb_sources)
        return 0;
    output = av_mallocz(sizeof(*output));
    if (!output)
        return AVERROR(ENOMEM);
    if ((ret = av_dynarray_add_nofree(&ff_vbi.outputs, &ff_vbi.nb_outputs, output)) < 0) {
        av_free(output);
        return ret;
    }

    output->file             = of;
    output->fc               = oc;
    output->may_be_cut       = o->shortest || (uint64_t)o->limit_filesize < INT64_MAX;
    output->has_dispositions = NB_OPTIONS(o, disposition) > 0;
    output->hosts_start      = INT64_MAX;
    output->seams.interval   = segment_interval(oc->oformat, o->g->format_opts);
    atomic_init(&output->hosts_end, INT64_MIN);
    /* What waits in the muxer would pass -fs, and its own shortest flag would drop it. */
    output->is_hurried =
        (uint64_t)o->limit_filesize < INT64_MAX || (flags && strstr(flags, "shortest"));

    output->tracks = av_calloc(oc->nb_streams, sizeof(*output->tracks));
    if (!output->tracks)
        return AVERROR(ENOMEM);
    for (unsigned i = 0; i < oc->nb_streams; i++)
        if ((ret = add_track(output, OUTPUT_STREAM(of, i))) < 0)
            return ret;
    return 0;
}

static void survey_input(VBIInput *input, const OptionGroup *given)
{
    input->is_live = input->file->ctx->pb && !detile_av_can_look_ahead(input->file->ctx->pb);
    ff_vbi.is_paced |= input->is_live;
    for (int i = 0; i < given->nb_opts; i++)
        ff_vbi.is_paced |= av_match_name(given->opts[i].key, "re,readrate");

    for (int i = 0; i < input->file->nb_streams; i++) {
        const InputStream *ist  = INPUT_STREAM(input->file, i);
        const VBISource *source = ff_vbi_source(ist);

        if (ist->st->discard < AVDISCARD_ALL) {
            input->has_hosts |= is_audio_or_video(ist->st);
            input->nb_others += !source || !source->has_guests;
        }
    }
}

/* A host that comes out of a complex filtergraph may be made of any input. */
static int has_host_from(const VBIOutput *output, const VBIInput *input)
{
    for (int i = 0; i < output->nb_tracks; i++) {
        const InputStream *ist = SOURCE_OF(output->tracks[i].ost);

        if (output->tracks[i].is_host && (!ist || &ff_vbi.inputs[INPUT_INDEX(ist)] == input))
            return input->has_hosts;
    }
    return 0;
}

static int place_guest(VBITrack *guest)
{
    VBIOutput *output = guest->output;
    VBIInput *input   = guest->source->input;

    if (output->nb_hosts)
        guest->ost->st->disposition |=
            IVTV_DISPOSITION_GUEST | (guest->source->is_text ? IVTV_DISPOSITION_CUES : 0);
    guest->is_passive = has_host_from(output, input);
    guest->is_bound   = output->nb_hosts && (output->may_be_cut || !guest->is_asked_for ||
                                           (guest->is_passive && guest->source->is_text));
    if (!guest->is_passive && !guest->is_asked_for && output->nb_hosts && input->is_live) {
        av_log(NULL, AV_LOG_WARNING,
               "VBI subtitles stay empty in %s, or it would wait for them. Use -map %d:s.\n",
               output->fc->url, INPUT_INDEX(guest->source->ist));
        guest->is_passive  = 1;
        guest->frames_left = 0;
    }
    if (!guest->is_passive) {
        input->has_active_guests = 1;
        av_opt_set_int(input->file->ctx->priv_data, IVTV_OPTION_TICKS, 1, 0);
    }
#if DETILE_FFMPEG_SINCE_7
    set_pace(guest, guest->is_passive, AV_NOPTS_VALUE);
    /* Left to its thread, the other streams would queue up until it had run. */
    if (guest->ost->enc)
        return enc_open(guest->ost, NULL);
#endif
    return 0;
}

/* ffmpeg makes the first of two subtitle streams the default, which players then show. */
static void restore_dispositions(const VBIOutput *output)
{
    int nb_chosen = 0;

    for (int i = 0; i < output->nb_tracks; i++) {
        const VBITrack *track = &output->tracks[i];

        nb_chosen += track->ost->st->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE &&
                     (!track->source || track->is_asked_for);
    }
    for (int i = 0; i < output->nb_tracks && nb_chosen < 2 && !output->has_dispositions; i++) {
        const OutputStream *ost = output->tracks[i].ost;
        const InputStream *ist  = SOURCE_OF(ost);

        if (ist && ost->st->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE)
            ost->st->disposition = ist->st->disposition;
    }
}

int ff_vbi_start(const OptionGroupList *inputs)
{
    int ret;

    if (!ff_vbi.nb_sources)
        return 0;
    for (int i = 0; i < nb_input_files; i++)
        survey_input(&ff_vbi.inputs[i], &inputs->groups[i]);

    /* Time is counted from the earliest start among the streams in use. */
    for (int i = 0; i < ff_vbi.nb_sources; i++)
        if (ff_vbi.sources[i].input->has_hosts)
            ff_vbi.sources[i].ist->st->start_time = AV_NOPTS_VALUE;

    for (int i = 0; i < ff_vbi.nb_outputs; i++) {
        VBIOutput *output = ff_vbi.outputs[i];

        output->is_hurried |= output->is_streamed && ff_vbi.is_paced;
        restore_dispositions(output);
        for (int j = 0; j < output->nb_tracks; j++)
            if (output->tracks[j].source && (ret = place_guest(&output->tracks[j])) < 0)
                return ret;
    }

    /* What nothing needs must not block the thread that reads ahead. */
    for (const VBIInput *in = ff_vbi.inputs; in < ff_vbi.inputs + nb_input_files; in++)
        if (in->has_guests && !in->has_active_guests && !in->nb_others)
            av_opt_set_int(in->file->ctx->priv_data, IVTV_OPTION_END, 1, 0);
    return 0;
}

void ff_vbi_uninit(void)
{
    for (int i = 0; i < ff_vbi.nb_outputs; i++) {
        VBIOutput *output = ff_vbi.outputs[i];

        for (int j = 0; j < output->nb_tracks; j++) {
            AVFifo **held = &output->tracks[j].held;
            AVPacket *pkt;

            while (*held && av_fifo_read(*held, &pkt, 1) >= 0)
                av_packet_free(&pkt);
            av_fifo_freep2(held);
        }
        av_free(output->tracks);
        av_free(output);
    }
    av_freep(&ff_vbi.outputs);
    av_freep(&ff_vbi.sources);
    av_freep(&ff_vbi.inputs);
    ff_vbi.nb_outputs = ff_vbi.nb_sources = 0;
}
