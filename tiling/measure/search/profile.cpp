// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/profile.hpp"

namespace detile::measure::search {
namespace {

Bits join_before(std::span<const Segment> strip, size_t at, Axis axis)
{
    const Bits join = at > 0 ? join_cost(strip[at], strip[at - 1]) : 0;
    return axis == Axis::rows && at > 1 ? std::min(join, join_cost(strip[at], strip[at - 2]))
                                        : join;
}

void add_segment(Line &line, const Segment &segment, Axis axis, Bits join, float share)
{
    line.join += share * join;
    line.level += share * static_cast<float>(mean_of(segment));
    line.detail += steps_along(segment) > 0 ? share : 0;
    line.zero += is_zero(segment) ? share : 0;
    line.noise += is_noise(segment) && !(axis == Axis::columns && is_combed(segment)) ? share : 0;
}

} // namespace

Profile::Profile(const Raster &raster, Axis axis, int segments)
    : lines_(static_cast<size_t>(raster.lines(axis)))
{
    const int count = segments_of(raster.length(axis), segments);
    const float share = 1 / static_cast<float>(count);
    std::vector<Segment> strip(lines_.size());
    for (int i = 0; i < count; i++) {
        const int from = spread(i, count, raster.length(axis));
        for (size_t at = 0; at < strip.size(); at++) {
            const Segment segment = strip[at] = raster.segment(axis, static_cast<int>(at), from);
            add_segment(lines_[at], segment, axis, join_before(strip, at, axis), share);
        }
    }

    filled_ = size();
    while (filled_ > 0 && (*this)[filled_ - 1].is_filler())
        filled_--;
}

Bits Profile::ledge(int line) const
{
    const Bits before = line > 1 ? (*this)[line - 1].join : 0;
    const Bits after = line + 1 < size() ? (*this)[line + 1].join : 0;
    return (*this)[line].join - std::max(before, after);
}

} // namespace detile::measure::search
