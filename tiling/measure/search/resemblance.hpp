// SPDX-License-Identifier: BSD-2-Clause
// How alike a picture and a later one are.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

/// How surely a raster is more like itself after the move `near` than after `far`, in standard
/// deviations.
double nearer_by(const Raster &raster, int64_t near, int64_t far);

} // namespace detile::measure::search
