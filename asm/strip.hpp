// SPDX-License-Identifier: BSD-2-Clause
// The contract between the geometry in tiling/ and the kernels.
#pragma once

#include <cstddef>
#include <cstdint>

namespace detile {

/// A rectangle of one plane that lies within one row of tiles, and where it goes.
///
/// Row r of tile t starts at src + t * tile_step + r * row_step. A kernel converts the rows in
/// order, each from left to right, a block at a time (see Shape). It reads no byte outside those
/// rows of the tiles that `width` covers, and writes `width` samples a row and nothing else.
///
/// The assembly indexes this struct in pointer-sized slots: keep the order.
struct Strip {
    uint8_t *dst[2]; ///< The second is used by the split forms alone.
    ptrdiff_t dst_stride[2];
    const uint8_t *src;
    ptrdiff_t tile_step;
    ptrdiff_t row_step;
    ptrdiff_t width; ///< Samples; for assembly, a positive multiple of Shape::block_samples.
    ptrdiff_t rows;  ///< For assembly, a positive multiple of Shape::block_rows.
    ptrdiff_t ahead; ///< From src to where prefetching starts; it may be out of bounds.
};

/// Converts the strips in [first, end), of which there is at least one.
using Kernel = void(const Strip *first, const Strip *end);

/// A Strip that goes the other way, slot for slot. The kernel writes those bytes of the tiles that
/// `width` covers, and reads `width` samples a row and nothing else.
struct WriteStrip {
    const uint8_t *src[2];
    ptrdiff_t src_stride[2];
    uint8_t *dst;
    ptrdiff_t tile_step;
    ptrdiff_t row_step;
    ptrdiff_t width;
    ptrdiff_t rows;
    ptrdiff_t ahead; ///< From src, as before: here that is the picture.
};

using WriteKernel = void(const WriteStrip *first, const WriteStrip *end);

/// How samples lie in a row of a linear picture. Chroma alternates between Cb and Cr in
/// tiles; the split forms part it into two planes. From 10 bits, a byte is min(255, (v + 2) >> 2).
enum class Form {
    bytes,       ///< 8-bit luma, and nv12's chroma
    bytes_split, ///< yuv420p's chroma
    words,       ///< yuv420p10le's luma
    words_split, ///< yuv420p10le's chroma
    words_high,  ///< p010le: the value in the top ten bits, and zeros below
};
constexpr int form_count = 5;

constexpr bool is_split(Form form)
{
    return form == Form::bytes_split || form == Form::words_split;
}

constexpr int sample_bytes(Form form)
{
    return form == Form::bytes || form == Form::bytes_split ? 1 : 2;
}

/// The bytes that `samples` samples take in each destination plane.
constexpr ptrdiff_t form_bytes(Form form, ptrdiff_t samples)
{
    return samples * sample_bytes(form) / (is_split(form) ? 2 : 1);
}

/// How samples lie in a tile: all that a kernel knows of a tiling.
/// X(name, the class with its scalar code), for 8 bits and for 10.
#define DETILE_PACKINGS_8(X)                                                                       \
    X(tile4, Tile4)                                                                                \
    X(tile8, Tile8)                                                                                \
    X(tile16, Tile16) X(tile32, Tile32) X(tile64, Tile64) X(intel4, Intel4) X(gob, Gob)
#define DETILE_PACKINGS_10(X)                                                                      \
    X(sand30, Sand30)                                                                              \
    X(le10, Le10)                                                                                  \
    X(be10, Be10)                                                                                  \
    X(le10_rows, Le10Rows)                                                                         \
    X(p010_tile16, P010Tile16)                                                                     \
    X(p010_intel4, P010Intel4)                                                                     \
    X(p010_4x4, P010Tiles)                                                                         \
    X(p010_rows, P010Rows) X(le16_rows, Le16Rows) X(mt2110t, Mt2110t) X(mt2110r, Mt2110r)
#define DETILE_PACKINGS(X) DETILE_PACKINGS_8(X) DETILE_PACKINGS_10(X)

#define DETILE_ENUMERATOR(name, Class) name,
enum class Packing { DETILE_PACKINGS(DETILE_ENUMERATOR) count };
#undef DETILE_ENUMERATOR
constexpr int packing_count = static_cast<int>(Packing::count);

/// Puts the bits of `value`, from the lowest up, where `mask` has ones.
constexpr int deposit(int value, unsigned mask)
{
    unsigned spread = 0;
    for (; value != 0; value >>= 1, mask &= mask - 1)
        spread |= value & 1 ? mask & -mask : 0;
    return static_cast<int>(spread);
}

struct Shape {
    int depth;
    int tile_bytes;    ///< Bytes in one row of a tile.
    int group_tiles;   ///< The fewest tiles whose row holds a whole number of samples,
    int group_samples; ///< and that number.
    int block_samples; ///< The least that an assembly kernel converts, on every architecture.
    int block_rows;
    /// In a swizzled tile, the bits of an address that count bytes along a row. The others count
    /// rows, and row_step holds only from a block to the one below it.
    unsigned swizzle = 0;

    constexpr bool has_words() const { return tile_bytes * group_tiles == 2 * group_samples; }

    /// From the start of a tile to a byte of its first row.
    constexpr int byte_offset(int byte) const { return swizzle ? deposit(byte, swizzle) : byte; }

    /// From the start of a block of a swizzled tile, or of any other tile, to one of its rows.
    constexpr ptrdiff_t row_offset(ptrdiff_t row, ptrdiff_t row_step) const
    {
        return swizzle ? deposit(static_cast<int>(row), ~swizzle) : row * row_step;
    }

    constexpr int block_tiles() const { return block_samples / group_samples * group_tiles; }

    /// The bytes that a row of `samples` samples needs, up to a whole tile.
    constexpr int64_t row_bytes(int64_t samples) const
    {
        return (samples * group_tiles + group_samples - 1) / group_samples * tile_bytes;
    }

    /// The whole samples in so many bytes of a row.
    constexpr int64_t samples_in(int64_t bytes) const
    {
        return bytes * group_samples / (tile_bytes * group_tiles);
    }

    /// row_bytes() for a plain row, which may end in the middle of a tile.
    constexpr int64_t plain_row_bytes(int64_t samples) const
    {
        return (samples * tile_bytes + group_samples - 1) / group_samples;
    }
};

} // namespace detile
