// SPDX-License-Identifier: BSD-2-Clause
// Where cells, and where lines, start in a run of bytes. Both show when the run is folded.
#pragma once

#include "base/bytes.hpp"
#include "tiling/measure/search/grid.hpp"

namespace detile::measure::search {

/// What speaks for each phase, counted from the first byte that was folded. Chance makes about as
/// much of it as of the cost of one step.
class Phases : public std::vector<float> {
public:
    using vector::vector;

    int best() const { return static_cast<int>(std::ranges::max_element(*this) - begin()); }
    float at_move(int64_t move) const
    {
        return (*this)[static_cast<size_t>(modulo(move, std::ssize(*this)))];
    }
};

/// At the right one, the bytes that a cell has side by side in the picture are most alike.
Phases cell_phases(const Window &window, const Grid &grid, Range bytes);

/// A line's first samples are like those after them, and not like the end of the line before.
class LineStarts {
public:
    /// Samples of a kind lie `distance` apart.
    LineStarts(const Ribbon &ribbon, int distance);

    /// If lines have this length.
    Phases phases(int64_t length) const;

private:
    std::vector<int8_t> excess_;
    int distance_;
};

} // namespace detile::measure::search
