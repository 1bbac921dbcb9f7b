// SPDX-License-Identifier: BSD-2-Clause
// Measuring a dump in every tiling that a request allows, and saying which result is right.
#pragma once

#include "tiling/measure/measurement.hpp"

namespace detile::detect {

struct Entry : Measurement {
    DetileStanding standing = DETILE_STANDING_REJECTED;
};

struct Verdict {
    DetileVerdict kind = DETILE_VERDICT_UNSURE;
    /// The best first. A tiling that was ruled out before it had a whole geometry is not listed.
    std::vector<Entry> ranking;
    /// Where something like a picture was seen, if anywhere.
    std::optional<int64_t> picture;

    bool is_sure() const { return kind == DETILE_VERDICT_TILED || kind == DETILE_VERDICT_LINEAR; }
    const Entry &best() const { return ranking.front(); }
};

/// Whatever `request` has is obeyed; any of it, the size included, may be left out.
Verdict survey(const DetileLayout &request, Evidence &evidence);

/// A window with room before `offset` for the start of its frame, and for the frame before that.
Window window_at(Evidence &evidence, const DetileLayout &request, int64_t offset);

} // namespace detile::detect
