// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/placement.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/corner.hpp"
#include "tiling/measure/search/tile_phase.hpp"

#include <map>

namespace detile::measure::search {
namespace {

/// The places along each axis that go on to the next step. A picture has breaks of its own.
constexpr size_t kept_across = 10;
constexpr size_t kept_along = 3;
/// Random bytes differ from two others by more than this four times in five.
constexpr int noise_step = 12;
/// What a rule is granted beyond that. Padding that is out of place shows as a stray corner.
constexpr Bits favour_of_rule = 0.5F;
/// Smaller gains from one place to the next are chance.
constexpr Bits least_climb = 0.1F;
constexpr int64_t many_moves = 256;
/// The guesses that are tried before any search. Later ones may lie a whole frame too far on.
constexpr size_t first_guesses = 2;
/// The found places that are judged in full.
constexpr size_t finalists = 4;
/// A later plane of the same kind fits as well as the first, so an earlier place wins if it has
/// this share of the best fit.
constexpr float nearly_as_good = 0.6F;
/// The share for a place without a corner, which may be no plane at all.
constexpr float as_good_without_corner = 0.8F;
/// Buffers are aligned to a page, or to some part of one.
constexpr int64_t page = 4096;
/// Half of a chroma plane at 64x64. Smaller pictures have too few samples to be placed by, and
/// would cut the range of a page into thousands of parts.
constexpr int64_t least_part = 512;
/// A sample, or a pair of them.
constexpr int64_t near_miss = 2;
/// Every packing repeats a flat colour at this distance, or at a divisor of it.
constexpr int64_t flat_period = 80;

using Moves = std::vector<int64_t>;

using Placements = std::vector<Placement>;

std::span<const int64_t> likeliest_guesses(const Search &search)
{
    return std::span(search.guesses).first(std::min(search.guesses.size(), first_guesses));
}

void keep_first(Placements &tried, size_t kept)
{
    kept = std::min(kept, tried.size());
    std::ranges::partial_sort(tried, tried.begin() + static_cast<ptrdiff_t>(kept), {},
                              [](const Placement &p) { return std::pair(-p.fit, p.move); });
    tried.resize(kept);
}

/// The `kept` best of the moves first, first + step, and so on before `end`, by the break at the
/// start of the lines of `axis`.
Placements best_along(Raster raster, Axis axis, int64_t first, int64_t end, int64_t step,
                      size_t kept)
{
    const bool is_z_order = raster.tiling().arrangement == Arrangement::z_order;
    // Where there are thousands, most are dropped after half as many segments.
    const bool are_many = (end - first) / step > many_moves;
    const int64_t start = raster.start();
    const auto fit = [&](int64_t move, int segments) {
        raster.move(start + move - raster.start());
        const Bits seams = is_z_order ? seam_excess(raster, axis, 2 * segments) : 0;
        return Placement{move, start_break(raster, axis, segments) - seams};
    };
    Placements tried;
    for (int64_t move = first; move < end; move += step)
        tried.push_back(fit(move, are_many ? quick_segments / 2 : quick_segments));
    keep_first(tried, 4 * kept);
    for (Placement &placement : tried)
        placement = fit(placement.move, thorough_segments);
    keep_first(tried, kept);
    return tried;
}

/// One digit of the offset after another: the phase of the tiles, then where lines start, then
/// which line is the first. A plane at `from` must overlap the one that is sought.
Moves search_digits(const Raster &leader, int64_t from, int64_t to, Bits most_line_start)
{
    const Axis outer = pitch_axis(leader.tiling());
    const Axis inner = other(outer);
    const bool is_z_order = leader.tiling().arrangement == Arrangement::z_order;
    const int64_t band = leader.step(outer) * (is_z_order ? 2 : 1);

    Raster there = leader;
    there.move(from);
    Moves found;
    for (const int64_t phase : phase_moves(there)) {
        const int64_t first = from + phase;
        Placements starts =
            best_along(leader, inner, first, first + band, leader.step(inner), kept_across);
        if (std::ranges::count(starts, first, &Placement::move) == 0)
            starts.push_back({first, 0});
        for (Placement &start : starts)
            start.fit = std::min(start.fit, most_line_start);
        // A break between lines shows from any start, if only in part of the line.
        const int64_t likeliest = starts.front().move;
        const Placements lines =
            best_along(leader, outer, likeliest - band, to + band, band, kept_along);

        Placements corners;
        for (const Placement &line : lines) {
            for (const Placement &start : starts) {
                const int64_t near = line.move + start.move - likeliest;
                for (const int64_t move : {near - band, near, near + band}) {
                    there.move(leader.start() + move - there.start());
                    corners.push_back(
                        {move, start_break(there, outer, 2 * quick_segments) + start.fit});
                }
            }
        }
        keep_first(corners, 2 * finalists);
        for (const Placement &corner : corners)
            found.push_back(corner.move);
        // M420's three rows start alike.
        if (leader.tiling().arrangement == Arrangement::interleaved && !corners.empty())
            found.insert(found.end(),
                         {corners.front().move - band / 3, corners.front().move + band / 3});
        there.move(leader.start() + from - there.start());
    }
    return found;
}

enum class Filler { zeros, noise };

/// Where the zeros or the noise that lie about a move end: the point before which there is most of
/// them and least of anything else.
std::optional<int64_t> end_of_filler(const Raster &leader, int64_t move, Filler filler)
{
    const Window &window = leader.window();
    const Tiling &tiling = leader.tiling();
    const int64_t row = leader.step(Axis::rows);
    // In a picture, a byte is like the one this far on: the same bits of a sample nearby.
    const int64_t lag =
        tiling.has_plain_rows() || tiling.has_columns() ? row : tiling.shape().tile_bytes;
    const int64_t start = leader.start() + move;
    int64_t sum = 0;
    int64_t highest = segment_length / 2;
    std::optional<int64_t> end;
    for (int64_t at = start - std::min(row, page); at < start + std::min(row, page); at++) {
        const bool is_zero = window[at] == 0 && (window[at + 1] == 0 || window[at - 1] == 0);
        const bool is_noise = std::min(std::abs(window[at] - window[at + lag]),
                                       std::abs(window[at] - window[at + 2 * lag])) > noise_step;
        sum = std::max<int64_t>(sum + ((filler == Filler::zeros ? is_zero : is_noise) ? 1 : -3), 0);
        if (sum > highest)
            std::tie(highest, end) = std::pair(sum, at + 1 - leader.start());
    }
    return end;
}

/// A plane of one colour has no seams or edges to go by, but the run of its bytes starts exactly.
std::optional<int64_t> start_of_run(const Raster &leader, int64_t move)
{
    const Window &window = leader.window();
    const int64_t band = leader.step(pitch_axis(leader.tiling()));
    const int64_t start = leader.start() + move;
    int64_t at = start + band;
    while (at > start - band && window[at - 1] == window[at - 1 + flat_period])
        at--;
    const bool is_near = at > start - band && at < start + band / 2;
    return is_near ? std::optional(at - leader.start()) : std::nullopt;
}

class Placer {
public:
    Placer(std::span<const Raster> planes, const Search &search) : planes_(planes), search_(search)
    {
    }

