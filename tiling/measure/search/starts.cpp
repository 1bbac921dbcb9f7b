// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/starts.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/cost.hpp"
#include "tiling/measure/search/phase.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace detile::measure::search {
namespace {

/// Enough to tell junk from any picture.
constexpr int stretch = 256;

int64_t pitch_of(const DetileLayout &layout, Part part)
{
    const Tiling &tiling = tiling_of(layout);
    if (part == Part::luma || tiling.arrangement == Arrangement::shared_columns)
        return layout.*pitch_field(tiling);
    return tiling.has_columns() ? layout.column_height / 2 : chroma_stride(layout);
}

/// The cost of each byte from `at` on against the one `distance` after it. A drawn line may be
/// unlike the next, but junk is never flat.
std::vector<uint8_t> costs_from(const Window &window, int64_t at, int size, int64_t distance)
{
    constexpr int64_t word = 4;
    std::vector<uint8_t> costs(static_cast<size_t>(size));
    for (int i = 0; i < size; i += segment_bytes) {
        const uint8_t *here =
            window.find(at + i, at + i + std::max(distance, word) + segment_bytes);
        if (!here)
            continue;
        const Segment own = segment_at(here);
        const auto is_flat = (own != 0) & (own == segment_at(here + word));
        const Segment some = is_flat ? Segment{} : costs_of(here, here + distance);
        std::memcpy(&costs[i], &some, sizeof some);
    }
    return costs;
}

float mean_of(std::span<const uint8_t> costs)
{
    return static_cast<float>(std::reduce(costs.begin(), costs.end(), 0)) /
           static_cast<float>(costs.size());
}

/// The last of equals, since those before it lie in padding.
ptrdiff_t last_highest(std::span<const int> all)
{
    return all.rend() - std::max_element(all.rbegin(), all.rend()) - 1;
}

} // namespace

int64_t rough_luma_bytes(const DetileLayout &request)
{
    const Tiling &tiling = tiling_of(request);
    if (!tiling.has_columns())
        return request.stride * (request.height != 0
                                     ? request.height
                                     : tiling.shape().samples_in(request.stride) * 3 / 4);
    const int64_t rows = request.column_height;
    return rows * tiling.least_stride(request.width != 0 ? request.width : rows * 3 / 2);
}

Starts::Starts(const Window &window, const DetileLayout &layout, Part part)
    : window_(window), tiling_(tiling_of(layout)), part_(part), grid_(tiling_, part),
      band_(grid_.band(pitch_of(layout, part))),
      folded_(std::max(rough_luma_bytes(layout) / (part == Part::luma ? 2 : 4), 2 * band_)),
      before_(grid_.before(band_)), after_(grid_.after(band_))
{
}

/// Of each cell in the band at `at`. Zeros start nothing, and whatever follows them starts.
std::vector<int> Starts::excess(int64_t at, int64_t *live) const
{
    const Range band{at, at + band_};
    const Ribbon here = grid_.ribbon(window_, band);
    const auto length = static_cast<size_t>(grid_.length(band_));
    const auto least_costs = [&](std::span<const Tap> taps, bool zeros_break) {
        Ribbon least(here.size(), UINT8_MAX);
        for (const Tap tap : taps) {
            const Ribbon other = grid_.ribbon(window_, band, tap);
            for (size_t i = 0; i < length; i += segment_bytes) {
                const Segment own = zeros_break && is_zero(segment_at(&other[i]))
                                        ? Segment{} + most_cost
                                        : costs_of(&here[i], &other[i]);
                const Segment costs = lesser(segment_at(&least[i]), own);
                std::memcpy(&least[i], &costs, sizeof costs);
            }
        }
        return least;
    };
    const Ribbon before = least_costs(before_, true);
    const Ribbon after = least_costs(after_, false);
    std::vector<int> cells(length / grid_.width);
    for (int byte = 0; byte < grid_.width; byte++) {
        for (size_t i = 0, k = byte; i < cells.size(); i++, k += grid_.width)
            cells[i] += here[k] != 0 ? before[k] - after[k] : 0;
    }
    constexpr int noisy = 24;
    for (size_t k = 0; live && k < length; k++)
        *live += here[k] != 0 && after[k] < noisy ? 1 : 0;
    return cells;
}

/// The sums of the bands that start in `first`, and go on in `second`.
std::vector<int> Starts::sums(std::span<const int> first, std::span<const int> second) const
{
    std::vector<int> all(first.size());
    if (grid_.kind == Grid::Kind::z_order) {
        // Of each eight tiles, the four in the middle lie below the others.
        for (size_t i = 0; i < all.size(); i++) {
            for (size_t k = i; k < i + all.size(); k++)
                all[i] += (k - i + 2) % 8 >= 4
                              ? 0
                              : 2 * (k < all.size() ? first[k] : second[k - all.size()]);
        }
        return all;
    }
    int sum = std::reduce(first.begin(), first.end());
    for (size_t i = 0; i < all.size(); i++)
        all[i] = std::exchange(sum, sum + second[i] - first[i]);
    return all;
}

