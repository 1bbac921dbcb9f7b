// SPDX-License-Identifier: BSD-2-Clause
// The stride, or SAND's column height: the distance at which the end of a cell best joins the start
// of another.
#pragma once

#include "tiling/measure/score.hpp"
#include "tiling/measure/search/grid.hpp"

namespace detile::measure::search {

struct Pitch {
    int64_t value = 0;
    int64_t start = 0; ///< An offset at which a cell starts.
    /// By how much a byte joins better than at pitches in general; about zero where nothing tells.
    Bits contrast = 0;

    /// With less, the best of thousands of pitches may be chance.
    bool stands_out() const { return contrast >= 0.1; }
};

/// The pitches that a request allows.
struct Pitches {
    /// `request` has a tiling. No picture in a dump of `size` bytes is far wider than high.
    Pitches(const DetileLayout &request, std::optional<int64_t> size);
    bool operator==(const Pitches &) const = default;

    int64_t least;
    int64_t greatest;
    int64_t unit;
    std::vector<int64_t> usual; ///< The rules' for its size, or else the least for common sizes.
    bool has_rules;
};

/// The pitch that joins best in the `picture`'s bytes; then a far smaller one and a usual one, if
/// they stand out too. Cells are taken to be in phase with the dump unless they clearly are not.
std::vector<Pitch> measure_pitch(const Window &window, const Grid &grid, const Pitches &allowed,
                                 Range picture);

/// In a slanting or a grainy picture, lines join best at a pitch that is a little out. But only at
/// the right one do their starts lie in a straight edge. This gives the likeliest pitch, and then
/// the straightest if that is another.
std::vector<int64_t> straightened(const Window &window, const Tiling &tiling,
                                  const Pitches &allowed, Range picture, Pitch pitch);

} // namespace detile::measure::search
