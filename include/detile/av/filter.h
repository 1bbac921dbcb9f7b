/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * From frames that carry a tiled buffer to pictures. One thread at a time may use a filter.
 *
 * The input is a gray, nv12 or yuv420p frame whose bytes, without line padding, are the tiled
 * buffer; or a drm_prime frame, whose descriptor gives the layout, unless its modifier is
 * DRM_FORMAT_MOD_INVALID. Time stamps and properties are kept, and so is a drm_prime frame's crop.
 *
 * The buffers of a decoder's pool stay mapped from frame to frame, as DetileDrmCache describes,
 * which keeps their memory allocated. A flush, the end of the input and closing all let go of them.
 */
#ifndef DETILE_AV_FILTER_H
#define DETILE_AV_FILTER_H

#include <detile/av/config.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <libavutil/frame.h>

typedef struct DetileAvFilter DetileAvFilter;

/** Without a picture size in `config`, which may be NULL, it is each input frame's. */
DETILE_API int detile_av_filter_open(DetileAvFilter **filter, const DetileAvConfig *config);

/** Sets `*filter`, which may be NULL, to NULL. Frames outlive the filter. */
DETILE_API void detile_av_filter_close(DetileAvFilter **filter);

/**
 * Takes a reference to `frame`; NULL says that no more follow. Call detile_av_filter_receive()
 * until it has no more before sending again, or this returns AVERROR(EAGAIN).
 */
DETILE_API int detile_av_filter_send(DetileAvFilter *filter, const AVFrame *frame);

/**
 * Replaces `frame`'s content with the next picture, in a pooled buffer. Returns AVERROR(EAGAIN)
 * when it needs input, and AVERROR_EOF after the last. Pictures are delayed only while the
 * layout must be told from the picture, and the frames are black. After any other error, the
 * frame at fault has been dropped.
 */
DETILE_API int detile_av_filter_receive(DetileAvFilter *filter, AVFrame *frame);

/** Drops the frames that are held and forgets an end, as for a seek. The layout is kept. */
DETILE_API void detile_av_filter_flush(DetileAvFilter *filter);

#ifdef __cplusplus
}
#endif

#endif
