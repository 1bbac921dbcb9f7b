// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/resemblance.hpp"

#include "tiling/measure/tally.hpp"

namespace detile::detect {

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

bool is_resembled(const Raster &raster, int64_t move)
{
    constexpr int segments = 1024;
    constexpr Bits clearly = 0.4F;
    Raster next = raster;
    next.move(move);
    const Axis axis = pitch_axis(raster.tiling());
    const auto segment = [&](const Raster &of, int i, int displaced) {
        return of.segment(axis, of.lines(axis) * ((i + displaced) % segments) / segments,
                          spread(i * 37 % segments, segments, of.length(axis)));
    };
    Bits gain = 0;
    for (int i = 0; i < segments; i++)
        gain += join_cost(segment(raster, i, 0), segment(next, i, segments / 3)) -
                join_cost(segment(raster, i, 0), segment(next, i, 0));
    return gain > clearly * segments;
}

} // namespace detile::detect
