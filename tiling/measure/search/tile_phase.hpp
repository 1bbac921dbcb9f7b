// SPDX-License-Identifier: BSD-2-Clause
// Where tiles start in a run of bytes, which can be told without the stride.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

/// The moves, each of less than a tile or a group of samples, that may put `raster` in phase with
/// the data under it. The first is always none.
std::vector<int64_t> phase_moves(const Raster &raster);

/// Zero unless the tiles clearly start elsewhere than `raster` has them, even by one byte.
Bits out_of_phase(const Raster &raster);

} // namespace detile::measure::search
