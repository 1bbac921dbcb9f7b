// SPDX-License-Identifier: BSD-2-Clause
// Broadcom's 10-bit columns: three samples in each little-endian 32-bit word, under two junk bits.
#pragma once

#include "asm/strip.hpp"
#include "base/bytes.hpp"

namespace detile {

struct Sand30 {
    static constexpr Shape shape{10, 128, 1, 96, 96, 1};

    static unsigned sample(const uint8_t *group, const Strip &strip, ptrdiff_t row, int i)
    {
        return load<uint32_t>(group + row * strip.row_step + 4 * (i / 3)) >> 10 * (i % 3) & 1023;
    }

    static void encode(uint8_t *to, const uint16_t *from, ptrdiff_t /*pitch*/, int count)
    {
        for (int i = 0; i < count / 3; i++)
            store<uint32_t>(to + 4 * i,
                            from[3 * i] | from[3 * i + 1] << 10 | from[3 * i + 2] << 20);
    }
};

} // namespace detile
