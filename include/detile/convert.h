/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Converting between tiled buffers and linear pictures.
 *
 * These functions keep no state, and allocate nothing unless they fail. Threads may convert
 * different rows of one frame at the same time.
 */
#ifndef DETILE_CONVERT_H
#define DETILE_CONVERT_H

#include <detile/layout.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The linear formats, which are FFmpeg's of the same names. */
typedef enum DetileFormat {
    DETILE_FORMAT_YUV420P,
    DETILE_FORMAT_NV12,
    DETILE_FORMAT_YUV420P10LE,
    DETILE_FORMAT_P010LE,
    DETILE_FORMAT_FORCE_INT = 0x7fffffff /**< Not a format: it lets C++ hold later ones. */
} DetileFormat;

/** FFmpeg's name for a format, or NULL past the last. */
DETILE_API const char *detile_format_name(DetileFormat format);

/** The planar format that loses nothing of `depth` bits: the default output. */
DETILE_API DetileFormat detile_format_for_depth(int depth);

/**
 * Whether frames of a tiling can be untiled to a format: any can go to 8 bits, as
 * min(255, (v + 2) >> 2), but only 10-bit ones to 10.
 */
DETILE_API DetileStatus detile_format_check(DetileFormat format, const DetileTiling *tiling,
                                            const DetileLog *log);

/**
 * A linear 4:2:0 picture of the layout's size; odd sizes round chroma up. Planes may have any
 * alignment, and any stride that holds a row, negative ones too. Bytes between rows are not
 * touched unless DetileOptions allows it. Large frames are fastest with planes and strides that are
 * multiples of 64.
 */
typedef struct DetilePicture {
    DetileFormat format;
    uint8_t *data[3];
    ptrdiff_t stride[3];
} DetilePicture;

/**
 * Describes a picture whose planes and rows follow one another without padding, as in a .yuv
 * file, and returns its bytes; or 0 for a size or format that is out of range. To learn the size
 * alone, pass NULL for `picture` and `buffer`.
 */
DETILE_API size_t detile_picture_packed(DetilePicture *picture, DetileFormat format, int width,
                                        int height, uint8_t *buffer);

/** Instruction sets. A level includes the weaker ones of its architecture. */
typedef enum DetileCpu {
    DETILE_CPU_AUTO, /**< As a cap: none. */
    DETILE_CPU_SCALAR,
    DETILE_CPU_SSE2,
    DETILE_CPU_SSSE3,
    DETILE_CPU_AVX2,
    DETILE_CPU_AVX512,
    DETILE_CPU_NEON,
    DETILE_CPU_FORCE_INT = 0x7fffffff /**< Not a level: it lets C++ hold later ones. */
} DetileCpu;

/** The level that conversions use on this CPU under `cap`. */
DETILE_API DetileCpu detile_cpu_level(DetileCpu cap);

/** "avx2" and so on, or NULL past the last. */
DETILE_API const char *detile_cpu_name(DetileCpu level);

/** Whether a conversion writes through the cache. The result is the same either way. */
typedef enum DetileStores {
    /** The faster on this CPU, if the CPU reads an untiled picture next and a device a tiled one.
     */
    DETILE_STORES_AUTO,
    /** Through it, for a result that is read again at once. */
    DETILE_STORES_CACHED,
    /** Past it wherever the kernel and the alignment allow, for a result that is not read soon. */
    DETILE_STORES_STREAMING
} DetileStores;

/** All zero, or a NULL pointer, is the whole frame at the best speed. */
typedef struct DetileOptions {
    /**
     * The slice: luma rows from first_row on, and the chroma rows that start within them.
     * A row_count of zero means all the rest. `DetilePicture` still describes the whole picture.
     */
    int first_row;
    int row_count;
    DetileCpu max_cpu;
    DetileStores stores;
    /**
     * Lets detile_untile() write junk between the end of a row and the next one's start, and as
     * far after the last row. FFmpeg's own frames allow that. It spares the work at a ragged
     * edge, given strides that fit the width rounded up to 128 pixels.
     */
    int owns_padding;
    int reserved[3]; /**< Zero. */
} DetileOptions;

/** How many slices, at most `threads`, are worth making of a picture. At least 1. */
DETILE_API int detile_slice_count(int width, int height, int threads);

/** Sets the rows of slice `index` of `count`, where `count` came from detile_slice_count(). */
DETILE_API void detile_slice_select(DetileOptions *options, int height, int index, int count);

/** Tiled to linear. `layout` must be complete, and `size` at least its frame_bytes. */
DETILE_API DetileStatus detile_untile(const DetilePicture *to, const uint8_t *from, size_t size,
                                      const DetileLayout *layout, const DetileOptions *options,
                                      const DetileLog *log);

/**
 * Linear to tiled, from any format: 8-bit samples widen as v << 2. Every byte of the frame is
 * written, padding as zero. A slice starts and ends at a multiple of 8 rows, or at the bottom;
 * the bottom one writes the padding below the picture, and all of a row of tiles that frame_bytes
 * cuts.
 */
DETILE_API DetileStatus detile_tile(uint8_t *to, size_t size, const DetilePicture *from,
                                    const DetileLayout *layout, const DetileOptions *options,
                                    const DetileLog *log);

#ifdef __cplusplus
}
#endif

#endif
