// SPDX-License-Identifier: BSD-2-Clause
// How alike a picture and a later one are.
#pragma once

#include "tiling/measure/raster.hpp"

namespace detile::detect {

/// How surely a raster is more like itself after the move `near` than after `far`, in standard
/// deviations.
double nearer_by(const Raster &raster, int64_t near, int64_t far);

/// Whether the raster after a move is clearly more like this one than a displaced copy of itself
/// is.
bool is_resembled(const Raster &raster, int64_t move);

} // namespace detile::detect
