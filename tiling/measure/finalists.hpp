// SPDX-License-Identifier: BSD-2-Clause
// The few readings of a pool that are worth trimming and scoring in full.
#pragma once

#include "tiling/measure/pool.hpp"

namespace detile::measure {

/// Estimates that differ by less than this may be in either order.
constexpr double too_near = 1.02;

struct Finalists {
    Range part;                 ///< Of the pool's stretch, on which they were scored.
    std::vector<Entry> entries; ///< The best first.
};

/// Out of `all` the pool's entries, for the frame with byte `picture`. Estimates are enough for a
/// dump unless it `can_be_read`.
Finalists choose_finalists(const Pool &pool, const std::vector<Entry> &all, int64_t picture,
                           bool can_be_read);

} // namespace detile::measure
