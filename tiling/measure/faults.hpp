// SPDX-License-Identifier: BSD-2-Clause
// What is wrong with the picture that a layout makes of one frame.
#pragma once

#include "tiling/measure/alignment.hpp"
#include "tiling/measure/chroma_kind.hpp"
#include "tiling/measure/profile.hpp"

#include <detile/probe.h>

namespace detile::detect {

/// These tests must pass every right layout, coarse MPEG-2 and heavy grain included, so they are
/// lenient. It is the searches, and the comparison of their results, that leave only one.
struct Inspection {
    DetileFault fault = DETILE_FAULT_NONE;
    /// Another tiling may do better: there are faint seams, or rows join far worse than columns.
    bool is_doubtful = false;
    Bits roughness = 0; ///< Luma's mean join.
};

/// Luma alone, which is all there is until chroma has been found.
Inspection inspect_luma(const Raster &luma);

Inspection inspect(const Planes &planes);

/// Whether a frame shows nothing, and has nothing out of place either: black with gray chroma.
bool is_plain_black(const Planes &planes);

} // namespace detile::detect
