// SPDX-License-Identifier: BSD-2-Clause
// 8-bit tiles at least as wide as a vector register: each row of a block is gathered by loads.
#pragma once

#include "asm/pack.hpp"
#include "asm/strip.hpp"

namespace detile {

/// The scalar side of a packing is its Shape and two functions.
///
/// sample() is the reference for every kernel: sample `i` of row `row` of the group of tiles
/// that starts at `group`.
///
/// pack() goes the other way, from rows of samples `pitch` apart. For 10 bits, it may read 16
/// samples past the groups that it needs. The packings of plain rows have none: see asm/rows.hpp.
template <int width, int block_rows>
struct ByteTile {
    static constexpr Shape shape{8, width, 1, width, 64, block_rows};

    static unsigned sample(const uint8_t *group, const Strip &strip, ptrdiff_t row, int i)
    {
        return group[row * strip.row_step + i];
    }

    static void pack(const Tiles &to, const uint8_t *from, ptrdiff_t pitch)
    {
        cut_into_tiles<width, block_rows>(to, from, pitch);
    }
};

using Tile32 = ByteTile<32, 1>;
/// With a tile_step of 64 this also reads wider tiles, and plain rows.
using Tile64 = ByteTile<64, 1>;

} // namespace detile
