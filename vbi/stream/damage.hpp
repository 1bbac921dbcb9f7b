// SPDX-License-Identifier: BSD-2-Clause
// Counts of what had to be skipped or repaired.
#pragma once

#include <cstdint>
#include <string>

namespace detile::vbi {

struct Damage {
    int64_t damaged_packets = 0;
    int64_t missing_packets = 0;
    int64_t repaired_stamps = 0;
    int64_t clock_jumps = 0;
    int64_t caption_errors = 0;
    int64_t teletext_errors = 0;
    int64_t dropouts = 0;
    int64_t field_swaps = 0;
    int64_t signal_errors = 0;
    int64_t skipped_bytes = 0;

    /// Adds what was counted between two snapshots.
    void add_difference(const Damage &before, const Damage &after);

    /// The one summary warning, or "" if all is well.
    std::string describe() const;
};

} // namespace detile::vbi
