/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * What a host of libdetile, such as FFmpeg, leaves the library to decide. The inline headers call
 * these functions, so that a new libdetile reaches programs that are not built again. They keep no
 * state.
 */
#ifndef DETILE_HOST_H
#define DETILE_HOST_H

#include <detile/drm.h>
#include <detile/v4l2.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * The format to untile to: `*wanted` if the tiling allows it, or for NULL the planar one of the
 * tiling's depth. `tiling` may be NULL while it is not known, and then counts as 8 bits.
 */
DETILE_API DetileStatus detile_host_output_format(DetileFormat *format, const DetileFormat *wanted,
                                                  const DetileTiling *tiling, const DetileLog *log);

/** A carrier is a frame whose bytes, without line padding, are a tiled buffer. */
typedef enum DetileCarrier {
    DETILE_CARRIER_NONE,
    DETILE_CARRIER_BYTES,  /**< Its range and matrix say nothing of the picture in it. */
    DETILE_CARRIER_PICTURE /**< They are the picture's own. */
} DetileCarrier;

/** What a frame can carry, by FFmpeg's name for its pixel format. Accepts NULL. */
DETILE_API DetileCarrier detile_host_carrier(const char *pixel_format);

/** The `can_wait` of detile_layout_from_frame(), for a host that holds `frames` of `size` bytes. */
DETILE_API int detile_host_can_wait(size_t frames, size_t size);

/**
 * Completes a frame that has all but its format, from the formats of the `count` layers that the
 * exporter gave. `pixel_format` is FFmpeg's name for what the frame holds, or NULL. Where a
 * modifier is DRM_FORMAT_MOD_INVALID, the tiling of `request` takes its place.
 */
DETILE_API DetileStatus detile_host_drm_frame(DetileDrmFrame *frame, const uint32_t *layers,
                                              int count, const char *pixel_format,
                                              const DetileLayout *request, const DetileLog *log);

/** The format of a frame that is known to be 4:2:0, from the first of its layers and their count.
 */
DETILE_API uint32_t detile_host_drm_format(uint32_t first, int layers);

/** Sets `color` to what the tags tell of it, and returns whether they tell anything. */
DETILE_API int detile_host_color(DetileColor *color, const DetileVideoTags *tags);

#ifdef __cplusplus
}
#endif

#endif