Bits Starts::rise_of(int sum) const
{
    return sum / (cost_of_bit * static_cast<Bits>(grid_.length(band_)));
}

Bits Starts::rise(int64_t at) const
{
    // Padding and the bytes of low bits have no part in it.
    int64_t live = 0;
    const std::vector<int> cells = excess(at, &live);
    const auto length = static_cast<Bits>(grid_.length(band_));
    return rise_of(sums(cells, cells).front()) * length /
           std::max(static_cast<Bits>(live), length / 2);
}

/// For each cell of the range, what speaks for a band that starts there.
std::vector<int> Starts::merits(Range range) const
{
    std::vector<int> all;
    std::vector<int> next = excess(range.begin + band_);
    std::vector<int> below = sums(excess(range.begin), next);
    for (int64_t at = range.begin; at < range.end; at += band_) {
        const std::vector<int> cells = std::exchange(next, excess(at + 2 * band_));
        const std::vector<int> here = std::exchange(below, sums(cells, next));
        // Where cells are out of phase, or of another plane's shape, band after band rises.
        std::ranges::transform(here, below, std::back_inserter(all),
                               [](int own, int later) { return own - std::max(later, 0) / 2; });
    }
    all.resize(static_cast<size_t>(divide_up(range.size(), grid_.cell_bytes)));
    return all;
}

std::vector<Start> Starts::peaks(Range range) const
{
    std::vector<Start> found;
    const auto cells = static_cast<ptrdiff_t>(band_ / grid_.cell_bytes);
    // A long range is taken in parts, for the sake of memory.
    for (int64_t at = range.begin; at < range.end; at += 64 * band_) {
        const std::vector<int> all = merits(Range{at, at + 64 * band_}.within(range));
        for (ptrdiff_t first = 0; first < std::ssize(all); first += cells) {
            const ptrdiff_t best = first + last_highest(std::span(all).subspan(
                                               first, std::min(cells, std::ssize(all) - first)));
            add_peak(found, {at + best * grid_.cell_bytes, rise_of(all[best])});
        }
    }
    return found;
}

void Starts::add_peak(std::vector<Start> &found, Start peak) const
{
    if (peak.rise < plain_rise / 8)
        return;
    if (found.empty() || peak.at - found.back().at >= band_)
        found.push_back(peak);
    else if (peak.rise >= found.back().rise)
        found.back() = peak;
}

std::vector<Start> Starts::search(Range range, int64_t part) const
{
    std::vector<Start> found;
    part = grid_.has_cells() ? std::max(part, band_) : range.size();
    for (int64_t at = range.begin; at < range.end; at += part) {
        const Range some = Range{at, at + part}.within(range);
        // A plane that starts in this part goes on at its end.
        const Range later = Range{0, part}.moved(round_up(some.size(), grid_.cell_bytes) + at);
        const Range there = later.moved(
            -round_up(std::max<int64_t>(later.end - window_.end(), 0), grid_.cell_bytes));
        const int phase = grid_.has_cells() ? cell_phases(window_, grid_, there).best() : 0;
        for (const Start &start : peaks({at + phase - grid_.cell_bytes, some.end}))
            add_peak(found, start);
    }
    return found;
}

Phases Starts::line_starts(int64_t at) const
{
    constexpr int64_t most_lines = 64;
    const Range bytes =
        Range{at, at + std::min(most_lines * band_, folded_)}.within({at, window_.end()});
    return LineStarts(grid_.ribbon(window_, bytes), sample_distance(tiling_, part_))
        .phases(grid_.length(band_));
}

/// The two best places near a peak, by its rise and by the starts of lines together. One of them
/// may be the edge of a bar.
std::vector<int64_t> Starts::at_line_starts(int64_t peak) const
{
    constexpr int beside = 8;
    const int64_t first = peak - round_down(band_ / 2, grid_.cell_bytes);
    const std::vector<int> rises = sums(excess(first), excess(first + band_));
    const Phases lines = line_starts(first + band_);
    std::vector<std::pair<float, int64_t>> cells;
    for (ptrdiff_t cell = 0; cell < std::ssize(rises); cell++)
        cells.emplace_back(static_cast<float>(rises[cell]) + lines[cell * grid_.width], cell);
    const int64_t best = std::ranges::max(cells).second;
    std::vector<int64_t> found{first + best * grid_.cell_bytes};
    std::erase_if(cells, [&](const auto &cell) { return std::abs(cell.second - best) < beside; });
    if (grid_.kind == Grid::Kind::columns && !cells.empty())
        found.push_back(first + std::ranges::max(cells).second * grid_.cell_bytes);
    return found;
}

