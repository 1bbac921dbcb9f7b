// SPDX-License-Identifier: BSD-2-Clause
// Proposing one tiling's geometry, field by field: pitch, frame start, chroma offset, size, frame
// bytes. Each step is a search in one dimension, given the steps before it.
#pragma once

#include "tiling/measure/search/frame_start.hpp"

namespace detile::measure::search {

/// The first step, which is enough to rule out most tilings.
struct Lead {
    DetileLayout request;
    Pitch pitch;
    std::vector<Pitch> guesses;

    bool has_contrast() const { return pitch.contrast >= least_pitch_contrast; }
};

/// `request` has a tiling, and whatever else it has is obeyed. Nothing if the data is too short.
std::optional<Lead> find_lead(const Window &window, const DetileLayout &request, Look look,
                              std::span<const int64_t> places);

struct Found {
    DetileLayout layout; ///< Its frame_bytes are zero if no next frame was found.
    int64_t origin;
};

/// The other steps.
std::vector<Found> follow(Window &window, const Lead &lead, Look look);

} // namespace detile::measure::search
