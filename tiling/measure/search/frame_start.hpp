// SPDX-License-Identifier: BSD-2-Clause
// The first byte of a frame that shows a picture, after any header and any black frames.
#pragma once

#include "tiling/measure/search/pitch.hpp"

namespace detile::measure::search {

/// Where a dump is being looked at.
struct Look {
    int64_t picture = 0;  ///< A block that shows a picture.
    bool is_first = true; ///< Nothing before it does, so it lies in the top of a frame's luma.
};

/// Where frames of the rules' sizes would start, for a dump without a header.
std::vector<Pitch> guess_starts(std::span<const Candidate> rules, Look look);

/// `layout` is what with_pitch() made of a request with or without a size, and `in_phase` is an
/// offset in phase with its tiles.
std::optional<int64_t> measure_frame_start(Window &window, const DetileLayout &layout,
                                           bool is_sized, int64_t in_phase, Look look,
                                           std::span<const Pitch> guesses);

} // namespace detile::measure::search
