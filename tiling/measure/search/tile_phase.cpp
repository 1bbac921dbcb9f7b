// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/tile_phase.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/tally.hpp"

#include <numeric>

namespace detile::measure::search {
namespace {

/// Tiles are taken from all over the plane: this many bytes of them, within these numbers.
constexpr int64_t usual_bytes = 48 << 10;
/// This many to find a phase, which is done far less often than to check one.
constexpr int64_t thorough_bytes = 4 * usual_bytes;
constexpr int64_t fewest_tiles = 96;
constexpr int64_t most_tiles = 768;
/// A step counts up to this size, so that many seams outweigh a few edges.
constexpr uint8_t largest_step = 40;
static_assert(most_tiles * largest_step <= INT16_MAX);
/// The bytes with a 10-bit sample's low bits show no seam, so the phase can be out by a group.
constexpr int largest_group = 5;
/// In standard deviations: the best of a thousand phases leads by this much through chance.
constexpr double by_chance = 2.5;
/// What each further one costs a place, and the most.
constexpr double bits_per_deviation = 0.75;
constexpr Bits wholly_out = 3;
constexpr Bits split_word = 0.5F;
/// Between two readings of a picture that both have whole samples.
constexpr Bits rough_by_chance = 0.5F;

uint8_t step(uint8_t a, uint8_t b)
{
    return std::min(static_cast<uint8_t>(std::max(a, b) - std::min(a, b)), largest_step);
}

/// The step from a byte to the next of its kind, less the step after that: rows of junk have high
/// steps throughout. The first row of zeros is no start of anything.
inline int16_t excess(const uint8_t *before, ptrdiff_t lag)
{
    const uint8_t here = before[lag];
    const uint8_t after = before[2 * lag];
    const auto is_live = static_cast<uint8_t>((here | after) != 0 ? 0xff : 0);
    return static_cast<int16_t>((step(*before, here) & is_live) - step(here, after));
}

/// Apart, and in narrow types, so that it is vectorised.
void add_excesses(std::span<int16_t> sums, const uint8_t *bytes, ptrdiff_t lag)
{
    for (size_t k = 0; k < sums.size(); k++)
        sums[k] = static_cast<int16_t>(sums[k] + excess(bytes + k, lag));
}

/// Each byte is compared with the one `lag` before it. That one lies in the same tile, except for
/// the first `lag` bytes of a tile, where the steps are therefore highest.
class Fold {
public:
    Fold(const Raster &raster, int64_t period, int lag, int64_t sampled_bytes) : lag_(lag)
    {
        const int64_t all = std::max<int64_t>(raster.bytes() / period - 2, 0);
        const int64_t count =
            std::min(all, std::clamp(sampled_bytes / period, fewest_tiles, most_tiles));
        std::vector<int16_t> steps(static_cast<size_t>(period));
        for (int64_t i = 0; i < count; i++) {
            // The remainder keeps the tiles from lining up in a column.
            const int64_t tile = 1 + i * all / count + i * 7 % std::max<int64_t>(all / count, 1);
            const int64_t at = raster.start() + tile * period;
            const uint8_t *bytes = raster.window().find(at - lag_, at + period + 2 * lag_);
            if (!bytes)
                continue;
            tiles_.push_back(bytes);
            add_excesses(steps, bytes, lag_);
        }

        int sum = std::accumulate(steps.begin(), steps.begin() + lag_, 0);
        int highest = sum;
        for (int phase = 1; phase < period; phase++) {
            sum += steps[static_cast<size_t>((phase + lag_ - 1) % period)] -
                   steps[static_cast<size_t>(phase - 1)];
            if (sum > highest)
                std::tie(highest, best_) = std::pair(sum, phase);
        }
    }

    int best() const { return best_; }

