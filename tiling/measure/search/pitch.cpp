// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/pitch.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/cost.hpp"
#include "tiling/measure/search/phase.hpp"
#include "tiling/measure/sizes.hpp"

#include <cmath>
#include <numeric>

namespace detile::measure::search {
namespace {

/// All pitches are tried at a few places, the best at more, and so on.
struct Round {
    size_t places;
    size_t survivors;
};
constexpr Round rounds[] = {{24, 256}, {128, 32}, {1024, 32}};
constexpr size_t most_places = rounds[2].places;
/// Every packing repeats a flat colour after this many bytes of a ribbon.
constexpr int flat_period = 20;

Range in_phase(Range bytes, const Grid &grid, int64_t start)
{
    return {start + round_down(bytes.begin - start, grid.cell_bytes), bytes.end};
}

class Joins {
public:
    Joins(const Window &window, const Grid &grid, Range picture, int64_t greatest)
        : grid_(grid),
          bytes_(
              Range{picture.begin, picture.end + grid.band(greatest) + 4 * grid.cell_bytes}.within(
                  {picture.begin, window.end()})),
          first_(grid.ribbon(window, bytes_))
    {
        for (size_t i = 0; i < std::size(last_) && grid.has_cells(); i++)
            last_[i] = grid.ribbon(window, bytes_, {0, grid.joins(0)[i].line});
        choose_places(grid.length(picture.within(bytes_).size()));
    }

    /// The mean of a byte, at so many places; infinite if the data is too short for that pitch.
    float cost(int64_t pitch, size_t count = most_places) const
    {
        const auto [one, other] = grid_.joins(grid_.band(pitch));
        const int64_t lags[] = {grid_.length(-one.bytes), grid_.length(-other.bytes)};
        const int64_t end = std::ssize(first_) - 2 * segment_bytes - std::max(lags[0], lags[1]);
        const auto some = std::span(places_).first(std::min(count, places_.size()));
        int sum = 0;
        size_t taken = 0;
        for (const int64_t at : some) {
            if (at > end)
                continue;
            sum += grid_.has_cells()
                       ? std::min(cost_of(last_[0].data() + at, first_.data() + at + lags[0]),
                                  cost_of(last_[1].data() + at, first_.data() + at + lags[1]))
                       : cost_of(first_.data() + at, first_.data() + at + lags[0]);
            taken++;
        }
        return 2 * taken <= some.size()
                   ? INFINITY
                   : static_cast<float>(sum) / static_cast<float>(taken * segment_bytes);
    }

private:
    /// Those with detail, and flat ones if there are few. Most lie near the start, for a frame that
    /// may be small. They are in such an order that the first few stand for all.
    void choose_places(int64_t length)
    {
        constexpr int bits = 12;
        constexpr std::array<uint8_t, segment_bytes> zeros{};
        const Ribbon &line = grid_.has_cells() ? last_[0] : first_;
        const int64_t segments = (length - flat_period) / segment_bytes;
        std::vector<bool> is_taken(static_cast<size_t>(std::max<int64_t>(segments, 0)));
        std::vector<int64_t> flat;
        for (int64_t i = 0; i < 1 << bits && segments > 0 && places_.size() < most_places; i++) {
            // The golden ratio spreads any number of them evenly.
            const int64_t way = i * 2531 % (1 << bits);
            const auto segment = static_cast<ptrdiff_t>(
                segments * way * (way + (1 << bits) / 3) * 3 / 4 >> 2 * bits);
            const uint8_t *here = &line[segment * segment_bytes];
            if (is_taken[segment] || cost_of(here, zeros.data()) == 0)
                continue;
            is_taken[segment] = true;
            (cost_of(here, here + flat_period) == 0 ? flat : places_)
                .push_back(segment * segment_bytes);
        }
        flat.resize(
            std::min(flat.size(), most_places / 4 - std::min(places_.size(), most_places / 4)));
        places_.insert(places_.end(), flat.begin(), flat.end());
    }

