// SPDX-License-Identifier: BSD-2-Clause
// Little-endian 16-bit words with the sample in the top ten bits, over six junk bits.
#pragma once

#include "asm/pack.hpp"
#include "asm/strip.hpp"

namespace detile {

template <int samples, int block_rows>
struct P010 {
    static constexpr Shape shape{10, 2 * samples, 1, samples, 32, block_rows};

    static unsigned sample(const uint8_t *group, const Strip &strip, ptrdiff_t row, int i)
    {
        return load<uint16_t>(group + row * strip.row_step + 2 * i) >> 6;
    }

    static void pack(const Tiles to, const uint16_t *from, ptrdiff_t pitch)
    {
        for (int top = 0; top < to.rows; top += block_rows) {
            for (int tile = 0; tile < to.bytes / shape.tile_bytes; tile++) {
                for (int row = top; row < top + block_rows; row++) {
                    for (int i = 0; i < samples; i += 4)
                        store(to.at(tile, row) + 2 * i,
                              load<uint64_t>(from + row * pitch + tile * samples + i) << 6);
                }
            }
        }
    }
};

/// 8x4 tiles, one after another: tile_step is 32 and row_step 8.
using P010Tiles = P010<4, 4>;
/// Plain rows, taken as tiles of 64 bytes: tile_step is 64.
using P010Rows = P010<32, 1>;

} // namespace detile
