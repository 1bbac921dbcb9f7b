/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Ranking the layouts that a dump could have, by the pictures that they make. To read a dump,
 * detile_reader_open() without a tiling is simpler. One thread at a time may use a
 * probe.
 */
#ifndef DETILE_PROBE_H
#define DETILE_PROBE_H

#include <detile/convert.h>
#include <detile/reader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add to these enumerations. */

typedef enum DetileVerdict {
    DETILE_VERDICT_TILED,  /**< The first candidate is right. */
    DETILE_VERDICT_LINEAR, /**< The same, and it is not tiled. */
    DETILE_VERDICT_UNSURE, /**< Noise, a tie, or no candidate makes a whole picture. */
    DETILE_VERDICT_FLAT    /**< Every frame that was looked at is black or flat. */
} DetileVerdict;

/** How a candidate compares with the first. */
typedef enum DetileStanding {
    DETILE_STANDING_BEST,       /**< It is the first, and has no fault. */
    DETILE_STANDING_EQUAL,      /**< It gives the same pictures. */
    DETILE_STANDING_OTHER_SIZE, /**< The same buffer; the data cannot tell picture from padding. */
    DETILE_STANDING_POSSIBLE,   /**< It gives other pictures, which are not clearly worse. */
    DETILE_STANDING_REJECTED
} DetileStanding;

/** What speaks against a candidate. */
typedef enum DetileFault {
    DETILE_FAULT_NONE,
    DETILE_FAULT_NOISE,  /**< Some or all of the picture is noise. */
    DETILE_FAULT_PLANES, /**< Padding, or a part of one plane, lies in the other. */
    DETILE_FAULT_SEAMS,  /**< The picture breaks at tile edges or between rows. */
    DETILE_FAULT_CHROMA, /**< Chroma does not line up with luma. */
    DETILE_FAULT_WIDTH,  /**< The frames are wider or narrower than this. */
    DETILE_FAULT_FLAT,   /**< There is nothing to judge by. */
    DETILE_FAULT_WORSE,  /**< Another candidate makes a better picture. */
    DETILE_FAULT_422     /**< There is twice the chroma, as in 4:2:2. */
} DetileFault;

/** The probe owns its candidates, and later releases may append fields. */
typedef struct DetileCandidate {
    /** Complete. For linear data the tiling is NULL, and the geometry says how it is padded. */
    DetileLayout layout;
    DetileFormat format;  /**< That of linear data; or the one that a tiling is best read to. */
    const char *producer; /**< Whose rule the geometry follows, such as "rpivid"; or "measured". */
    double score;         /**< From 0 to 1; above a half for a whole picture. No probability. */
    DetileStanding standing;
    DetileFault fault;
    int64_t frame; /**< The number of the last frame that it was judged by. */
    /** The layout's tiling, and for linear data its row of the table. */
    const DetileTiling *tiling;
    int64_t skip_bytes;  /**< A header, or a part of a frame, before the first whole frame. */
    int is_buffer_size;  /**< Only the buffer's size could be told; the picture may be smaller. */
    const char *padding; /**< The rule's name for DetileLayout.padding, or NULL. */
} DetileCandidate;

/** Raw video that libdetile does not convert. Later releases may append fields. */
typedef struct DetileRawVideo {
    const char *pixel_format; /**< FFmpeg's name, such as "yuyv422"; empty if it has none. */
    const char *description;
    int width;
    int height;
    int buffer_width; /**< With the padding, as FFmpeg's rawvideo must be told. */
    int buffer_height;
    int64_t frame_bytes;
    int64_t skip_bytes;
    /** The command for stock FFmpeg, with INPUT for the input's name; or empty if there is none. */
    const char *command;
} DetileRawVideo;

typedef struct DetileProbe DetileProbe;

/**
 * Measures the dump in every tiling that `request` allows. Without a size in it, or with no
 * request at all, the size is measured too. It reads a bounded part of the input, and what it
 * reads from a pipe is gone. Not being able to tell is a verdict and no failure; an input too short
 * for any candidate is DETILE_ERROR_DATA.
 *
 * The probe copies `input` and `log`; what they point to must outlive it.
 */
DETILE_API DetileStatus detile_probe_open(DetileProbe **probe, const DetileLayout *request,
                                          const DetileInput *input, const DetileLog *log);

/** Accepts NULL. */
DETILE_API void detile_probe_close(DetileProbe *probe);

DETILE_API DetileVerdict detile_probe_verdict(const DetileProbe *probe);

/** What the dump is if it is none of our tilings, or NULL. The verdict is then unsure. */
DETILE_API const DetileRawVideo *detile_probe_raw_video(const DetileProbe *probe);

/** Candidate `rank`, from 0 for the best; or NULL past the last. There is at least one. */
DETILE_API const DetileCandidate *detile_probe_candidate(const DetileProbe *probe, size_t rank);

/** Draws a candidate's `frame`, from a pipe too. `to` must be DETILE_FORMAT_YUV420P, of its size.
 */
DETILE_API DetileStatus detile_probe_draw(DetileProbe *probe, size_t rank, const DetilePicture *to);

#ifdef __cplusplus
}
#endif

#endif
