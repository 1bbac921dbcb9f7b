// SPDX-License-Identifier: BSD-2-Clause
// Tiles made of cells 16 bytes wide, in which a block of 64 bytes by four rows is four cache lines.
#pragma once

#include "asm/pack.hpp"
#include "asm/strip.hpp"

#include <algorithm>
#include <array>

namespace detile {

/// With 10 bits, a sample is in the top of a little-endian word. asm/wide.hpp tells what a packing
/// must have.
template <int depth, int tile_bytes, unsigned swizzle>
struct Cells {
    static constexpr int size = depth == 8 ? 1 : 2;
    static constexpr Shape shape{
        depth,           tile_bytes, 1, tile_bytes / size, std::max(tile_bytes, 64) / size,
        swizzle ? 8 : 4, swizzle};
    static constexpr auto cell_offsets = [] {
        std::array<int, tile_bytes / 16> offsets{};
        for (int cell = 0; cell < tile_bytes / 16; cell++)
            offsets[cell] = shape.byte_offset(16 * cell);
        return offsets;
    }();

    static unsigned sample(const uint8_t *group, const Strip & /*strip*/, ptrdiff_t row, int i)
    {
        const uint8_t *at =
            group + shape.row_offset(row, tile_bytes) + cell_offsets[i * size / 16] + i * size % 16;
        return depth == 8 ? *at : load<uint16_t>(at) >> 6;
    }

    template <typename Sample>
    static void pack_samples(const Tiles to, const Sample *from, ptrdiff_t pitch)
    {
        for (int row = 0; row < to.rows; row++, from += pitch) {
            uint8_t *const start = to.first + shape.row_offset(row, tile_bytes);
            for (int cell = 0; cell < to.bytes / 16; cell++) {
                const auto words = load_vector<U16x8>(from + cell * 16 / size);
                store_vector(start + cell / std::ssize(cell_offsets) * to.tile_step +
                                 cell_offsets[cell % cell_offsets.size()],
                             depth == 8 ? words : words << 6);
            }
        }
    }
    static constexpr auto pack = pack_samples<std::conditional_t<depth == 8, uint8_t, uint16_t>>;
};

using Tile16 = Cells<8, 16, 0>;
using P010Tile16 = Cells<10, 16, 0>;

/// Intel's Tile 4, of 128 bytes by 32 rows. An address is y4 y3 x6 y2 x5 x4 y1 y0 x3 x2 x1 x0.
using Intel4 = Cells<8, 128, 0b0010'1100'1111>;
using P010Intel4 = Cells<10, 128, Intel4::shape.swizzle>;

/// A stack of NVIDIA's groups of 64 bytes by 8 rows. Within one it is x5 y2 y1 x4 y0 x3 x2 x1 x0.
using Gob = Cells<8, 64, 0b1'0010'1111>;

} // namespace detile
