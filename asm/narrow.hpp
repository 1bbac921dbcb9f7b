// SPDX-License-Identifier: BSD-2-Clause
// 8-bit tiles narrower than a vector register: a load takes several rows, which are transposed.
#pragma once

#include "asm/wide.hpp"

namespace detile {

/// 4x4 tiles, one after another: tile_step is 16 and row_step 4.
struct Tile4 : ByteTile<4, 4> {
    static void pack(const Tiles to, const uint8_t *from, ptrdiff_t pitch)
    {
        const int fours = to.bytes / 16;
        for (int i = 0; i < fours; i++) {
            const auto row = [&](int r) { return load_vector<U32x4>(from + r * pitch + 16 * i); };
            const U32x4 upper[] = {__builtin_shufflevector(row(0), row(1), 0, 4, 1, 5),
                                   __builtin_shufflevector(row(0), row(1), 2, 6, 3, 7)};
            const U32x4 lower[] = {__builtin_shufflevector(row(2), row(3), 0, 4, 1, 5),
                                   __builtin_shufflevector(row(2), row(3), 2, 6, 3, 7)};
            for (int half = 0; half < 2; half++) {
                uint8_t *tiles = to.first + 64 * i + 32 * half;
                store_vector(tiles, __builtin_shufflevector(upper[half], lower[half], 0, 1, 4, 5));
                store_vector(tiles + 16,
                             __builtin_shufflevector(upper[half], lower[half], 2, 3, 6, 7));
            }
        }
        ByteTile::pack({to.first + 64 * fours, 16, 4, to.bytes % 16, 4}, from + 16 * fours, pitch);
    }
};

/// row_step is 8.
using Tile8 = ByteTile<8, 2>;

} // namespace detile
