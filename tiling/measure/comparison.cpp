// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/comparison.hpp"

#include "tiling/measure/alignment.hpp"
#include "tiling/measure/borders.hpp"
#include "tiling/measure/chroma_offset.hpp"
#include "tiling/measure/low_bits.hpp"
#include "tiling/measure/profile.hpp"
#include "tiling/measure/roughness.hpp"
#include "tiling/measure/tally.hpp"

#include <cmath>

namespace detile::detect {
namespace {

/// Layouts that differ at all differ in one join of sixteen or more, so this many segments of each
/// line will do.
constexpr int segments = 48;
/// The mean of n joins under grain is uncertain by about half a bit over the root of n; this is
/// five times that.
constexpr double beyond_chance = 2.5;

/// Luma is compared at this many places, and must be smoother by this many standard deviations.
constexpr size_t places = 8192;
constexpr double deviations = 4;
/// The pattern of a dither, which sets samples up to this far apart, is smoother in some wrong
/// layouts.
constexpr int dither = 3;
/// Pictures that differ by no more than this are the same gray.
constexpr int rounding = 1;
/// Chroma whose alignment is just clear and chroma whose alignment is just not differ by less.
constexpr double better_aligned = 4;
/// No tile has fewer.
constexpr int block_rows = 4;

DetileLayout bare(DetileLayout layout)
{
    layout.frame_bytes = std::min(layout.frame_bytes, bare_frame_bytes(layout));
    return layout;
}

bool is_z_order(const DetileLayout &layout)
{
    return tiling_of(layout.tiling).arrangement == Arrangement::z_order;
}

/// In multiples of what chance could give.
double smoother_by(const Raster &a, const Raster &b)
{
    double sum = 0;
    for (const Axis axis : both_axes) {
        const double joins = a.lines(axis) * segments_of(a.length(axis), segments);
        const Bits lead = Profile(b, axis, segments).cost() - Profile(a, axis, segments).cost();
        sum += lead * std::sqrt(joins) / beyond_chance;
    }
    return sum / 2;
}

/// The sum of the samples in a block, in which grain cancels.
int block_sum(const Raster &raster, int column, int row)
{
    int sum = 0;
    for (int y = 0; y < block_rows; y++)
        sum += sum_of(raster.segment(Axis::rows, block_rows * row + y, segment_length * column));
    return sum;
}

/// The same by the steps between blocks. It takes every sample, but sees what grain hides.
double coarsely_smoother_by(const Raster &a, const Raster &b)
{
    const int columns = std::min(a.lines(Axis::columns), b.lines(Axis::columns)) / segment_length;
    const int rows = std::min(a.lines(Axis::rows), b.lines(Axis::rows)) / block_rows;
    const auto step_costs = [&](const Raster &raster) {
        std::vector<int> sums;
        std::vector<Bits> found;
        for (int at = 0; at < rows * columns; at++) {
            sums.push_back(block_sum(raster, at % columns, at / columns));
            const auto step = [&](int back) { return std::abs(sums.back() - sums.rbegin()[back]); };
            if (at >= columns && at % columns != 0)
                found.push_back(cost_of_steps(std::min((step(1) + step(columns)) / 2, 3 * 255)));
        }
        return found;
    };
    const std::vector<Bits> first = step_costs(a);
    const std::vector<Bits> second = step_costs(b);
    Tally lead;
    for (size_t i = 0; i < first.size(); i++)
        lead.add(second[i] - first[i]);
    return lead.significance() / deviations;
}

/// The same for luma between two offsets, which layouts with other pitches arrange otherwise.
double smoother_by(const Window &window, Roughness a, Roughness b, int64_t from, int64_t to)
{
    Tally lead;
    for (const int64_t place : choose_places(window, from, to, places, false))
        lead.add(b.at(place) - a.at(place));
    return lead.significance() / deviations;
}

int64_t luma_end(const Window &window, const Measurement &found)
{
    return found.origin + Raster(window, found.layout, Component::luma, 0).bytes();
}

double luma_smoother_by(const Window &window, const Measurement &a, const Measurement &b)
{
    return smoother_by(window, {window, a.layout, a.origin}, {window, b.layout, b.origin},
                       std::max(a.origin, b.origin),
                       std::min(luma_end(window, a), luma_end(window, b)));
}

/// The greatest difference between the samples that two rasters have at the same place.
int largest_difference(const Raster &a, const Raster &b)
{
    const int length = a.length(Axis::rows);
    if (length != b.length(Axis::rows) || a.lines(Axis::rows) != b.lines(Axis::rows))
        return UINT8_MAX;
    const int count = segments_of(length, segments);
    int largest = 0;
    for (int row = 0; row < a.lines(Axis::rows) && largest <= dither; row++) {
        for (int i = 0; i < count; i++) {
            const int from = spread(i, count, length);
            const Segment first = a.segment(Axis::rows, row, from);
            const Segment second = b.segment(Axis::rows, row, from);
            for (size_t k = 0; k < first.size() && first != second; k++)
                largest = std::max(largest, std::abs(first[k] - second[k]));
        }
    }
    return largest;
}

Bits chroma_fit(const Planes &planes)
{
    return borders_of(planes.chroma(), most_line_start(planes.luma())).fit() +
           measure_alignment(planes).fit();
}

/// For the same luma. Gray that is taken from the wrong place is smoother than any true chroma, and
/// faint colour can be so in the wrong order.
std::optional<Outcome> by_place_of_chroma(const Planes &a, const Planes &b)
{
    if (largest_difference(a.cb(), b.cb()) <= dither)
        return std::nullopt;
    if (first_chroma(a).start() != first_chroma(b).start()) {
        if (const Bits lead = chroma_fit(a) - chroma_fit(b); std::abs(lead) > plain_break)
            return lead > 0 ? Outcome::won : Outcome::lost;
    }
    const Alignment first = measure_alignment(a);
    const Alignment second = measure_alignment(b);
    const auto outdoes = [](const Alignment &one, const Alignment &other) {
        return one.is_clear && !other.is_clear && one.gain > better_aligned * other.gain;
    };
    if (outdoes(first, second) || outdoes(second, first))
        return first.is_clear ? Outcome::won : Outcome::lost;
    return std::nullopt;
}

struct Balance {
    double lead;    ///< By how much the first is the smoother, in multiples of chance.
    int difference; ///< The greatest between two samples.
};

Balance weigh_planes(const Window &window, const Measurement &a, const Measurement &b,
                     bool is_luma_same)
{
    const Planes first(window, a.layout, a.origin);
    const Planes second(window, b.layout, b.origin);
    double lead = 0;
    int difference = 0;
    for (size_t i = is_luma_same ? 1 : 0; i < first.all.size(); i++) {
        const int largest = largest_difference(first.all[i], second.all[i]);
        difference = std::max(difference, largest);
        if (largest <= dither)
            continue;
        lead +=
            i == 0 ? luma_smoother_by(window, a, b) : smoother_by(first.all[i], second.all[i]) / 2;
        if (i == 0 && std::abs(lead) >= 1)
            break;
    }
    if (difference > 0 && std::abs(lead) < 1) {
        for (size_t i = is_luma_same ? 1 : 0; i < first.all.size(); i++)
            lead += coarsely_smoother_by(first.all[i], second.all[i]) / 2;
    }
    return {lead, difference};
}

} // namespace

bool share_luma(const DetileLayout &a, const DetileLayout &b)
{
    const Tiling &first = tiling_of(a.tiling);
    const Tiling &second = tiling_of(b.tiling);
    const bool same_shape = first.is_linear() ? second.is_linear()
                                              : first.arrangement == second.arrangement &&
                                                    first.luma_tile_rows == second.luma_tile_rows;
    return same_shape && (first.packing == second.packing || differ_in_low_bits(first, second)) &&
           a.width == b.width && a.height == b.height &&
           a.*pitch_field(first) == b.*pitch_field(first) && !is_z_order(a);
}

bool read_alike(const DetileLayout &a, const DetileLayout &b)
{
    const Tiling &first = tiling_of(a.tiling);
    const Tiling &second = tiling_of(b.tiling);
    const bool is_same_tiling =
        &first == &second || (first.is_linear() && first.packing == second.packing &&
                              first.arrangement == second.arrangement);
    const auto bands = [&](const DetileLayout &layout) {
        if (first.arrangement == Arrangement::planar)
            return std::pair(chroma_buffer_rows(layout), int64_t{0});
        if (!is_z_order(layout))
            return std::pair(int64_t{0}, int64_t{0});
        // Only a last row of tiles without a partner lies otherwise, and only if it has picture.
        const auto odd_end = [&](int64_t rows, int64_t used) {
            const int64_t band = first.luma_tile_rows;
            return rows / band % 2 != 0 && used > rows - band ? rows : 0;
        };
        return std::pair(odd_end(layout.buffer_height, layout.height),
                         odd_end(chroma_buffer_rows(layout), (layout.height + 1) / 2));
    };
    return is_same_tiling && a.width == b.width && a.height == b.height &&
           a.*pitch_field(first) == b.*pitch_field(first) && a.chroma_offset == b.chroma_offset &&
           bands(a) == bands(b);
}

bool is_unwoven(const DetileLayout &linear, const DetileLayout &woven)
{
    return tiling_of(woven.tiling).arrangement == Arrangement::interleaved &&
           tiling_of(linear.tiling).is_linear() && linear.stride == 3 * woven.stride;
}

bool is_smoother(Window &window, const DetileLayout &layout, int64_t in_phase,
                 const Measurement &found)
{
    const int64_t end = luma_end(window, found);
    window.reach(2 * end - found.origin);
    return smoother_by(window, {window, layout, in_phase}, {window, found.layout, found.origin},
                       found.origin, end) >= 1;
}

Outcome compare(Window &window, const Measurement &a, const Measurement &b)
{
    // That is as smooth, but only in M420 could every third row have passed for chroma.
    if (is_unwoven(a.layout, b.layout) != is_unwoven(b.layout, a.layout) && a.fault == b.fault)
        return is_unwoven(a.layout, b.layout) ? Outcome::lost : Outcome::won;
    for (const Measurement *each : {&a, &b})
        window.reach(each->origin + bare_frame_bytes(each->layout));
    const Planes first(window, a.layout, a.origin);
    const Planes second(window, b.layout, b.origin);
    const bool is_luma_same = a.origin == b.origin && share_luma(a.layout, b.layout);

    if (const auto outcome = is_luma_same ? by_place_of_chroma(first, second) : std::nullopt)
        return *outcome;

    const auto [lead, difference] = weigh_planes(window, a, b, is_luma_same);
    if (std::abs(lead) >= 1)
        return lead > 0 ? Outcome::won : Outcome::lost;
    if (difference > rounding)
        return Outcome::tied;
    if (differ_in_low_bits(first.luma().tiling(), second.luma().tiling()))
        return compare_low_bits(bare(a.layout), bare(b.layout),
                                window.bytes(a.origin, window.end()));
    return Outcome::same;
}

bool is_visibly_better(Window &window, const Measurement &a, const Measurement &b)
{
    if (compare(window, a, b) != Outcome::won)
        return false;
    const Planes first(window, a.layout, a.origin);
    const Planes second(window, b.layout, b.origin);
    const auto are_alike = [](const Raster &one, const Raster &other) {
        return largest_difference(one, other) <= dither;
    };
    return differ_in_low_bits(first.luma().tiling(), second.luma().tiling()) ||
           !std::ranges::equal(first.all, second.all, are_alike);
}

} // namespace detile::detect
