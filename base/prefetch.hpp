// SPDX-License-Identifier: BSD-2-Clause
#pragma once

#include <cstdint>

namespace detile {

constexpr int cache_line = 64;

/// Asks for `bytes` bytes from `offset` after `base`, which may lie outside any buffer.
inline void prefetch(const uint8_t *base, int64_t offset, int64_t bytes)
{
    const uintptr_t start = reinterpret_cast<uintptr_t>(base) + static_cast<uintptr_t>(offset);
    for (uintptr_t i = 0; i < static_cast<uintptr_t>(bytes); i += cache_line) {
        __builtin_prefetch(reinterpret_cast<const void *>(start + i)); // NOLINT(*-int-to-ptr)
        asm volatile(""); // GCC deletes a function that does nothing but prefetch.
    }
}

} // namespace detile