    /// The best of the moves in [from, to) and near it.
    std::optional<Placement> best_within(int64_t from, int64_t to)
    {
        Moves found = search_digits(planes_.front(), from, to, search_.most_line_start);
        std::erase_if(found, [&](int64_t move) { return !is_allowed(move); });
        keep_best(found, finalists);
        if (!found.empty() && std::abs(found.front() - from) > (to - from) / 4) {
            // Now that the plane overlaps itself in full, the start of its lines is plainer.
            const int64_t near = found.front();
            for (const int64_t move :
                 search_digits(planes_.front(), near, near + 1, search_.most_line_start)) {
                if (is_allowed(move))
                    found.push_back(move);
            }
            keep_best(found, finalists);
        }

        Moves seeds = found;
        std::ranges::copy_if(likeliest_guesses(search_), std::back_inserter(seeds),
                             [&](int64_t guess) { return guess >= from && guess < to; });
        for (const int64_t move : seeds) {
            if (const int64_t corner = corner_near(move); is_allowed(corner))
                found.push_back(corner);
        }
        keep_best(found, finalists);

        // In the order in which they are preferred.
        Moves moves;
        for (const int64_t guess : search_.guesses) {
            const int64_t slack = (to - from) / 2;
            if (guess >= from - slack && guess < to + slack)
                moves.push_back(guess);
        }
        if (!found.empty()) {
            found.front() = climb(found.front());
            // Hardly any offset just misses a round one, so that is as good as a rule's.
            for (const int64_t alignment : {search_.row_bytes, page / 64}) {
                const int64_t round = rounded(found.front(), alignment);
                if (alignment > 1 && std::abs(round - found.front()) <= near_miss)
                    moves.push_back(round);
            }
        }
        const size_t guesses = moves.size();
        if (!found.empty())
            add_exact_moves(moves, found);
        const size_t favoured = moves.size();
        moves.insert(moves.end(), found.begin(), found.end());
        return choose(moves, guesses, favoured);
    }

