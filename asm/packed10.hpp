// SPDX-License-Identifier: BSD-2-Clause
// Rows that are streams of 10-bit samples, four in five bytes, cut into tiles.
#pragma once

#include "asm/strip.hpp"
#include "base/bytes.hpp"

namespace detile {

/// Little-endian, in 5x4 tiles one after another: tile_step is 20 and row_step 5.
struct Le10 {
    static constexpr Shape shape{10, 5, 1, 4, 32, 4};

    static unsigned sample(const uint8_t *group, const Strip &strip, ptrdiff_t row, int i)
    {
        return load<uint16_t>(group + row * strip.row_step + i) >> 2 * i & 1023;
    }

    static void encode(uint8_t *to, const uint16_t *from, ptrdiff_t pitch, int count)
    {
        for (int row = 0; row < shape.block_rows; row++, to += 2 * pitch, from += pitch) {
            for (int i = 0; i < count / 4; i++) {
                const uint16_t *v = from + 4 * i;
                const uint64_t high = v[2] | v[3] << 10;
                store<uint64_t>(to + 5 * i, v[0] | v[1] << 10 | high << 20);
            }
        }
    }
};

/// Big-endian, in tiles 8 bytes wide, so that a sample can lie in two tiles. row_step is 8.
struct Be10 {
    static constexpr Shape shape{10, 8, 5, 32, 32, 2};

    static unsigned sample(const uint8_t *group, const Strip &strip, ptrdiff_t row, int i)
    {
        const auto byte = [&](int n) {
            return group[n / 8 * strip.tile_step + row * strip.row_step + n % 8];
        };
        const int first = 10 * i / 8;
        return (byte(first) << 8 | byte(first + 1)) >> (6 - 10 * i % 8) & 1023;
    }

    static void encode(uint8_t *to, const uint16_t *from, ptrdiff_t pitch, int count)
    {
        for (int row = 0; row < shape.block_rows; row++, to += 2 * pitch, from += pitch) {
            for (int i = 0; i < count / 4; i++) {
                const uint16_t *v = from + 4 * i;
                const uint64_t high = v[0] << 10 | v[1];
                store<uint64_t, std::endian::big>(to + 5 * i, (high << 20 | v[2] << 10 | v[3])
                                                                  << 24);
            }
        }
    }
};

} // namespace detile
