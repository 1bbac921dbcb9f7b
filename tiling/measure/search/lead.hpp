// SPDX-License-Identifier: BSD-2-Clause
// The first steps of proposing a layout: a pitch, and where a frame starts. They are enough to rule
// out most tilings.
#pragma once

#include "tiling/measure/search/pitch.hpp"

namespace detile::measure::search {

/// Where a dump is being looked at.
struct Look {
    int64_t picture = 0;  ///< A block that shows a picture.
    bool is_first = true; ///< Nothing before it does, so it lies in the top of a frame's luma.
};

struct Lead {
    DetileLayout request; ///< As it was asked, with the pitch.
    Pitch pitch;
    std::vector<int64_t> origins;
    double excess = std::numeric_limits<double>::infinity(); ///< Its luma's bits, over the best's.
    bool is_smooth = false; ///< Otherwise it is only the pitch of plain rows, for a packed format.
};

/// Each request has a tiling, and whatever else it has is obeyed. The fewest bits come first.
std::vector<Lead> find_leads(Window &window, std::span<const DetileLayout> requests, Look look,
                             Effort &effort);

/// The bytes that hold low bits show no start, so in 10 bits one may be out by a little. This gives
/// the nearest to `at` that cuts no sample. For chroma, `layout` is all but complete.
int64_t at_whole_sample(const Window &window, DetileLayout layout, Part part, int64_t at,
                        Effort &effort);

} // namespace detile::measure::search
