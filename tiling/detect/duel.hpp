// SPDX-License-Identifier: BSD-2-Clause
// Which of two hypotheses makes the better pictures of the same bytes.
#pragma once

#include "tiling/detect/findings.hpp"
#include "tiling/detect/low_bits.hpp"

namespace detile::detect {

struct Entry {
    Hypothesis hypothesis;
    Exhibit exhibit; ///< Its window lasts only as long as the contest.
    Findings findings;
    DetileStanding standing = DETILE_STANDING_REJECTED;

    int64_t frame_bytes() const { return hypothesis.layout.frame_bytes; }
    /// Where the exhibit's frames lie in the data.
    int64_t begin() const { return exhibit.first * frame_bytes(); }
    int64_t end() const { return begin() + exhibit.frames * frame_bytes(); }

    int64_t area() const { return int64_t{hypothesis.layout.width} * hypothesis.layout.height; }
    bool has_size_of(const Entry &other) const
    {
        return hypothesis.layout.width == other.hypothesis.layout.width &&
               hypothesis.layout.height == other.hypothesis.layout.height;
    }
};

bool give_same_pictures(const Entry &a, const Entry &b);

/// How `a` fares against `b`. Both have been inspected; the costs of more frames may be added.
Outcome duel(Entry &a, Entry &b, Canvas &canvas);

} // namespace detile::detect
