// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/phase.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/cost.hpp"

#include <cmath>
#include <map>
#include <numeric>

namespace detile::measure::search {
namespace {

/// So many costs can be added in 16 bits.
constexpr int64_t most_folded = 1024;

/// The bytes of a cell that have a neighbour in it, by how far on that lies.
std::map<int, std::vector<Range>> neighbours_in(const Grid &grid)
{
    if (grid.kind == Grid::Kind::columns) {
        // It takes two words of three samples each for Cb and Cr to come round.
        const int distance = grid.has_low_bits ? 8 : 2;
        return {{distance, {{0, grid.cell_bytes - distance}}}};
    }
    std::map<int, std::vector<Range>> all;
    const int run = grid.swizzle ? segment_bytes : grid.width;
    // In a tile of four rows, fields that have moved apart would hide its end.
    for (int apart = 1; apart <= (grid.lines == 4 ? 2 : 1); apart++) {
        for (int byte = 0; byte < grid.width; byte += run) {
            for (int line = apart; line < grid.lines; line++) {
                const int at = grid.offset(line - apart, byte);
                std::vector<Range> &runs = all[grid.offset(line, byte) - at];
                if (runs.empty() || runs.back().end != at)
                    runs.push_back({at, at});
                runs.back().end += run;
            }
        }
    }
    return all;
}

} // namespace

Phases cell_phases(const Window &window, const Grid &grid, Range bytes)
{
    constexpr int64_t folded_bytes = 128 << 10;
    const int period = grid.cell_bytes;
    const int64_t cells = std::max<int64_t>(bytes.within(window.range()).size() / period - 1, 0);
    const int64_t taken =
        std::min(cells, std::clamp<int64_t>(folded_bytes / period, 32, most_folded));
    std::vector<int> costs(static_cast<size_t>(period));
    int64_t ends = 0;
    for (const auto &[distance, runs] : neighbours_in(grid)) {
        ends += std::ssize(runs);
        using Sums = uint16_t __attribute__((vector_size(2 * segment_bytes)));
        std::vector<Sums> folded(static_cast<size_t>(divide_up(period, segment_bytes)));
        for (int64_t i = 0; i < taken; i++) {
            // The remainder keeps the cells from lining up in a column.
            const int64_t at = bytes.begin + (i * cells / taken + i * 7 % (cells / taken)) * period;
            const uint8_t *from = window.find(at, at + period + distance + segment_bytes);
            for (size_t k = 0; from && k < folded.size(); k++, from += segment_bytes)
                folded[k] += __builtin_convertvector(costs_of(from, from + distance), Sums);
        }
        std::vector<int> before(2 * costs.size() + 1);
        for (size_t k = 0; k < 2 * costs.size(); k++) {
            const size_t byte = k < costs.size() ? k : k - costs.size();
            before[k + 1] = before[k] + folded[byte / segment_bytes][byte % segment_bytes];
        }
        for (const Range run : runs) {
            const int *const from = before.data() + run.begin;
            for (int phase = 0; phase < period; phase++)
                costs[phase] += from[phase + run.size()] - from[phase];
        }
    }
    Phases phases(costs.size());
    const int least = std::ranges::min(costs);
    const float scale = 1 / std::sqrt(static_cast<float>((taken + 1) * ends));
    std::ranges::transform(costs, phases.begin(),
                           [&](int cost) { return scale * static_cast<float>(least - cost); });
    return phases;
}

LineStarts::LineStarts(const Ribbon &ribbon, int distance)
    : excess_(ribbon.size()), distance_(distance)
{
    const ptrdiff_t end = std::ssize(ribbon) - 2 * segment_bytes - distance;
    for (ptrdiff_t at = distance; at < end; at += segment_bytes) {
        const uint8_t *here = &ribbon[at];
        const Segment both = costs_of(here, here - distance) - costs_of(here, here + distance);
        // No line starts with zeros.
        const Segment excess = segment_at(here) == 0 ? Segment{} : both;
        std::memcpy(&excess_[at], &excess, sizeof excess);
    }
}

Phases LineStarts::phases(int64_t length) const
{
    const int64_t lines = std::min(std::ssize(excess_) / length, most_folded);
    std::vector<int16_t> folded(static_cast<size_t>(length));
    for (int64_t line = 0; line < lines; line++) {
        const int8_t *__restrict excess = excess_.data() + line * length;
        for (size_t k = 0; k < folded.size(); k++)
            folded[k] = static_cast<int16_t>(folded[k] + excess[k]);
    }
    Phases phases(folded.size());
    const float scale = 1 / std::sqrt(static_cast<float>(lines + 1));
    // What lies before a line counts for less, since padding begins with a break too.
    for (int k = -distance_; k < distance_ && distance_ < length; k++) {
        std::vector<int16_t> moved(folded.size());
        std::ranges::rotate_copy(
            folded, folded.begin() + (k + std::ssize(folded)) % std::ssize(folded), moved.begin());
        for (size_t i = 0; i < moved.size(); i++)
            phases[i] += (k < 0 ? -scale / 2 : scale) * static_cast<float>(moved[i]);
    }
    return phases;
}

} // namespace detile::measure::search
