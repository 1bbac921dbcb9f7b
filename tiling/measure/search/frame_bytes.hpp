// SPDX-License-Identifier: BSD-2-Clause
// The bytes from one frame to the next.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

/// `layout` is complete but for its frame_bytes, and a frame starts at `origin`. Gives nothing if
/// the data goes on after that frame, and no other can be found in it.
std::optional<int64_t> measure_frame_bytes(Window &window, const DetileLayout &layout,
                                           int64_t origin);

} // namespace detile::measure::search