    bool is_allowed(int64_t move) const
    {
        return move >= search_.least && move <= search_.greatest;
    }

    int64_t corner_near(int64_t move) const
    {
        Raster moved = planes_.front();
        moved.move(move);
        return move + plainest_corner(moved);
    }

    bool has_corner(int64_t move) const
    {
        Raster moved = planes_.front();
        moved.move(move);
        // Two planes can be alike at that one spot.
        const bool is_guess = std::ranges::count(search_.guesses, move) > 0;
        return corner_break(moved) > least_corner ||
               (is_guess && start_break(moved, pitch_axis(moved.tiling()), thorough_segments) >
                                plain_break / 3);
    }

    /// Whether a guess is so plainly right that nothing need be searched.
    bool is_pinned(int64_t guess)
    {
        return borders_after(planes_, guess, search_.most_line_start).pin_it() &&
               fit(corner_near(guess)) <= fit(guess) + favour_of_guess;
    }

    Bits fit(int64_t move)
    {
        const auto [entry, is_new] = fits_.try_emplace(move);
        if (is_new)
            entry->second = borders_after(planes_, move, search_.most_line_start).fit();
        return entry->second;
    }

private:
    int64_t rounded(int64_t move, int64_t alignment) const
    {
        return round_down(search_.base + move + alignment / 2, alignment) - search_.base;
    }

    /// Near the best that was found: where padding ends, where a flat plane starts, round offsets.
    void add_exact_moves(Moves &favoured, Moves &found)
    {
        const Raster &leader = planes_.front();
        const int64_t best = found.front();
        for (const Filler filler : {Filler::zeros, Filler::noise}) {
            const std::optional<int64_t> end = end_of_filler(leader, best, filler);
            if (!end)
                continue;
            // Junk can end in a byte or two that might be picture, and 10 bits can start with one.
            if (const int64_t round = rounded(*end, page / 64); std::abs(round - *end) <= near_miss)
                favoured.push_back(round);
            favoured.push_back(*end);
            found.push_back(climb(*end));
        }
        if (const std::optional<int64_t> start = start_of_run(leader, best))
            favoured.push_back(*start);
        for (const int64_t alignment : {search_.row_bytes, page, page / 16}) {
            if (alignment > 1)
                favoured.push_back(rounded(best, alignment));
        }
    }

    std::optional<Bits> weight(int64_t move)
    {
        const auto [entry, is_new] = weights_.try_emplace(move);
        if (is_new)
            entry->second = search_.weigh(move);
        return entry->second;
    }

    void keep_best(Moves &moves, size_t count)
    {
        std::ranges::sort(moves);
        moves.erase(std::unique(moves.begin(), moves.end()), moves.end());
        std::ranges::stable_sort(moves, {}, [&](int64_t move) { return -fit(move); });
        // The best of those that are not refuted; or if all are, the best, which may be near.
        const auto first =
            std::ranges::find_if(moves, [&](int64_t move) { return weight(move).has_value(); });
        if (first != moves.end())
            moves.erase(moves.begin(), first);
        moves.resize(std::min(moves.size(), count));
    }

    /// Each digit was chosen on a few segments, and may be out by a little.
    int64_t climb(int64_t move)
    {
        const Raster &leader = planes_.front();
        const int64_t tile = leader.step(other(pitch_axis(leader.tiling())));
        const int64_t row = leader.tiling().shape().tile_bytes;
        // Multiples of twenty keep packed samples whole.
        const int64_t far = leader.tiling().has_plain_rows() ? 160 : 10 * tile;
        for (const int64_t step : {far, 20 * tile, 4 * tile, tile, row, int64_t{2}, int64_t{1}}) {
            for (const int64_t way : {step, -step}) {
                while (is_allowed(move + way) && fit(move + way) > fit(move) + least_climb)
                    move += way;
            }
        }
        return move;
    }

