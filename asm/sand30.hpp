// SPDX-License-Identifier: BSD-2-Clause
// Broadcom's 10-bit columns: three samples in each little-endian 32-bit word, under two junk bits.
#pragma once

#include "asm/pack.hpp"
#include "asm/strip.hpp"

namespace detile {

struct Sand30 {
    static constexpr Shape shape{10, 128, 1, 96, 96, 1};

    static unsigned sample(const uint8_t *group, const Strip &strip, ptrdiff_t row, int i)
    {
        return load<uint32_t>(group + row * strip.row_step + 4 * (i / 3)) >> 10 * (i % 3) & 1023;
    }

    static void pack(const Tiles to, const uint16_t *from, ptrdiff_t pitch)
    {
        for (int row = 0; row < to.rows; row++) {
            for (int column = 0; column < to.bytes / 128; column++) {
                for (int i = 0; i < 8; i++)
                    store_vector(to.at(column, row) + 16 * i,
                                 four_words(from + row * pitch + 96 * column + 12 * i));
            }
        }
    }

private:
    static U32x4 four_words(const uint16_t *samples)
    {
        const auto a = load_vector<U16x8>(samples);
        const auto b = load_vector<U16x8>(samples + 4);
        const U16x8 outer = __builtin_shufflevector(a, b, 0, 2, 3, 5, 10, 12, 13, 15);
        const U16x8 middle = __builtin_shufflevector(a, b, 1, 1, 4, 4, 11, 11, 14, 14);
        return std::bit_cast<U32x4>(outer * U16x8{1, 16, 1, 16, 1, 16, 1, 16}) |
               std::bit_cast<U32x4>(middle) >> 16 << 10;
    }
};

} // namespace detile