std::vector<int64_t> Starts::pinned(int64_t peak) const
{
    // In Z order, the tiles below the first two may break as those do.
    std::vector<int64_t> near = grid_.kind == Grid::Kind::z_order
                                    ? std::vector{peak - 2 * grid_.cell_bytes}
                                    : at_line_starts(peak);
    near.push_back(peak);
    // An upright edge in the picture may outdo the start, but filler ends there.
    const int64_t before = std::max(peak - band_ / 2, window_.start());
    if (const int64_t end = after_filler(before, peak); end > before && end < peak)
        near.push_back(end);
    std::vector<int64_t> found;
    for (int64_t at : near) {
        // The end of another plane may lie where the first band has padding, but not in the second.
        at = std::max(at, window_.start());
        const int64_t second = at + (after_runs(at, at + band_) == at + band_ ? 2 : 1) * band_;
        at = after_filler(second, second + band_) - band_;
        if (std::ranges::count(found, at) == 0)
            found.push_back(at);
    }
    return found;
}

int64_t Starts::displacement(int64_t at) const
{
    // What chance makes of a few cells.
    constexpr int clearly = 96;
    const std::vector<int> all = merits({at - band_, at + band_});
    const ptrdiff_t best = last_highest(all);
    if (all[best] < all[all.size() / 2] + clearly)
        return 0;
    const int64_t peak = at - band_ + best * grid_.cell_bytes;
    return after_filler(peak, peak + band_) - at;
}

/// To within half a stretch of junk, and to the very byte of zeros.
int64_t Starts::after_runs(int64_t from, int64_t limit) const
{
    for (int64_t at = from;; at += stretch / 2) {
        const Bytes rest = window_.bytes(at, limit);
        at += std::ranges::find_if(rest, std::identity()) - rest.begin();
        if (at >= std::min(limit, window_.end()))
            return limit;
        // Of thousands of stretches of junk, one may pass alone.
        const auto is_below = [&](int size, float most) {
            return mean_of(costs_from(window_, at, size, grid_.neighbour(band_))) < most;
        };
        if (is_below(stretch, most_picture_cost) &&
            is_below(4 * stretch, (most_picture_cost + cost_of_junk) / 2 - 0.25F))
            return at;
    }
}

int64_t Starts::after_filler(int64_t from, int64_t limit) const
{
    // What it takes to believe in a gap at all, or in one that ends at an odd place.
    constexpr float favour_of_none = 8 * cost_of_bit;
    constexpr float favour_of_round = 4 * cost_of_bit;
    const int64_t near = after_runs(from, limit);
    if (near == limit)
        return limit;
    const int64_t first = std::max(from, near - stretch);
    const auto size = static_cast<int>(round_up(near - first, segment_bytes)) + 2 * stretch;
    const std::vector<uint8_t> costs = costs_from(window_, first, size, grid_.neighbour(band_));
    const float between =
        (cost_of_junk + std::min(mean_of(std::span(costs).last(stretch)), most_picture_cost)) / 2;

    const Phases phases = grid_.has_cells() ? cell_phases(window_, grid_, {first, first + folded_})
                                            : line_starts(first + band_);
    // Zeros end exactly, but for those that the low bits of a plane's first samples may be.
    const bool follows_zeros = near > from && window_[near - 1] == 0 && window_[near - 2] == 0;
    const Range allowed = follows_zeros ? Range{near - (tiling_.depth == 8   ? 0
                                                        : grid_.has_low_bits ? segment_bytes
                                                                             : 1),
                                                near + 1}
                                        : Range{first, near + stretch};
    // Only tiles are sure to break most where they start. A picture has upright edges of its own.
    const auto evidence = [&](int64_t at) {
        const float phase = phases.at_move(at - first);
        return grid_.has_cells() || phase < favour_of_none ? phase
                                                           : std::sqrt(phase * favour_of_none * 2);
    };
    std::pair best{-std::numeric_limits<float>::infinity(), near};
    float skipped = 0;
    for (int64_t at = first; at < allowed.end; at++) {
        const float favour = (at - from) % band_ == 0 ? favour_of_none
                             : at % 64 == 0           ? favour_of_round
                                                      : 0;
        if (allowed.holds(at))
            best = std::max(best, {skipped + favour + evidence(at), at});
        skipped += (window_[at] == 0 && at < near
                        ? cost_of_junk
                        : static_cast<float>(costs[static_cast<size_t>(at - first)])) -
                   between;
    }
    return best.second;
}

} // namespace detile::measure::search
