// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/resemblance.hpp"

#include "tiling/measure/search/tally.hpp"

namespace detile::measure::search {

double nearer_by(const Raster &raster, int64_t near, int64_t far)
{
    constexpr int segments = 2048;
    Raster first = raster;
    Raster second = raster;
    first.move(near);
    second.move(far);
    Tally lead;
    for (int i = 0; i < segments; i++) {
        const int row = i % raster.lines(Axis::rows);
        const int from = spread(i, segments, raster.length(Axis::rows));
        const Segment here = raster.segment(Axis::rows, row, from);
        lead.add(join_cost(here, second.segment(Axis::rows, row, from)) -
                 join_cost(here, first.segment(Axis::rows, row, from)));
    }
    return lead.significance();
}

} // namespace detile::measure::search
