// SPDX-License-Identifier: BSD-2-Clause
// Trying all hypotheses on one stretch of the data, and naming a winner only if it beats each
// rival.
#pragma once

#include "tiling/detect/duel.hpp"

namespace detile::detect {

/// Fills in the findings and standings, and sorts the best to the front. Among equals the earlier
/// entry wins. Returns whether the first is a clear winner.
bool hold_contest(std::vector<Entry> &entries, Canvas &canvas);

} // namespace detile::detect
