// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/profile.hpp"

namespace detile::detect {
namespace {

/// Further than the blocks of a codec, and prime, so that a tile's or a pattern's period is missed.
constexpr int far_lines = 23;
/// Far joins are taken at one line in so many, which is plenty for their mean.
constexpr int far_spacing = 5;
static_assert(far_lines % far_spacing != 0, "the line before the far one must exist too");

Bits join_before(std::span<const Segment> strip, size_t at, Axis axis)
{
    const Bits join = at > 0 ? join_cost(strip[at], strip[at - 1]) : 0;
    return axis == Axis::rows && at > 1 ? std::min(join, join_cost(strip[at], strip[at - 2]))
                                        : join;
}

void add_segment(Line &line, const Segment &segment, Axis axis, Bits join, bool is_copy,
                 float share)
{
    line.join += share * join;
    line.level += share * static_cast<float>(mean_of(segment));
    line.detail += steps_along(segment) > 0 ? share : 0;
    line.zero += is_zero(segment) ? share : 0;
    line.copies += is_copy ? share : 0;
    line.noise += is_noise(segment) && !(axis == Axis::columns && is_combed(segment)) ? share : 0;
}

} // namespace

Profile::Profile(const Raster &raster, Axis axis, int segments)
    : lines_(static_cast<size_t>(raster.lines(axis)))
{
    const int count = segments_of(raster.length(axis), segments);
    const float share = 1 / static_cast<float>(count);
    std::vector<Segment> strip(lines_.size());
    std::vector<Bits> far(lines_.size());
    std::vector<Bits> far_of_two(lines_.size());
    for (int i = 0; i < count; i++) {
        const int from = spread(i, count, raster.length(axis));
        for (size_t at = 0; at < strip.size(); at++) {
            const Segment segment = strip[at] = raster.segment(axis, static_cast<int>(at), from);
            const bool is_copy = at > 1 && segment == strip[at - 1] && segment == strip[at - 2] &&
                                 is_grainy(segment);
            add_segment(lines_[at], segment, axis, join_before(strip, at, axis), is_copy, share);
            if (at < far_lines || at % far_spacing != 0)
                continue;
            const Bits join = join_cost(segment, strip[at - far_lines]);
            const Bits other = join_cost(segment, strip[at - far_lines - 1]);
            far[at] += share * join;
            far_of_two[at] += share * (axis == Axis::rows ? std::min(join, other) : join);
        }
    }

    filled_ = size();
    while (filled_ > 0 && (*this)[filled_ - 1].is_filler())
        filled_--;
    int taken = 0;
    for (int at = far_lines; at < filled_; at++) {
        far_ += far[static_cast<size_t>(at)];
        far_of_two_ += far_of_two[static_cast<size_t>(at)];
        taken += at % far_spacing == 0 ? 1 : 0;
    }
    far_ = taken > 0 ? far_ / static_cast<float>(taken) : mean_join();
    far_of_two_ = taken > 0 ? far_of_two_ / static_cast<float>(taken) : mean_join();
}

Bits Profile::mean_join(int first, int period) const
{
    double sum = 0;
    int count = 0;
    for (int line = first; line < filled_; line += period, count++)
        sum += (*this)[line].join;
    return count > 0 ? static_cast<Bits>(sum / count) : 0;
}

Bits Profile::cost() const
{
    double sum = 0;
    for (const Line &line : lines_)
        sum += line.join + costs.back() * (line.zero + line.noise + line.copies);
    return static_cast<Bits>(sum / size());
}

Bits Profile::ledge(int line) const
{
    const Bits before = line > 1 ? (*this)[line - 1].join : 0;
    const Bits after = line + 1 < size() ? (*this)[line + 1].join : 0;
    return (*this)[line].join - std::max(before, after);
}

} // namespace detile::detect
