// SPDX-License-Identifier: BSD-2-Clause
// The very byte at which a plane starts.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

/// Seen at the plane's pitch, the break above a plane is a step: it runs above the first row of
/// tiles from the first sample on, and below that row before it. This says how plain the step is at
/// the raster's start, up to plain_break. The nearest samples count most, so a move by even one
/// lowers it, and it needs nothing of the picture's left and right edges, which may be alike.
Bits corner_break(const Raster &raster);

/// The move, by whole samples and of less than a row of tiles, to where that step is plainest.
int64_t plainest_corner(Raster raster);

} // namespace detile::measure::search
