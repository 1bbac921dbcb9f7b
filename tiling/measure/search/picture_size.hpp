// SPDX-License-Identifier: BSD-2-Clause
// A size at which to search, where none is given.
#pragma once

#include "tiling/measure/search/raster.hpp"
#include "tiling/measure/sizes.hpp"

namespace detile::measure::search {

/// Sizes, smallest first, of which one at least lies within the picture and covers a third of it:
/// enough to find chroma with. `layout` is what with_pitch() makes of a request without a size.
std::vector<Size> trial_sizes(Window &window, const DetileLayout &layout, int64_t origin);

/// Grows a trial size to where filler starts. `layout` is complete but for its frame_bytes.
Size measure_size(Window &window, const DetileLayout &layout, int64_t origin);

} // namespace detile::measure::search
