// SPDX-License-Identifier: BSD-2-Clause
// Where FFmpeg's guess at a format is not to be believed.
#pragma once

#include <detile/file.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <span>

namespace detile::av {

/// Flat colour can pass for a transport stream, whose sync byte is the luma of a dark gray, and for
/// other formats that only repeat a short mark. No coded file starts so.
inline bool starts_flat(std::span<const uint8_t> bytes)
{
    constexpr size_t checked = 64;
    constexpr int small_step = 8;
    size_t alike = 0;
    for (size_t i = 1; i < std::min(bytes.size(), checked); i++)
        alike += bytes[i] != 0 && bytes[i] != 0xff && bytes[i] != ' ' &&
                         std::abs(bytes[i] - bytes[i - 1]) <= small_step
                     ? 1
                     : 0;
    return 8 * alike > 7 * checked ||
           detile_file_likeness(bytes.data(), bytes.size()) == DETILE_LIKENESS_CERTAIN;
}

} // namespace detile::av
