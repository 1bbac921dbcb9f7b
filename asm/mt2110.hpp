// SPDX-License-Identifier: BSD-2-Clause
// MediaTek's 10-bit tiles. Four rows of 16 samples take 80 bytes (so row_step is 20): 16 bytes
// with all their low two bits, then each row's high eight bits.
#pragma once

#include "asm/strip.hpp"

#include <cstring>

namespace detile {

enum class LowBits {
    by_column, ///< T: a byte serves one column of the four rows.
    by_row,    ///< R: a byte serves four neighbours in a row.
};

template <LowBits order>
struct Mt2110 {
    static constexpr Shape shape{10, 20, 1, 16, 32, 4};

    static unsigned sample(const uint8_t *group, const Strip &strip, ptrdiff_t row, int i)
    {
        const ptrdiff_t r = row % 4;
        const uint8_t *unit = group + (row - r) * strip.row_step;
        const unsigned low =
            order == LowBits::by_column ? unit[i] >> 2 * r : unit[4 * r + i / 4] >> 2 * (i % 4);
        return unit[16 + 16 * r + i] << 2 | (low & 3);
    }

    static void encode(uint8_t *to, const uint16_t *from, ptrdiff_t pitch, int count)
    {
        for (int tile = 0; tile < count / 16; tile++, to += 20, from += 16) {
            uint8_t unit[80];
            for (int i = 0; i < 16; i++) {
                const bool by_column = order == LowBits::by_column;
                const uint16_t *v = by_column ? from + i : from + i / 4 * pitch + i % 4 * 4;
                const ptrdiff_t next = by_column ? pitch : 1;
                unit[i] = static_cast<uint8_t>((v[0] & 3) | (v[next] & 3) << 2 |
                                               (v[2 * next] & 3) << 4 | v[3 * next] << 6);
            }
            for (int r = 0; r < 4; r++) {
                for (int i = 0; i < 16; i++)
                    unit[16 + 16 * r + i] = static_cast<uint8_t>(from[r * pitch + i] >> 2);
            }
            for (int r = 0; r < 4; r++)
                std::memcpy(to + r * 2 * pitch, unit + 20 * r, 20);
        }
    }
};

using Mt2110t = Mt2110<LowBits::by_column>;
using Mt2110r = Mt2110<LowBits::by_row>;

} // namespace detile
