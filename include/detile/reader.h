/* SPDX-License-Identifier: BSD-2-Clause */
/* Reading tiled frames from a file, pipe or device. One thread at a time may use a reader. */
#ifndef DETILE_READER_H
#define DETILE_READER_H

#include <detile/layout.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A source of bytes, positioned at its first frame. Offsets count from there. */
typedef struct DetileInput {
    /** Returns the bytes read, which may be few; 0 at the end; or a negative number on failure. */
    int64_t (*read)(void *opaque, uint8_t *buffer, size_t size);
    /** Returns a negative number on failure. NULL for a source that cannot seek. */
    int (*seek)(void *opaque, int64_t offset);
    void *opaque;
    int64_t size; /**< The bytes that are left, or -1 if that is not known. */
} DetileInput;

typedef struct DetileReader DetileReader;

/**
 * Completes `request` by the input's size, else by the picture, else by the first rule, with a
 * warning (without a tiling: DETILE_ERROR_UNDECIDED). What it reads from a pipe to decide is
 * bounded, and comes out of detile_reader_read() later. Less than one frame is an error.
 *
 * The reader copies `input` and `log`; what they point to must outlive it.
 */
DETILE_API DetileStatus detile_reader_open(DetileReader **reader, const DetileLayout *request,
                                           const DetileInput *input, const DetileLog *log);

/** Accepts NULL. */
DETILE_API void detile_reader_close(DetileReader *reader);

/** The complete layout. It lasts as long as the reader. */
DETILE_API const DetileLayout *detile_reader_layout(const DetileReader *reader);

/** The whole frames that the input had when it was opened, or -1 if that is not known. */
DETILE_API int64_t detile_reader_frame_count(const DetileReader *reader);

/**
 * Reads the next frame into a buffer of at least frame_bytes, and sets `index` (which may be
 * NULL) to its number. Returns DETILE_END after the last whole frame; a part of one after it is
 * left out, with one warning. After DETILE_ERROR_IO, a source that cannot seek is out of step.
 */
DETILE_API DetileStatus detile_reader_read(DetileReader *reader, uint8_t *buffer, size_t size,
                                           int64_t *index);

/** Makes frame `index` the next to be read. DETILE_ERROR_UNSUPPORTED without a seek function. */
DETILE_API DetileStatus detile_reader_seek(DetileReader *reader, int64_t index);

#ifdef __cplusplus
}
#endif

#endif
