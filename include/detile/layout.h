/* SPDX-License-Identifier: BSD-2-Clause */
/* Where a picture lies in a tiled buffer. These functions keep no state. */
#ifndef DETILE_LAYOUT_H
#define DETILE_LAYOUT_H

#include <detile/tiling.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DETILE_MIN_SIZE 2
#define DETILE_MAX_SIZE 16384
#define DETILE_MAX_FRAME_BYTES 0x7fff0000

/** Asked often while a dump is measured. A result other than zero ends that with an error. */
typedef struct DetileInterrupt {
    int (*callback)(void *opaque);
    void *opaque;
} DetileInterrupt;

/**
 * A request, or the complete layout that was made from one.
 *
 * Zero the struct, then set what you know. Whatever is set is obeyed; a geometry field left at
 * zero is filled from the rules of the tiling's producers, and a NULL tiling asks for detection.
 */
typedef struct DetileLayout {
    const DetileTiling *tiling;
    int width; /**< Of the picture, from DETILE_MIN_SIZE to DETILE_MAX_SIZE. */
    int height;

    int64_t stride;        /**< Bytes per picture row in the buffer. */
    int64_t buffer_height; /**< Luma rows in the buffer, padding included. */
    /** SAND: 128-byte lines from one column to the next. Block linear: a block's rows. Else 0. */
    int64_t column_height;
    int64_t chroma_offset; /**< The byte at which chroma starts. */
    /**
     * Bytes from one frame to the next. It may cut off the last row of chroma tiles if the picture
     * fills only a part of that row. What is missing is then read as gray, and is not written.
     */
    int64_t frame_bytes;

    /* These say how a request is to be settled. A complete layout has none of them. */

    /** Never look at the picture. It is an error to leave out the tiling or the size then. */
    int64_t no_check;
    /** One of the names from detile_padding_at(): that rule fills in the geometry. */
    const char *padding;
    /** It must outlive the reader or checker that is given the request. */
    const DetileInterrupt *interrupt;

    int64_t reserved[3 - sizeof(void *) / 4]; /**< Zero. */
} DetileLayout;

/**
 * Completes a request by the first producer's rule that it allows: what to do before writing
 * frames. For reading, prefer the functions that weigh the data: detile_layout_from_frame() and
 * detile_reader_open(). On failure the request is left as it was.
 */
DETILE_API DetileStatus detile_layout_complete(DetileLayout *layout, const DetileLog *log);

/**
 * Completes a request from a buffer that holds one frame: by the picture, else by its size, else
 * by the first rule, with a warning. Without a tiling there is no such fallback, and the result
 * is DETILE_ERROR_UNDECIDED.
 *
 * A black or flat picture tells nothing. With `can_wait` set, the result is then DETILE_AGAIN:
 * hold the frame, and call again with the next.
 */
DETILE_API DetileStatus detile_layout_from_frame(DetileLayout *layout, const uint8_t *frame,
                                                 size_t size, int can_wait, const DetileLog *log);

/**
 * Whether a request could be completed from `size` bytes, before there are any to look at. A
 * request without a picture size passes if its other fields are in range.
 */
DETILE_API DetileStatus detile_layout_check(const DetileLayout *layout, int64_t size,
                                            const DetileLog *log);

/**
 * Looks at frames as they pass, and warns once if another size, tiling or padding is clearly right.
 * It holds back no frame, and after the first few that show a picture it does nothing. A reader has
 * one of its own. One thread at a time may use a checker.
 */
typedef struct DetileChecker DetileChecker;

/** `request` is what the user gave, and `layout` what was made of it. It copies all three. */
DETILE_API DetileStatus detile_checker_open(DetileChecker **checker, const DetileLayout *request,
                                            const DetileLayout *layout, const DetileLog *log);

/** Call it with each frame in turn, and with all the bytes up to the next. */
DETILE_API void detile_checker_see(DetileChecker *checker, const uint8_t *frame, size_t size);

/** Judges by the frames so far, if it has not yet, and so may warn. Accepts NULL. */
DETILE_API void detile_checker_close(DetileChecker *checker);

/** Enough for any text that detile_layout_print() makes, with its terminator. */
#define DETILE_LAYOUT_TEXT_SIZE 256

/**
 * Writes the tiling and the geometry fields that are set as options, such as
 * "tiling=hm12:stride=720:buffer_height=576:...". Returns what snprintf would.
 */
DETILE_API int detile_layout_print(char *text, size_t size, const DetileLayout *layout,
                                   DetileOptionStyle style);

/**
 * Sets the fields named in text of the DETILE_OPTIONS_KEY_VALUE style, which ends after `length`
 * bytes or at a zero byte.
 */
DETILE_API DetileStatus detile_layout_parse(DetileLayout *layout, const char *text, size_t length,
                                            const DetileLog *log);

typedef enum DetileFieldOrder {
    DETILE_FIELDS_UNKNOWN,
    DETILE_FIELDS_TOP_FIRST,
    DETILE_FIELDS_BOTTOM_FIRST
} DetileFieldOrder;

/** What a layout tells of its video beyond the pixels. The library owns no part of it. */
typedef struct DetileVideoTags {
    int rate_num; /**< Frames a second; 25 when nothing tells. */
    int rate_den;
    int aspect_num; /**< Of a pixel; 0 when nothing tells. */
    int aspect_den;
    DetileFieldOrder field_order;
    int smpte170m; /**< SMPTE 170M primaries, transfer and matrix, in limited range. */
    int reserved[6];
} DetileVideoTags;

/** Only HM12 in the geometry of a cx2341x card, at 576, 480, 288 or 240 lines, tells anything. */
DETILE_API void detile_layout_video_tags(DetileVideoTags *tags, const DetileLayout *layout);

#ifdef __cplusplus
}
#endif

#endif