    /// The first of the `favoured` moves that is about as good as the best, or else the best.
    std::optional<Placement> choose(const Moves &moves, size_t guesses, size_t favoured)
    {
        Bits best_fit = -std::numeric_limits<Bits>::infinity();
        std::vector<std::optional<Placement>> weighed(moves.size());
        std::vector<size_t> order;
        for (size_t i = 0; i < moves.size(); i++) {
            if (is_allowed(moves[i]))
                order.push_back(i);
        }
        std::ranges::stable_sort(order, {}, [&](size_t i) { return -fit(moves[i]); });
        std::optional<Placement> best;
        for (const size_t i : order) {
            // Weighing is slow, and adds no more than this.
            constexpr Bits most_weight = 1.5F;
            if (fit(moves[i]) + most_weight + favour_of_guess + favour_of_rule < best_fit)
                break;
            const std::optional<Bits> added = weight(moves[i]);
            if (!added)
                continue;
            weighed[i] = {moves[i], fit(moves[i]) + *added};
            if (weighed[i]->fit > best_fit) {
                best = weighed[i];
                best_fit = best->fit;
            }
        }
        // Of several guesses, an earlier one is only a little likelier.
        Bits best_guess = -std::numeric_limits<Bits>::infinity();
        for (const std::optional<Placement> &placement : std::span(weighed).first(guesses))
            best_guess = placement ? std::max(best_guess, placement->fit) : best_guess;
        const Bits needed =
            best_guess + favour_of_rule + favour_of_guess >= best_fit ? best_guess : best_fit;
        for (const std::optional<Placement> &placement : std::span(weighed).first(favoured)) {
            if (placement && placement->fit + favour_of_guess >= needed)
                return placement;
        }
        return best;
    }

    std::span<const Raster> planes_;
    const Search &search_;
    std::map<int64_t, Bits> fits_;
    std::map<int64_t, std::optional<Bits>> weights_;
};

/// `found` has the best place in each part of the range, and the parts are `part` bytes long.
Placement best_of_parts(const Placements &found, const Placer &placer, const Search &search,
                        int64_t part)
{
    const auto merit = [&](const Placement &placement) {
        const bool is_guess = std::ranges::count(search.guesses, placement.move) > 0;
        return placement.fit + (is_guess ? favour_of_guess + favour_of_rule : 0);
    };
    const Bits best_fit = std::ranges::max(found, {}, &Placement::fit).fit;
    auto first = std::ranges::find_if(found, [&](const Placement &placement) {
        const float share =
            placer.has_corner(placement.move) ? nearly_as_good : as_good_without_corner;
        return !search.wants_first ||
               placement.fit >= std::min(share * best_fit, best_fit - favour_of_guess);
    });
    // The parts overlap, so the next may have a better place for the same plane.
    Placement best = *first;
    for (const Placement &later : std::span(first, found.end())) {
        if ((!search.wants_first || std::abs(later.move - best.move) < 2 * part) &&
            merit(later) > merit(best))
            best = later;
    }
    return best;
}

} // namespace

Borders borders_after(std::span<const Raster> planes, int64_t move, Bits most)
{
    std::vector<Raster> moved(planes.begin(), planes.end());
    for (Raster &raster : moved)
        raster.move(move);
    return borders_of(moved, most);
}

std::optional<Placement> place(Window &window, std::span<const Raster> planes, const Search &search)
{
    int64_t end = 0;
    for (const Raster &raster : planes)
        end = std::max(end, raster.start() + raster.bytes());
    // The range is searched in parts, within each of which a plane overlaps itself by half.
    const int64_t part = std::max<int64_t>(planes.front().bytes() / 2, least_part);

    Placer placer(planes, search);
    for (const int64_t guess : likeliest_guesses(search)) {
        if (!placer.is_allowed(guess))
            continue;
        window.reach(end + guess);
        if (const auto weight = placer.is_pinned(guess) ? search.weigh(guess) : std::nullopt;
            weight >= 0)
            return Placement{guess, placer.fit(guess) + *weight};
    }

    std::vector<Placement> found;
    for (int64_t from = search.least; from <= search.greatest; from += part) {
        const int64_t to = std::min(from + part, search.greatest + 1);
        window.reach(end + to);
        if (planes.front().start() + from >= window.end())
            break;
        if (const std::optional<Placement> best = placer.best_within(from, to)) {
            found.push_back(*best);
            if (best->fit >= search.convincing && placer.has_corner(best->move))
                break;
        }
    }
    if (found.empty())
        return std::nullopt;

    return best_of_parts(found, placer, search, part);
}

} // namespace detile::measure::search
