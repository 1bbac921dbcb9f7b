// SPDX-License-Identifier: BSD-2-Clause
// What the packings share for the reverse direction, in the compilers' portable vectors. Where
// asm/*/write.* has assembly, this is left the ragged edges and the padding.
#pragma once

#include "base/bytes.hpp"

#include <cstddef>

namespace detile {

static_assert(std::endian::native == std::endian::little, "lanes are read as wider ones below");

using U8x16 = uint8_t __attribute__((vector_size(16)));
using U16x8 = uint16_t __attribute__((vector_size(16)));
using U32x4 = uint32_t __attribute__((vector_size(16)));
using U64x2 = uint64_t __attribute__((vector_size(16)));

template <typename Vector>
Vector load_vector(const void *from)
{
    Vector vector;
    std::memcpy(&vector, from, sizeof vector);
    return vector;
}

template <typename Vector>
void store_vector(void *to, Vector vector)
{
    std::memcpy(to, &vector, sizeof vector);
}

/// The low byte of each word of `a`, and then of `b`.
inline U8x16 low_bytes(U16x8 a, U16x8 b)
{
    return __builtin_shufflevector(std::bit_cast<U8x16>(a), std::bit_cast<U8x16>(b), 0, 2, 4, 6, 8,
                                   10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
}

/// Where a piece of a plane goes; the steps are as in a Strip.
struct Tiles {
    uint8_t *first;
    ptrdiff_t tile_step;
    ptrdiff_t row_step;
    int bytes; ///< Of each row: whole tiles.
    int rows;  ///< A multiple of the packing's block_rows; or half a swizzled block.

    uint8_t *at(ptrdiff_t tile, ptrdiff_t row) const
    {
        return first + tile * tile_step + row * row_step;
    }
};

/// The most samples in a row of a piece: whole groups of every packing.
constexpr int piece_samples = 384;

/// Cuts rows of bytes into tiles, `block_rows` rows at a time.
template <int tile_bytes, int block_rows>
void cut_into_tiles(const Tiles to, const uint8_t *from, ptrdiff_t pitch)
{
    const int tiles = to.bytes / tile_bytes;
    for (int row = 0; row < to.rows; row += block_rows, from += block_rows * pitch) {
        for (int tile = 0; tile < tiles; tile++) {
            for (int r = 0; r < block_rows; r++)
                std::memcpy(to.at(tile, row + r), from + r * pitch + tile * tile_bytes, tile_bytes);
        }
    }
}

} // namespace detile