    /// How surely the best phase is better than the raster's own, in standard deviations.
    double lead() const
    {
        Tally tally;
        for (const uint8_t *tile : best_ == 0 ? std::span<const uint8_t *const>() : tiles_) {
            int difference = 0;
            for (int k = 0; k < lag_; k++)
                difference += excess(tile + best_ + k, lag_) - excess(tile + k, lag_);
            tally.add(std::copysign(std::sqrt(std::abs(difference)), difference));
        }
        return tally.significance();
    }

private:
    int lag_;
    int best_ = 0;
    std::vector<const uint8_t *> tiles_;
};

/// Tiles so narrow that moving fields can lie further apart than they do.
bool has_small_tiles(const Tiling &tiling)
{
    return tiling.luma_tile_rows == 4;
}

/// Where tiles start. `by_fields` compares each row with the one before last.
Fold fold_of_tiles(const Raster &raster, int64_t bytes, bool by_fields = false)
{
    const Tiling &tiling = raster.tiling();
    // It takes two words of three samples each for Cb and Cr to come round.
    if (tiling.has_columns())
        return {raster, column_bytes, tiling.depth == 8 ? 4 : 8, bytes};
    // MediaTek's rows lie in fours, with the low bits that they share.
    const int rows = is_mediatek10(tiling) ? 4 : by_fields ? 2 : 1;
    return {raster, raster.step(Axis::columns), tiling.shape().tile_bytes * rows, bytes};
}

/// Where the rows within tiles start, which is plainer since there are more of them. It cannot be
/// seen in packed samples, nor in rows of only two.
std::optional<Fold> fold_of_rows(const Raster &raster)
{
    const Tiling &tiling = raster.tiling();
    const int bytes = tiling.shape().tile_bytes;
    const bool is_whole = tiling.depth == 8 || tiling.shape().has_words();
    if (!is_whole || tiling.has_columns() || raster.period(Axis::columns) < 4)
        return std::nullopt;
    return Fold(raster, bytes, has_small_tiles(tiling) ? bytes / 4 : 2, usual_bytes);
}

/// MediaTek's rows lie in fours, after 16 bytes of low bits that are like no row beside them.
class LowBits {
public:
    static constexpr int row = 16;
    static constexpr int period = 5 * row;

    explicit LowBits(const Raster &raster)
    {
        constexpr int64_t taken = 256;
        const int64_t all = raster.bytes() / period;
        std::array<int, period> unlike{};
        for (int64_t i = 0; i < taken; i++) {
            const int64_t at = raster.start() + i * all / taken * period;
            const uint8_t *bytes = raster.window().find(at - row, at + period + row);
            for (int k = 0; bytes && k < period; k++)
                unlike[k] += std::min(step(bytes[k + row], bytes[k]),
                                      step(bytes[k + row], bytes[k + 2 * row]));
        }
        const auto sum_from = [&](int phase) {
            int sum = 0;
            for (int k = 0; k < row; k++)
                sum += unlike[(phase + k) % period];
            return sum;
        };
        for (int phase = 1; phase < period; phase++)
            best_ = sum_from(phase) > sum_from(best_) ? phase : best_;
        // Twice as unlike as all the other bytes are on average.
        const int rest = std::accumulate(unlike.begin(), unlike.end(), 0) - sum_from(best_);
        is_plain_ = 2 * sum_from(best_) > rest;
    }

