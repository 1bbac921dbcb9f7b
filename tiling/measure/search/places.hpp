// SPDX-License-Identifier: BSD-2-Clause
// Where in a dump to compare pitches.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

/// Up to `count` offsets in [from, to) that are not padding: those with detail, and as many flat
/// ones as it takes. With `thin_out`, most lie near the start, for a frame that may be small.
std::vector<int64_t> choose_places(const Window &window, int64_t from, int64_t to, size_t count,
                                   bool thin_out);

} // namespace detile::measure::search
