// SPDX-License-Identifier: BSD-2-Clause
// MediaTek's 10-bit tiles. Four rows of 16 samples take 80 bytes (so row_step is 20): 16 bytes
// with all their low two bits, then each row's high eight bits.
#pragma once

#include "asm/pack.hpp"
#include "asm/strip.hpp"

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

    static void pack(const Tiles to, const uint16_t *from, ptrdiff_t pitch)
    {
        for (int tile = 0; tile < to.bytes / shape.tile_bytes; tile++) {
            for (int row = 0; row < to.rows; row += 4)
                pack_unit(to.at(tile, row), from + row * pitch + 16 * tile, pitch);
        }
    }

private:
    static void pack_unit(uint8_t *unit, const uint16_t *from, ptrdiff_t pitch)
    {
        U32x4 low[4]; // Each row's low bits, a sample's to a byte.
        for (int r = 0; r < 4; r++) {
            const auto left = load_vector<U16x8>(from + r * pitch);
            const auto right = load_vector<U16x8>(from + r * pitch + 8);
            store_vector(unit + 16 + 16 * r, low_bytes(left >> 2, right >> 2));
            low[r] = std::bit_cast<U32x4>(low_bytes(left & 3, right & 3));
        }
        if constexpr (order == LowBits::by_column) {
            store_vector(unit, low[0] | low[1] << 2 | low[2] << 4 | low[3] << 6);
        } else {
            const auto twos = [&](int r) { return std::bit_cast<U16x8>(low[r] | low[r] >> 6); };
            const auto fours = [&](int r) {
                const auto words = std::bit_cast<U16x8>(low_bytes(twos(r), twos(r + 1)));
                return words | words >> 4;
            };
            store_vector(unit, low_bytes(fours(0), fours(2)));
        }
    }
};

using Mt2110t = Mt2110<LowBits::by_column>;
using Mt2110r = Mt2110<LowBits::by_row>;

} // namespace detile
