// SPDX-License-Identifier: BSD-2-Clause
// 8-bit tiles at least as wide as a vector register: each row of a block is gathered by loads.
#pragma once

#include "asm/strip.hpp"

namespace detile {

/// The scalar side of a packing is its Shape and two functions.
///
/// sample() is the reference for every kernel: sample `i` of row `row` of the group of tiles
/// that starts at `group`.
///
/// encode() goes the other way for 10-bit packings. It turns block_rows rows of `count` samples
/// into as many rows of bytes, which are then cut into tiles as though they were 8-bit samples.
/// `count` is a whole number of groups, and both buffers have 16 spare bytes after each row.
template <int width, int block_rows>
struct ByteTile {
    static constexpr Shape shape{8, width, 1, width, 64, block_rows};

    static unsigned sample(const uint8_t *group, const Strip &strip, ptrdiff_t row, int i)
    {
        return group[row * strip.row_step + i];
    }
};

using Tile16 = ByteTile<16, 1>;
using Tile32 = ByteTile<32, 1>;
/// With a tile_step of 64 this also reads wider tiles, and plain rows.
using Tile64 = ByteTile<64, 1>;

} // namespace detile