    const Grid &grid_;
    Range bytes_;
    Ribbon first_;
    Ribbon last_[2];
    std::vector<int64_t> places_;
};

/// Those that join best, in that order.
std::vector<int64_t> survivors(const Joins &joins, const Pitches &allowed)
{
    std::vector<std::pair<float, int64_t>> trials;
    for (int64_t value = allowed.least; value <= allowed.greatest; value += allowed.unit)
        trials.emplace_back(0, value);
    for (const Round &round : rounds) {
        for (auto &[cost, value] : trials)
            cost = joins.cost(value, round.places);
        const size_t kept = std::min(trials.size(), round.survivors);
        std::ranges::partial_sort(trials, trials.begin() + static_cast<ptrdiff_t>(kept));
        trials.resize(kept);
    }
    std::vector<int64_t> values;
    for (const auto &[cost, value] : trials) {
        if (!std::isinf(cost))
            values.push_back(value);
    }
    return values;
}

std::vector<Pitch> best_pitches(const Joins &joins, const Pitches &allowed, int64_t start)
{
    std::vector<int64_t> values = survivors(joins, allowed);
    if (values.empty())
        return {};
    // Against pitches a little aside, by a whole number of samples in any packing.
    const int64_t aside = std::lcm<int64_t>(20, allowed.unit) * (allowed.unit < 8 ? 3 : 1);
    const auto with_contrast = [&](int64_t value) {
        const float around = std::min(joins.cost(value + aside),
                                      value > 2 * aside ? joins.cost(value - aside) : INFINITY);
        return Pitch{value, start,
                     std::isinf(around) ? 0 : (around - joins.cost(value)) / cost_of_bit};
    };
    const Pitch best = with_contrast(values.front());
    const Bits enough = 0.4 * best.contrast;

    // Rows of two fields, of one colour or of the next frame join at least as well further on.
    for (const int parts : {2, 3, 4}) {
        if (best.value % (parts * allowed.unit) == 0 && best.value / parts >= allowed.least)
            values.insert(values.begin(), best.value / parts);
    }
    Pitch smaller = best;
    for (const int64_t value : values) {
        if (5 * value > 3 * smaller.value)
            continue;
        if (const Pitch other = with_contrast(value); other.contrast >= enough)
            smaller = other;
    }

    Pitch usual;
    if (const int64_t round = round_down(best.value + 4, 8);
        allowed.unit <= 2 && round != best.value &&
        Range{allowed.least, allowed.greatest + 1}.holds(round))
        usual = with_contrast(round);
    for (const int64_t value : allowed.usual)
        usual = std::ranges::max(usual, with_contrast(value), {}, &Pitch::contrast);

    std::vector<Pitch> found{best};
    for (const Pitch &other : {smaller, usual}) {
        if (other.value != 0 && other.contrast >= (allowed.has_rules ? 0 : enough) &&
            std::ranges::count(found, other.value, &Pitch::value) == 0)
            found.push_back(other);
    }
    return found;
}

} // namespace

Pitches::Pitches(const DetileLayout &request, std::optional<int64_t> size)
{
    // From below QCIF to beyond 8K. One of SAND's columns alone must not pass for a linear picture.
    constexpr double least_side = 144;
    constexpr double greatest_side = 8448;
    const Tiling &tiling = tiling_of(request);
    const bool is_even =
        tiling.arrangement == Arrangement::plane_columns || tiling.shape().has_words();
    unit = std::max(tiling.has_columns() ? 1 : tiling.stride_unit(), is_even ? 2 : 1);
    const auto pitch_for = [&](int64_t samples) {
        if (!tiling.has_columns())
            return tiling.least_stride(samples);
        const int64_t rows = std::max(round_up(samples, 2), request.buffer_height);
        return tiling.arrangement == Arrangement::shared_columns ? rows * 3 / 2 : rows;
    };
    const int side = tiling.has_columns() ? request.height : request.width;
    const double widest =
        std::clamp(2 * std::sqrt(size.value_or(INT32_MAX)), least_side, greatest_side);
    least = pitch_for(side != 0 ? side : std::lround(least_side));
    greatest = pitch_for(side != 0 ? 2 * side + 1024 : std::lround(widest));
    if (const int64_t given = request.*pitch_field(tiling))
        least = greatest = given;
    for (const Reading &rule : readings_by_rule(request))
        usual.push_back(rule.pitch());
    has_rules = !usual.empty();
    for (const Size one : side == 0 ? common_sizes() : std::span<const Size>())
        usual.push_back(pitch_for(tiling.has_columns() ? one.height : one.width));
    std::erase_if(usual, [&](int64_t value) { return value < least || value > greatest; });
    std::ranges::sort(usual);
    usual.erase(std::unique(usual.begin(), usual.end()), usual.end());
}

std::vector<Pitch> measure_pitch(const Window &window, const Grid &grid, const Pitches &allowed,
                                 Range picture)
{
    std::vector<int64_t> starts{0};
    if (grid.has_cells()) {
        const Range top = in_phase({picture.begin, picture.begin + picture.size() / 4}, grid, 0);
        const int move = cell_phases(window, grid, top).best();
        // The low bits of SAND's words show no phase, and its ribbon needs the very byte.
        const int doubt = grid.kind == Grid::Kind::columns && grid.has_low_bits ? 2 : 0;
        for (int other = move - doubt; other <= move + doubt; other++) {
            if (other % grid.cell_bytes != 0)
                starts.push_back(other);
        }
    }
    std::vector<Pitch> best;
    for (const int64_t one : starts) {
        const Joins joins(window, grid, in_phase(picture, grid, one), allowed.greatest);
        const std::vector<Pitch> found = best_pitches(joins, allowed, one);
        const double favour = !best.empty() && best[0].start == 0 ? 1.05 : 1;
        if (!found.empty() && (best.empty() || found[0].contrast > favour * best[0].contrast))
            best = found;
    }
    return best;
}

std::vector<int64_t> straightened(const Window &window, const Tiling &tiling,
                                  const Pitches &allowed, Range picture, Pitch pitch)
{
    constexpr int64_t most_slant = 24;
    constexpr int64_t most_lines = 192;
    const Grid grid(tiling);
    picture = in_phase(picture, grid, pitch.start);
    picture.end = std::min(picture.end, picture.begin + most_lines * grid.band(pitch.value));
    const LineStarts starts(grid.ribbon(window, picture), sample_distance(tiling, Part::chroma));
    std::pair best{0.0F, pitch.value};
    std::pair straightest = best;
    // Among a few lines, some edge runs straight by chance.
    const int64_t lines = picture.size() / grid.band(pitch.value);
    const int64_t reach = round_down(
        std::min(allowed.unit > 2 ? most_slant / 3 : most_slant, lines / 2), allowed.unit);
    for (int64_t value = std::max(pitch.value - reach, allowed.least);
         reach > 0 && value <= std::min(pitch.value + reach, allowed.greatest);
         value += allowed.unit) {
        const float favour = std::ranges::count(allowed.usual, value) > 0 ? 1.5F
                             : value == pitch.value                       ? 1.3F
                             : value % 16 == 0                            ? 1.15F
                                                                          : 1;
        const float edge = std::ranges::max(starts.phases(grid.length(grid.band(value))));
        best = std::max(best, {favour * edge, value});
        straightest = std::max(straightest, {edge, value});
    }
    if (best.first <= 0)
        return {pitch.value};
    return best.second == straightest.second ? std::vector{best.second}
                                             : std::vector{best.second, straightest.second};
}

} // namespace detile::measure::search
