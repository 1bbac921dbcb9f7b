// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/borders.hpp"

#include "tiling/measure/search/corner.hpp"
#include "tiling/measure/search/tile_phase.hpp"

namespace detile::measure::search {
namespace {

/// The ends count for less than the starts: where padding repeats the edge, the end of the buffer
/// is a break too, and a plane that was pushed against it must lose to the right one.
constexpr float weight_of_ends = 1 / 3.0F;
/// More than any margin by which a rule's offset is preferred.
constexpr Bits stray_corner = 1.5F;
/// A corner is not the picture's if a sample is this far from a plane's one value.
constexpr int stray_level = 12;
/// A plane has one value if its samples keep this close to it.
constexpr int uniform_reach = 3;
/// The edges of a codec's blocks lie on those of tiles, and are about this much worse than others.
constexpr Bits block_edge = 0.75F;
/// Another plane of a picture may break by this much more than luma does.
constexpr Bits beyond_luma = 0.5F;
/// A join that is this much worse than the next is no chance.
constexpr Bits odd_column = 1;
/// Black is 16, and a whole row of chroma is never nearly as low.
constexpr int darkest_chroma = 32;
/// How far grain moves the mean of a segment in a black bar.
constexpr int bar_grain = 6;

/// The excess of the join on the `outward` side of `line` over that on its other side.
Bits border_break(const Raster &raster, Axis axis, int line, int outward, int segments)
{
    const int count = segments_of(raster.length(axis), segments);
    Bits sum = 0;
    for (int i = 0; i < count; i++) {
        const int from = spread(i, count, raster.length(axis));
        // Filler breaks with the picture beside it, but is not the inside of one.
        const Segment here = raster.segment(axis, line, from);
        if (is_filler(here))
            continue;
        Bits inside = join_at(raster, here, axis, line, from, -outward);
        // Scalers and blanking leave an outermost column that is unlike the next.
        if (axis == Axis::columns && inside > 2 * odd_column) {
            const Segment next = raster.segment(axis, line - outward, from);
            inside = std::min(inside, join_at(raster, next, axis, line - outward, from, -outward) +
                                          odd_column);
        }
        // Nor is padding that repeats the picture's edge: no grain repeats so exactly.
        if (inside == 0 && steps_along(here) > segment_length)
            continue;
        sum += std::clamp(join_at(raster, here, axis, line, from, outward) - inside, -plain_break,
                          plain_break);
    }
    return sum / static_cast<float>(count);
}

int furthest_from(const Segment &segment, int value)
{
    const auto [least, greatest] = std::ranges::minmax(segment);
    return std::max(value - least, greatest - value);
}

/// The value of a plane that has only one, as the chroma of a gray picture does.
std::optional<int> uniform_value(const Raster &raster)
{
    constexpr int tries = 24;
    const int rows = raster.lines(Axis::rows);
    const auto sample = [&](int i) {
        return raster.segment(Axis::rows, rows * (i + 1) / (tries + 1),
                              spread(i * 5 % tries, tries, raster.length(Axis::rows)));
    };
    const int value = mean_of(sample(tries / 2));
    for (int i = 0; i < tries; i++) {
        if (furthest_from(sample(i), value) > uniform_reach)
            return std::nullopt;
    }
    return value;
}

Bits stray_corners(const Raster &raster)
{
    const std::optional<int> uniform = uniform_value(raster);
    const auto is_stray = [&](int row, int from) {
        const Segment corner = raster.segment(Axis::rows, row, from);
        return uniform ? *uniform == 0 || furthest_from(corner, *uniform) > stray_level
                       : is_filler(corner);
    };
    const bool first = is_stray(0, 0);
    const bool last =
        is_stray(raster.lines(Axis::rows) - 1, spread(1, 2, raster.length(Axis::rows)));
    return (first ? stray_corner : 0) + (last ? stray_corner : 0);
}

} // namespace

Bits Borders::fit() const
{
    return start + corner + weight_of_ends * ends + phase_fit();
}

Bits Borders::phase_fit() const
{
    return line_start - seams - strays;
}

bool Borders::pin_it() const
{
    // Any move at all takes away one of the two breaks, or leaves seams.
    return std::min(start, line_start) > plain_break / 2 && corner > least_corner && strays == 0 &&
           seams < plain_break / 6;
}

Bits start_break(const Raster &raster, Axis axis, int segments)
{
    return border_break(raster, axis, 0, -1, segments);
}

Bits seam_excess(const Raster &raster, Axis axis, int segments)
{
    const int period = raster.period(axis);
    const int seams = (raster.lines(axis) - 2) / period;
    if (period < 4 || seams < 1)
        return 0;
    Bits sum = 0;
    for (int i = 0; i < segments; i++) {
        const int line = (i * seams / segments + 1) * period;
        // A multiplier that shares no factor with the count scatters the segments along the seams.
        const int from = spread(i * 37 % segments, segments, raster.length(axis));
        const Segment here = raster.segment(axis, line, from);
        sum += join_at(raster, here, axis, line, from, -1) -
               join_at(raster, here, axis, line, from, 1);
    }
    return sum / static_cast<float>(segments);
}

bool is_black_bar(const Raster &luma, Axis axis, int line)
{
    const Segment middle = luma.segment(axis, line, luma.length(axis) / 2);
    int alike = 0;
    for (int i = 0; i < quick_segments; i++)
        alike += luma.segment(axis, line, spread(i, quick_segments, luma.length(axis))) == middle
                     ? 1
                     : 0;
    return alike >= quick_segments - 2 && !is_zero(middle) && mean_of(middle) < darkest_chroma;
}

bool starts_with_bar(const Raster &raster)
{
    const Axis axis = other(pitch_axis(raster.tiling()));
    const Segment corner = raster.segment(axis, 0, 0);
    int alike = 0;
    int flat = 0;
    for (int i = 0; i < quick_segments; i++) {
        const int from = spread(i, quick_segments, raster.length(axis));
        const Segment here = raster.segment(axis, 0, from);
        flat += steps_along(raster.segment(other(axis), from, 0)) == 0 ? 1 : 0;
        alike += std::abs(mean_of(here) - mean_of(corner)) <= bar_grain && !is_noise(here) ? 1 : 0;
    }
    return std::max(alike, flat) >= quick_segments - 1;
}

Borders borders_of(const Raster &raster, Bits most)
{
    constexpr int segments = thorough_segments;
    const Axis outer = pitch_axis(raster.tiling());
    Borders borders{.start = start_break(raster, outer, segments),
                    .corner = corner_break(raster),
                    .line_start = std::min(start_break(raster, other(outer), segments), most),
                    .seams = out_of_phase(raster),
                    .strays = stray_corners(raster)};
    for (const Axis axis : both_axes) {
        const Bits end =
            std::max(border_break(raster, axis, raster.lines(axis) - 1, 1, segments), 0.0F);
        // Small tiles that are out of phase break at the ends by chance.
        if (raster.period(Axis::rows) != 4)
            borders.ends += axis == outer ? end : std::min(end, most);
        // In Z order, tiles can be in phase and yet be given the wrong neighbours.
        if (raster.tiling().arrangement == Arrangement::z_order)
            borders.seams += std::max(seam_excess(raster, axis, segments) - block_edge, 0.0F);
    }
    return borders;
}

Borders borders_of(std::span<const Raster> rasters, Bits most)
{
    Borders mean;
    for (const Raster &raster : rasters) {
        const Borders borders = borders_of(raster, most);
        for (const auto member : {&Borders::start, &Borders::corner, &Borders::line_start,
                                  &Borders::ends, &Borders::seams})
            mean.*member += borders.*member / static_cast<float>(rasters.size());
        // A plane that starts one byte early has a stray in Cb alone.
        mean.strays = std::max(mean.strays, borders.strays);
    }
    return mean;
}

Bits most_line_start(const Raster &luma)
{
    const Bits own = start_break(luma, other(pitch_axis(luma.tiling())), thorough_segments);
    return std::max(own, 0.0F) + (starts_with_bar(luma) ? 0 : beyond_luma);
}

} // namespace detile::measure::search
