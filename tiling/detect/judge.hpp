// SPDX-License-Identifier: BSD-2-Clause
// Telling layouts apart by the pictures that they make: where to look, and for how long.
#pragma once

#include "tiling/detect/contest.hpp"
#include "tiling/evidence.hpp"

namespace detile::detect {

struct Verdict {
    DetileVerdict kind = DETILE_VERDICT_UNSURE;
    /// The hypotheses of which the data holds a frame, the best first.
    std::vector<Entry> ranking;
};

/// The hypotheses may be of one picture size or of many, the more likely first.
Verdict judge(std::span<const Hypothesis> hypotheses, Evidence &evidence);

} // namespace detile::detect
