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

/** Zero it, then set what you need. */
typedef struct DetileReaderOptions {
    /**
     * When bytes have been lost, leave out the broken frame and find the start of the next. The
     * frames' numbers then have a gap, and each frame waits for the one after it.
     */
    int resync;
    /** The bytes that were skipped before the input's start, so that messages can add them. */
    int64_t skipped_bytes;
    int64_t reserved[4];
} DetileReaderOptions;

/**
 * Measures in the picture whatever `request` leaves out, the size included, and skips a header.
 * Where the picture tells nothing, it goes by the input's size, else by the first rule, with a
 * warning (without a tiling or a size: DETILE_ERROR_UNDECIDED). What it reads from a pipe to decide
 * is bounded, and comes out of detile_reader_read() later. Less than one frame is an error.
 *
 * What the request gives is obeyed. If another layout is clearly right, or if frames fall out of
 * step, one warning says so, either here or in a later detile_reader_read().
 *
 * The reader copies `input` and `log`; what they point to must outlive it.
 */
DETILE_API DetileStatus detile_reader_open(DetileReader **reader, const DetileLayout *request,
                                           const DetileInput *input, const DetileLog *log);

/** The same with options, which may be NULL. */
DETILE_API DetileStatus detile_reader_open_with(DetileReader **reader, const DetileLayout *request,
                                                const DetileInput *input,
                                                const DetileReaderOptions *options,
                                                const DetileLog *log);

/** Accepts NULL. */
DETILE_API void detile_reader_close(DetileReader *reader);

/**
 * The complete layout of the frames that are read. It lasts as long as the reader. On a pipe, the
 * first frame does not wait for the second, so frame_bytes may leave out padding after the picture,
 * which the reader then skips.
 */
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

/**
 * The same for the nearest frame that there is. `size` is what DetileInput.size would be now, since
 * a capture may have grown since it was opened.
 */
DETILE_API DetileStatus detile_reader_seek_nearest(DetileReader *reader, int64_t index,
                                                   int64_t size);

#ifdef __cplusplus
}
#endif

#endif
