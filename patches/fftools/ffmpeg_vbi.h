/*
 * The VBI streams of a recording as guests in the ffmpeg command: the hooks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef FFTOOLS_FFMPEG_VBI_H
#define FFTOOLS_FFMPEG_VBI_H

#include <stdint.h>

#include "libavformat/avformat.h"

/*
 * The program stream demuxer makes a subtitle stream that the user may not know
 * of, and that can be silent for hours. These hooks keep it from changing what
 * a command does to any other stream. A command with no VBI stream among its
 * inputs passes through all of them unchanged.
 */

struct InputFile;
struct InputStream;
struct OptionGroupList;
struct OptionsContext;
struct OutputFile;
struct OutputStream;
struct Scheduler;

/* Choosing an output's streams, in the order of the calls. */

/** Keep the streams that were not asked for out of ffmpeg's own choice. */
int ff_vbi_hide_guests(const struct OptionsContext *o, const AVFormatContext *oc);
/** Once the other streams are made: the next hidden one to add, or NULL. */
struct InputStream *ff_vbi_next_guest(const struct OptionsContext *o, const AVFormatContext *oc);
/** The options to make it with. */
struct OptionsContext *ff_vbi_guest_options(const struct OptionsContext *o);
int ff_vbi_add_output(const struct OptionsContext *o, struct OutputFile *of, AVFormatContext *oc);
/** Once all the outputs are open. */
int ff_vbi_start(const struct OptionGroupList *inputs);
void ff_vbi_uninit(void);

int ff_vbi_is_guest(const struct OutputStream *ost);
/** Whether this is a VBI stream whose input's video or audio sets the pace. */
int ff_vbi_follows(const struct InputStream *ist);

/* Reading. */

/**
 * Take note of a packet, whose times are final, and cut it to the input's -t.
 *
 * @return 0 if it must go no further
 */
int ff_vbi_admit(struct InputStream *ist, AVPacket *pkt, int64_t recording_time);

/** When ffmpeg stops reading an input: whether to go on, for the cues that are on screen. */
int ff_vbi_wind_up(int file_index);

/* Writing, in place of av_interleaved_write_frame() and av_write_trailer(). */

int ff_vbi_write_frame(AVFormatContext *fc, AVPacket *pkt);
int ff_vbi_write_trailer(AVFormatContext *fc);

#if LIBAVFORMAT_VERSION_MAJOR >= 61

/** av_read_frame(), which ends the input and its loop once nothing needs more. */
int ff_vbi_read_frame(struct InputFile *f, AVPacket *pkt, int *loop);
/** No output takes any more of this stream. */
void ff_vbi_stream_finished(struct InputStream *ist);
/** Whether cues of this input are wanted for their own sake. */
int ff_vbi_needs_clock(const struct InputFile *f);

/**
 * To be called after each packet that a muxer's thread takes.
 *
 * @param ret        the result of muxing it
 * @param last       it was the stream's end
 * @param stream_eof an AVERROR_EOF in ret is for this stream alone
 * @return what to use in place of ret
 */
int ff_vbi_muxed(struct OutputStream *ost, int ret, int last, int stream_eof);

/**
 * In ffmpeg_sched.c: say how far a sparse stream has come, unless dts is
 * AV_NOPTS_VALUE. A passive stream has no say in which input is read.
 */
void sch_mux_stream_pace(struct Scheduler *sch, unsigned mux_idx, unsigned stream_idx, int passive,
                         int64_t dts);

#else

/** Whether any guest wants more of its input. */
int ff_vbi_needs_input(void);
/** How far a stream has come, given the time of its last packet. */
int64_t ff_vbi_pace(const struct OutputStream *ost, int64_t dts);
/** After ff_vbi_wind_up(), 1 with one of the last cues or else AVERROR(EAGAIN); before it, 0. */
int ff_vbi_read_rest(struct InputFile *f, AVPacket **pkt);

#endif

#endif /* FFTOOLS_FFMPEG_VBI_H */
