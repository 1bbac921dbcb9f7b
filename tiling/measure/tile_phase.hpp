// SPDX-License-Identifier: BSD-2-Clause
// Where tiles start in a run of bytes, which can be told without the stride.
#pragma once

#include "tiling/measure/raster.hpp"

namespace detile::detect {

/// The moves, each of less than a tile or a group of samples, that may put `raster` in phase with
/// the data under it. The first is always none.
std::vector<int64_t> phase_moves(const Raster &raster);

/// Zero unless the tiles clearly start elsewhere than `raster` has them, even by one byte.
Bits out_of_phase(const Raster &raster);

/// Where packed samples do not use their low bits, a byte to the side lies a darker copy of the
/// picture, which is smoother for being darker. This is the move to the brightest of them.
int64_t brightest_copy(const Raster &raster);

} // namespace detile::detect
