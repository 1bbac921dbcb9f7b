/* SPDX-License-Identifier: BSD-2-Clause */
/* Capturing frames from a Video4Linux2 node. One thread at a time may use a capture. */
#ifndef DETILE_V4L2_H
#define DETILE_V4L2_H

#include <detile/layout.h>

#ifdef __cplusplus
extern "C" {
#endif

struct v4l2_format;

/** The row of the table for a V4L2_PIX_FMT_ value, or NULL. */
DETILE_API const DetileTiling *detile_v4l2_tiling(uint32_t pixelformat);

/**
 * The complete layout of a driver's format, single-planar or multi-planar. In a frame of several
 * planes, chroma starts at luma's sizeimage. A format outside the table, or one that no layout can
 * describe, is DETILE_ERROR_UNSUPPORTED.
 */
DETILE_API DetileStatus detile_v4l2_layout(DetileLayout *layout, const struct v4l2_format *format,
                                           const DetileLog *log);

/** What to ask of the driver. Zero the struct: whatever stays zero is left as the node has it. */
typedef struct DetileCaptureRequest {
    /**
     * Without a tiling, a node whose format is outside the table is given the first that it offers
     * and that is in it. Geometry fields are not asked for: they overrule what the driver reports.
     */
    DetileLayout layout;
    int rate_num; /**< Frames a second. */
    int rate_den;
    int64_t reserved[4];
} DetileCaptureRequest;

/** Code points of ITU-T H.273, which are FFmpeg's too. 2 is unspecified. */
typedef struct DetileColor {
    int primaries;
    int transfer;
    int matrix;
    int range; /**< 0 is unspecified, 1 limited and 2 full. */
} DetileColor;

/** What the driver says of its video. The library owns it, and later releases may append fields. */
typedef struct DetileCaptureInfo {
    DetileLayout layout;
    DetileVideoTags tags;
    DetileColor color;
    int progressive; /**< The driver says so, where tags.field_order only says nothing. */
    int has_rate;    /**< The rate in `tags` is known, and not the default. */
} DetileCaptureInfo;

typedef struct DetileCaptureFrame {
    /** Counts from 0, and counts the frames that were lost or skipped too. */
    int64_t index;
    /**
     * Microseconds, always more than the last frame's. It is what the rate gives, for as long as
     * that is within half a frame of the driver's time stamp, or there is none, as with read(). The
     * clock is usually CLOCK_MONOTONIC.
     */
    int64_t time;
} DetileCaptureFrame;

typedef struct DetileCapture DetileCapture;

/**
 * Whether `fd` is a video capture node that offers `tiling`, or for NULL any row of the table.
 * It changes nothing. DETILE_ERROR_UNSUPPORTED comes with the cause, in which the node is `name`.
 */
DETILE_API DetileStatus detile_capture_check(int fd, const char *name, const DetileTiling *tiling,
                                             const DetileLog *log);

/**
 * Sets the format and starts to capture: by streaming if the node can, and else by read(). Where
 * the driver answers with another size or rate, that is taken, with a warning.
 *
 * `fd` must be open for reading and writing, and is made non-blocking. It stays the caller's, and
 * must stay open until detile_capture_close(). `name` and `log` are copied.
 */
DETILE_API DetileStatus detile_capture_open(DetileCapture **capture, int fd, const char *name,
                                            const DetileCaptureRequest *request,
                                            const DetileLog *log);

/** Stops, and warns with the count of frames that were skipped or lost, if any. Accepts NULL. */
DETILE_API void detile_capture_close(DetileCapture *capture);

/** It lasts as long as the capture. */
DETILE_API const DetileCaptureInfo *detile_capture_info(const DetileCapture *capture);

/**
 * Copies the next frame into a buffer of at least frame_bytes. It never waits: after DETILE_AGAIN,
 * poll() the node for POLLIN, and call again, with any buffer. A poll() that times out each second
 * lets this warn of a silent node. A buffer that the driver flags as damaged, or that is short, is
 * skipped. DETILE_END means that the driver has ended the capture.
 *
 * ivtv holds only three frames, so do slow work on another thread than this.
 */
DETILE_API DetileStatus detile_capture_read(DetileCapture *capture, uint8_t *buffer, size_t size,
                                            DetileCaptureFrame *frame);

#ifdef __cplusplus
}
#endif

#endif
