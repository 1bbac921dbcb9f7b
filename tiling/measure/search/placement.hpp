// SPDX-License-Identifier: BSD-2-Clause
// Finding where planes of a known shape lie. The chroma offset, the frame bytes, a header and the
// end of lost bytes are all found by this search, each over its own range.
#pragma once

#include "tiling/measure/search/borders.hpp"

#include <functional>
#include <limits>

namespace detile::measure::search {

/// Small pictures can have more padding than picture: up to a 64 KiB page, on Arm. One of under
/// 64x64 is not sought that far, since the search would be long and could tell little.
inline int64_t page_padding(int64_t picture_bytes)
{
    return std::clamp<int64_t>(16 * picture_bytes, 4096, 65536);
}

/// How far planes are to be moved, and how well their borders then fit.
struct Placement {
    int64_t move;
    Bits fit;
};

struct Search {
    int64_t least; ///< The range of moves.
    int64_t greatest;
    /// Moves that a producer's rule or the file's size suggests, the likeliest first.
    std::vector<int64_t> guesses;
    /// A round offset is one that is round when this is added to the move.
    int64_t base = 0;
    /// Whole rows of this many bytes are round too.
    int64_t row_bytes = 1;
    /// A fit at which no further part of the range is read.
    Bits convincing;
    /// Otherwise the range holds one such plane, and simply the best place is wanted.
    bool wants_first = true;
    Bits most_line_start = plain_break;
    /// What else speaks for a move, to be added to its fit; nothing if it is refuted.
    std::function<std::optional<Bits>(int64_t move)> weigh = [](int64_t) { return 0; };
};

/// By how much another place must fit better than a guess, or a round one. Among the thousands of
/// places that are tried, some fit better by 0.3 bits through chance alone.
constexpr Bits favour_of_guess = 0.4F;

/// A fit that takes a plain break at the top, and some at the left or the ends as well.
constexpr Bits plain_fit = 4;

/// The first place in the range where `planes` fit well. They move together, and the first of them
/// leads the search.
std::optional<Placement> place(Window &window, std::span<const Raster> planes,
                               const Search &search);

/// The fit of `planes` after a move.
Borders borders_after(std::span<const Raster> planes, int64_t move, Bits most = plain_break);

} // namespace detile::measure::search
