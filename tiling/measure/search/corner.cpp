// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/corner.hpp"

#include <cmath>
#include <numeric>

namespace detile::measure::search {
namespace {

/// The samples that are taken on each side of the corner.
constexpr int reach = 96;
static_assert(reach < Raster::margin);

/// Steps beyond this all cost the same, so that junk is not rougher in one place than in another.
constexpr int largest_step = 28;

const std::array<Bits, largest_step + 1> step_costs = [] {
    std::array<Bits, largest_step + 1> table{};
    for (size_t i = 0; i < table.size(); i++)
        table[i] = std::log2(1 + static_cast<float>(i) / 4);
    return table;
}();

using Steps = std::array<Bits, segment_length>;

/// The cost of each sample's step from the line before to `line`.
Steps steps_before(const Raster &raster, Axis axis, int line, int from)
{
    const auto segment = [&](int offset) { return raster.segment(axis, line + offset, from); };
    const Segment here = segment(0);
    const Segment second_before = segment(-2);
    // Left of M420's other rows lies the row of the same pair, and not that of the pair before.
    const bool is_woven = raster.tiling().arrangement == Arrangement::interleaved;
    const Segment before = is_woven ? second_before : segment(-1);
    const Segment after = is_woven ? here : segment(1);
    Steps steps;
    for (size_t i = 0; i < steps.size(); i++) {
        // Two of the three pairs are of one field.
        steps[i] = step_costs[static_cast<size_t>(
            std::min({std::abs(here[i] - before[i]), std::abs(here[i] - second_before[i]),
                      std::abs(after[i] - before[i]), largest_step}))];
    }
    return steps;
}

/// By how much more each sample breaks above the first row of tiles than below it.
Steps upper_excess(const Raster &raster, int from)
{
    const Axis axis = pitch_axis(raster.tiling());
    const int bands = raster.tiling().arrangement == Arrangement::z_order ? 2 : 1;
    Steps upper = steps_before(raster, axis, 0, from);
    const Steps lower = steps_before(raster, axis, bands * raster.period(axis), from);
    std::ranges::transform(upper, lower, upper.begin(), std::minus());
    return upper;
}

/// The plainest of the moves by multiples of `step`, by the whole row of tiles on each side.
int64_t along_whole_rows(Raster raster, int64_t step)
{
    const int64_t start = raster.start();
    const int64_t count = std::max<int64_t>(raster.step(pitch_axis(raster.tiling())) / step, 1);
    std::vector<Bits> sums{0};
    for (int64_t i = -2 * count; i < 2 * count; i++) {
        raster.move(start + i * step - raster.start());
        const Steps excess = upper_excess(raster, 0);
        sums.push_back(std::accumulate(excess.begin(), excess.end(), sums.back()));
    }
    const auto sum_before = [&](int64_t i) { return sums[static_cast<size_t>(i + 2 * count)]; };
    std::pair best{Bits{0}, int64_t{0}};
    for (int64_t i = -count; i <= count; i++)
        best =
            std::max(best, {sum_before(i + count) - 2 * sum_before(i) + sum_before(i - count), i});
    return best.second * step;
}

} // namespace

Bits corner_break(const Raster &raster)
{
    Bits sum = 0;
    float weights = 0;
    for (int from = -reach; from < reach; from += segment_length) {
        const Steps excess = upper_excess(raster, from);
        for (int i = 0; i < segment_length; i++) {
            const float weight = 1 / (static_cast<float>(from + i) + (from < 0 ? -0.5F : 1.5F));
            sum += weight * excess[static_cast<size_t>(i)];
            weights += std::abs(weight);
        }
    }
    return sum / weights;
}

int64_t plainest_corner(Raster raster)
{
    const Tiling &tiling = raster.tiling();
    if (tiling.arrangement == Arrangement::z_order)
        return 0;
    const int64_t unit = raster.whole_step();
    const int units_in_step = tiling.has_plain_rows() || tiling.has_columns() ? segment_length : 1;
    const int64_t near = along_whole_rows(raster, units_in_step * unit);
    const int64_t start = raster.start();
    std::pair best{corner_break(raster), int64_t{0}};
    for (int i = -2 * units_in_step; i <= 2 * units_in_step; i++) {
        const int64_t move = near + i * unit;
        raster.move(start + move - raster.start());
        if (const Bits value = corner_break(raster); value > best.first)
            best = {value, move};
    }
    return best.second;
}

} // namespace detile::measure::search
