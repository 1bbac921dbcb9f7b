// SPDX-License-Identifier: BSD-2-Clause
// Little-endian 16-bit words with the sample in the top ten bits, over six junk bits.
#pragma once

#include "asm/strip.hpp"
#include "base/bytes.hpp"

namespace detile {

template <int samples, int block_rows>
struct P010 {
    static constexpr Shape shape{10, 2 * samples, 1, samples, 32, block_rows};

    static unsigned sample(const uint8_t *group, const Strip &strip, ptrdiff_t row, int i)
    {
        return load<uint16_t>(group + row * strip.row_step + 2 * i) >> 6;
    }

    static void encode(uint8_t *to, const uint16_t *from, ptrdiff_t pitch, int count)
    {
        for (int row = 0; row < block_rows; row++, to += 2 * pitch, from += pitch) {
            for (int i = 0; i < count; i++)
                store(to + 2 * i, static_cast<uint16_t>(from[i] << 6));
        }
    }
};

/// 8x4 tiles, one after another: tile_step is 32 and row_step 8.
using P010Tiles = P010<4, 4>;
/// Plain rows, taken as tiles of 64 bytes: tile_step is 64.
using P010Rows = P010<32, 1>;

} // namespace detile
