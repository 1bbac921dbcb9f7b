// SPDX-License-Identifier: BSD-2-Clause
// Whether the edges in chroma lie on those in luma.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

struct Alignment {
    /// The share of chroma's detail that luma's explains, less the share that it explains a few
    /// samples to the side. From about 0.02 in a photograph with little colour, up to 0.5.
    double gain = 0;
    bool is_clear = false; ///< The gain is more than chance.

    /// What it adds to the fit of a place for chroma.
    Bits fit() const;
};

Alignment measure_alignment(const Planes &planes);

} // namespace detile::measure::search
