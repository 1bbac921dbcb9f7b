// SPDX-License-Identifier: BSD-2-Clause
// The bytes from one frame to the next.
#pragma once

#include "tiling/measure/raster.hpp"

namespace detile::detect {

/// `layout` is complete but for its frame_bytes, and a frame starts at `origin`. Gives nothing if
/// the data goes on after that frame, and no other can be found in it.
std::optional<int64_t> measure_frame_bytes(Window &window, const DetileLayout &layout,
                                           int64_t origin);

/// The same, but only if the next frame is seen.
std::optional<int64_t> find_next_frame(Window &window, const DetileLayout &layout, int64_t origin);

/// Whether as much chroma again follows a frame's, which is how 4:2:2 looks when read as 4:2:0.
bool has_twice_the_chroma(Window &window, const DetileLayout &layout, int64_t origin);

} // namespace detile::detect
