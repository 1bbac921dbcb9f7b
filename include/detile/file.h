/* SPDX-License-Identifier: BSD-2-Clause */
/* What a file's name and first bytes say of it. Any thread may call these at any time. */
#ifndef DETILE_FILE_H
#define DETILE_FILE_H

#include <detile/reader.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * The tiling that the extension of a path or URL names, as in "capture.hm12"; or NULL. It takes
 * every name that detile_tiling_find() does. `path` may be NULL.
 */
DETILE_API const DetileTiling *detile_file_tiling(const char *path);

/**
 * Sets the tiling of a request that has none to detile_file_tiling(path). A name is weaker than an
 * option, since a decoder's tiled frames are often saved as ".nv12": if `input` can seek and its
 * picture is clearly in another tiling, the request is left to be measured, with a warning.
 * `input` is at its start again afterwards.
 */
DETILE_API DetileStatus detile_file_request(DetileLayout *request, const char *path,
                                            const DetileInput *input, const DetileLog *log);

/** How much bytes look like the samples of a picture, in any tiling. */
typedef enum DetileLikeness {
    DETILE_LIKENESS_NONE,   /**< Coded data, noise, or nothing but fill. */
    DETILE_LIKENESS_SOME,   /**< Not compressed; it may have a header, or be text or sound. */
    DETILE_LIKENESS_CERTAIN /**< Smooth from the first byte on, so there is no header either. */
} DetileLikeness;

/** Judges the start of a file, to tell a raw picture from a format that it resembles by chance. */
DETILE_API DetileLikeness detile_file_likeness(const uint8_t *start, size_t size);

#ifdef __cplusplus
}
#endif

#endif