    int best() const { return best_; }
    bool is_plain() const { return is_plain_; }

private:
    int best_ = 0;
    bool is_plain_ = false;
};

int tile_move(const Raster &raster, bool by_fields)
{
    const int move = fold_of_tiles(raster, thorough_bytes, by_fields).best();
    const auto nearest = [&](int phase, int period) {
        return round_down(move - phase + period + period / 2, period) - period + phase;
    };
    if (is_mediatek10(raster.tiling()))
        return nearest(LowBits(raster).best(), LowBits::period);
    const std::optional<Fold> rows = fold_of_rows(raster);
    return rows ? nearest(rows->best(), raster.tiling().shape().tile_bytes) : move;
}

/// Samples that are cut at the wrong bits are noise.
Bits roughness_along_rows(Raster raster, int64_t move)
{
    constexpr int segments = 48;
    raster.move(move);
    Bits sum = 0;
    for (int i = 0; i < segments; i++) {
        const int from = spread(i * 11 % segments, segments, raster.length(Axis::rows));
        const int row = raster.lines(Axis::rows) * i / segments;
        const Segment segment = raster.segment(Axis::rows, row, from);
        // Where the low bits are unused, a wrong cut can give a darker and so a smoother copy. The
        // empty half of each 16-bit word is the extreme of that.
        const float darkness =
            static_cast<float>(no_colour) / static_cast<float>(std::max(mean_of(segment), 1));
        const auto steps = static_cast<int>(darkness * static_cast<float>(steps_along(segment)));
        sum += is_zero(segment)
                   ? costs.back() / 2
                   : cost_of_steps(std::min(steps, static_cast<int>(costs.size()) - 1));
    }
    return sum / segments;
}

int64_t smoothest_move(const Raster &raster, int64_t near)
{
    const Shape &shape = raster.tiling().shape();
    std::pair best{roughness_along_rows(raster, near), near};
    for (int tile = 0; tile < shape.group_tiles; tile++) {
        for (int bytes = 1 - largest_group; bytes < largest_group; bytes++) {
            const int64_t move = near + tile * raster.step(Axis::columns) + bytes;
            // A move by a whole sample is about as smooth, and must not win by chance.
            const Bits roughness = roughness_along_rows(raster, move);
            if (roughness + rough_by_chance / 2 < best.first)
                best = {roughness, move};
        }
    }
    return best.second;
}

/// What speaks for the samples being cut at the wrong bits.
Bits split_samples(const Raster &raster)
{
    const Tiling &tiling = raster.tiling();
    if (tiling.depth == 8 || is_mediatek10(tiling))
        return 0;
    // Flat colour can be as flat at the wrong bits, but hardware seldom splits a word.
    const int sample = samples_in(tiling, 4) == 2 ? 2 : 1;
    const int word = tiling.packing == Packing::sand30 ? 4 : sample;
    const Bits own = roughness_along_rows(raster, 0);
    Bits least = own;
    for (int bytes = 1; bytes < (word == 1 ? largest_group : word); bytes++)
        least = std::min(least, roughness_along_rows(raster, bytes));
    return (raster.start() % word != 0 ? split_word : 0) +
           std::clamp(own - least - rough_by_chance, 0.0F, wholly_out);
}

} // namespace

Bits out_of_phase(const Raster &raster)
{
    if (is_mediatek10(raster.tiling())) {
        if (const LowBits low(raster); low.is_plain() && low.best() != 0)
            return wholly_out;
    }
    const Bits split = split_samples(raster);
    if (raster.tiling().has_plain_rows())
        return split;
    double lead = fold_of_tiles(raster, usual_bytes).lead();
    if (lead > by_chance && has_small_tiles(raster.tiling()))
        lead = std::min(lead, fold_of_tiles(raster, usual_bytes, true).lead());
    if (const std::optional<Fold> rows = fold_of_rows(raster))
        lead = std::max(lead, rows->lead());
    const auto bits = static_cast<Bits>(bits_per_deviation * (lead - by_chance));
    return split + std::clamp(bits, 0.0F, wholly_out);
}

std::vector<int64_t> phase_moves(const Raster &raster)
{
    std::vector<int64_t> moves{0};
    const auto add = [&](int64_t move) {
        if (std::ranges::count(moves, move) == 0)
            moves.push_back(move);
    };
    const auto add_near = [&](int64_t by_seams) {
        add(by_seams);
        if (raster.tiling().depth == 8 || is_mediatek10(raster.tiling()))
            return;
        const int64_t smoothest = smoothest_move(raster, by_seams);
        add(smoothest);
        // A byte to either side may lie that darker copy, or a brighter one.
        for (const int64_t move : {smoothest - 1, smoothest + 1}) {
            if (roughness_along_rows(raster, move) <
                roughness_along_rows(raster, smoothest) + rough_by_chance)
                add(move);
        }
    };
    add_near(raster.tiling().has_plain_rows() ? 0 : tile_move(raster, false));
    if (has_small_tiles(raster.tiling()))
        add_near(tile_move(raster, true));
    return moves;
}

} // namespace detile::measure::search
