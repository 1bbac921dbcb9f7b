// SPDX-License-Identifier: BSD-2-Clause
// Where chroma starts, and how high the buffer therefore is.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

/// Gives `layout`, which has a size and a pitch, a chroma offset and a buffer height; those that
/// it has already are obeyed. Chroma is sought up to `reach` times the size of luma from `origin`.
std::optional<DetileLayout> measure_chroma_offset(Window &window, const DetileLayout &layout,
                                                  int64_t origin, int reach);

/// The component of chroma that comes first in memory.
inline const Raster &first_chroma(const Planes &planes)
{
    return planes.cb().tiling().cr_first ? planes.cr() : planes.cb();
}

/// The bytes of a frame, without anything after its chroma.
int64_t bare_frame_bytes(const DetileLayout &layout);

} // namespace detile::measure::search
