/*
 * The VBI streams of a recording as guests in the ffmpeg command: shared state
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef FFTOOLS_FFMPEG_VBI_STATE_H
#define FFTOOLS_FFMPEG_VBI_STATE_H

#include <stdatomic.h>

#include "libavformat/ivtv.h"
#include "libavutil/detile_compat.h"
#include "libavutil/fifo.h"
#include "ffmpeg.h"
#if DETILE_FFMPEG_SINCE_7
#include "ffmpeg_mux.h"
#endif

/*
 * A source is a VBI stream of an input, and a guest is an output stream made of
 * one. The hosts are that output's video and audio. Times are in AV_TIME_BASE.
 *
 * It is all set up before any thread starts. From then on a field that is not
 * atomic belongs to the thread that reads its input or writes its output.
 */

typedef struct VBIInput {
    InputFile *file;
    int is_live;
    int has_guests;
    int has_active_guests;
    int has_hosts; ///< its video or audio is used
    int nb_others; ///< streams that are still read, and not for a guest
    int winding_up;
} VBIInput;

typedef struct VBISource {
    InputStream *ist;
    VBIInput *input;
    int is_text;
    int is_asked_for; ///< by the demuxer's options
    int has_guests;

    /* For the output that is being opened. */
    int is_named; ///< by a -map
    int is_hidden;
    int is_waiting; ///< for its turn, after the other streams
    int is_streamed;
    int user_set_discard;

    int64_t clock; ///< every cue that starts earlier is out, or is on screen
    int finished;
} VBISource;

/** Any stream of an output. */
typedef struct VBITrack {
    OutputStream *ost;
    struct VBIOutput *output;
    int is_host;
    int64_t last_dts;
    atomic_int ended;

    VBISource *source; ///< NULL unless it is a guest
    int is_asked_for;
    int is_passive; ///< it gets what is read for its hosts, and has nothing read for itself
    int is_bound;   ///< it begins and ends with its hosts
    int64_t frames_left;
    AVFifo *held;
} VBITrack;

/** Where the segment muxer may begin a new file. */
typedef struct VBISeams {
    int64_t interval; ///< its segment_time; 1 if any key frame will do, 0 for other muxers
    int64_t last_key_frame;
    int64_t times[64]; ///< the latest, in a ring: more than there are key frames under one cue
    unsigned count;
} VBISeams;

typedef struct VBIOutput {
    OutputFile *file;
    AVFormatContext *fc;
    VBITrack *tracks;
    int nb_tracks;
    int nb_guests;
    int nb_hosts;

    int may_be_cut; ///< by -shortest, -frames or -fs, at a time that is not yet known
    int has_dispositions;
    int is_streamed; ///< somebody may be reading it as it is written
    int is_hurried;  ///< other packets must not wait for cues

    int64_t longest_wait; ///< the user's max_interleave_delta
    VBISeams seams;
    int64_t hosts_start;
    atomic_int_least64_t hosts_end;
    atomic_int hosts_ended;
} VBIOutput;

typedef struct VBIState {
    VBIInput *inputs; ///< one for each of input_files
    VBISource *sources;
    int nb_sources;
    VBIOutput **outputs; ///< one for each of output_files, if there is any source
    int nb_outputs;
    int is_paced;         ///< a clock decides when some input comes, so any wait is a delay
    atomic_int nb_others; ///< output streams that have not ended, and are not guests
} VBIState;

extern VBIState ff_vbi;

int ff_vbi_find_sources(void);
VBISource *ff_vbi_source(const InputStream *ist);
VBITrack *ff_vbi_track(const OutputStream *ost);

/** The output's -ss. */
static inline int64_t output_start(const VBIOutput *output)
{
    return output->file->start_time == AV_NOPTS_VALUE ? 0 : output->file->start_time;
}

/* FFmpeg 7 moved each stream into its file, and the muxer's fields out of sight. */
#if DETILE_FFMPEG_SINCE_7
#define INPUT_STREAM(f, i)   ((f)->streams[i])
#define INPUT_INDEX(ist)     ((ist)->file->index)
#define OUTPUT_STREAM(of, i) ((of)->streams[i])
#define OUTPUT_INDEX(ost)    ((ost)->file->index)
#define SOURCE_OF(ost)       ((ost)->ist)
#define MUXER(of)            ((Muxer *)(of))
#define MUX_STREAM(ost)      ms_from_ost(ost)
#define NB_OPTIONS(o, name)  ((o)->name.nb_opt)
#define OPTION(o, name, i)   ((o)->name.opt[i])
#define INPUT_START(f)       ((f)->start_time_effective)
#else
#define INPUT_STREAM(f, i)   (input_streams[(f)->ist_index + (i)])
#define INPUT_INDEX(ist)     ((ist)->file_index)
#define OUTPUT_STREAM(of, i) (output_streams[(of)->ost_index + (i)])
#define OUTPUT_INDEX(ost)    ((ost)->file_index)
#define SOURCE_OF(ost)       ((ost)->source_index < 0 ? NULL : input_streams[(ost)->source_index])
#define MUXER(of)            (of)
#define MUX_STREAM(ost)      (ost)
#define NB_OPTIONS(o, name)  ((o)->nb_##name)
#define OPTION(o, name, i)   ((o)->name[i])
#define INPUT_START(f)       ((f)->ctx->start_time)
#endif

static inline const char *option_value(const AVDictionary *values, const char *key)
{
    const AVDictionaryEntry *entry = av_dict_get(values, key, NULL, 0);

    return entry ? entry->value : NULL;
}

#if DETILE_FFMPEG_SINCE_7
static inline void set_pace(const VBITrack *guest, int passive, int64_t dts)
{
    const Muxer *mux = MUXER(guest->output->file);

    sch_mux_stream_pace(mux->sch, mux->sch_idx, MUX_STREAM(guest->ost)->sch_idx, passive, dts);
}
#endif

#endif /* FFTOOLS_FFMPEG_VBI_STATE_H */
