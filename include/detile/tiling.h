/* SPDX-License-Identifier: BSD-2-Clause */
/* The table of tilings. It is constant, so any thread may use it at any time. */
#ifndef DETILE_TILING_H
#define DETILE_TILING_H

#include <detile/common.h>

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A row of the table. The library owns them all, and later releases may append fields. */
typedef struct DetileTiling {
    const char *name;        /**< "hm12" */
    const char *fourcc;      /**< V4L2's, "HM12"; else DRM's; empty if neither has one. */
    const char *aliases;     /**< Other names, parted by spaces; may be empty. */
    const char *description; /**< One line: the layout, and who writes it. */
    int depth;               /**< Bits in a sample: 8 or 10. */
} DetileTiling;

/** The names in the table, for help text that must be a constant. */
#define DETILE_TILING_NAMES                                                                        \
    "hm12, m420, nv12_col128, nv12_10_col128, nv12mt_col128, nv12mt_10_col128, nv12_4l4, "         \
    "nv15_4l4, p010_4l4, nv12_32l32, nv12mt, nv12mt_16x16, mm21, mt2110t, mt2110r, nv12_8l128, "   \
    "nv12_10be_8l128, nv12, nv21, yuv420p, yvu420, p010, yuv420p10le, nv15, nv12_y_tiled, "        \
    "p010_y_tiled, nv12_tile4, p010_tile4, nv12_block_linear"

/** Row `index` of the table, or NULL past its end. */
DETILE_API const DetileTiling *detile_tiling_at(size_t index);

/**
 * The name of a tiling's padding rule `index`, for DetileLayout.padding; or NULL past the last. The
 * first that fits a picture is the default. `producer`, unless it is NULL, is set to whose it is.
 */
DETILE_API const char *detile_padding_at(const DetileTiling *tiling, size_t index,
                                         const char **producer);

/**
 * Looks up a name or alias (in any letter case, with or without V4L2_PIX_FMT_) or a fourcc
 * (in its own case). For "auto" it succeeds with NULL, which asks for detection. The message for
 * an unknown name lists the known ones.
 */
DETILE_API DetileStatus detile_tiling_find(const DetileTiling **tiling, const char *name,
                                           const DetileLog *log);

#ifdef __cplusplus
}
#endif

#endif
