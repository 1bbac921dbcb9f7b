// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/pitch.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/borders.hpp"
#include "tiling/measure/search/places.hpp"
#include "tiling/measure/search/profile.hpp"
#include "tiling/measure/search/tile_phase.hpp"

#include <cmath>

namespace detile::measure::search {
namespace {

/// The sizes that are searched when none is given: from below QCIF to beyond 8K. One of SAND's
/// columns alone must not pass for a linear picture.
constexpr int least_side = 144;
constexpr int greatest_side = 8448;
/// With a size, a buffer may be this many times as wide, and 1024 samples or rows more.
constexpr int most_times_wider = 2;
constexpr int most_extra = 1024;
/// Without a size, the bytes that are looked at: two rows of Amphion's tiles at 4K.
constexpr int64_t blind_bytes = 1 << 20;

/// The search is a funnel. All pitches are tried at a few places, the best at more, and so on.
struct Round {
    size_t places;
    size_t survivors;
};
constexpr Round rounds[] = {{16, 128}, {64, 8}};
constexpr Round last_round{768, 1};

/// In a slanting picture the rows join as well one sample to the side. But only at the right pitch
/// does the break at the start of the lines run straight.
constexpr float weight_of_break = 0.15F;
/// What a rule's pitch, and a round one, are granted: a little more than the scatter of the costs.
constexpr Bits favour_of_rule = 0.06F;
constexpr Bits favour_of_round = 0.02F;
constexpr int round_pitch = 8;
/// A slant misleads by up to this many samples from one row to the next, or half as many tiles.
constexpr int most_slant = 6;
/// An edge must be this many times as plain at another pitch, unless that one is a rule's.
constexpr float straighter = 1.3F;

struct Trial {
    Pitch pitch;
    Bits cost = 0;
};

class PitchSearch {
public:
    PitchSearch(const Window &window, const DetileLayout &request, std::span<const int64_t> places)
        : request_(request), tiling_(tiling_of(request)), axis_(pitch_axis(tiling_)),
          window_(window), raster_(window, widest(), Component::luma, 0), places_(places),
          end_(window.end())
    {
    }

    int64_t unit() const
    {
        if (tiling_.has_columns())
            return tiling_.arrangement == Arrangement::plane_columns ? 2 : 1;
        return tiling_.is_linear() && tiling_.least_stride(2) == 4 ? 2 : tiling_.stride_unit();
    }

    /// The least and the greatest pitch to try.
    std::pair<int64_t, int64_t> range() const
    {
        if (const int64_t given = request_.*pitch_field(tiling_))
            return {given, given};
        const int side = axis_ == Axis::rows ? request_.width : request_.height;
        const auto pitch_for = [&](int64_t samples) {
            if (axis_ == Axis::rows)
                return round_up(tiling_.least_stride(samples), unit());
            const int64_t rows = std::max(round_up(samples, 2), request_.buffer_height);
            return tiling_.arrangement == Arrangement::shared_columns ? rows * 3 / 2 : rows;
        };
        // No picture is four times as wide as high, so a short dump has no long rows.
        const auto most = static_cast<int>(
            std::clamp(2 * std::sqrt(window_.evidence().size().value_or(INT32_MAX)),
                       double{least_side}, double{greatest_side}));
        if (side == 0)
            return {pitch_for(least_side), pitch_for(most)};
        return {pitch_for(side), pitch_for(most_times_wider * side + most_extra)};
    }

    /// The mean cost of the joins that a pitch decides; nothing if the data is too short for it.
    /// With `only_first`, they are the first places and not spread over all.
    std::optional<Bits> cost(const Pitch &pitch, size_t places, bool only_first = false)
    {
        raster_.set_pitch(pitch.value);
        const int64_t step = raster_.step(axis_);
        Bits sum = 0;
        size_t count = 0;
        places = std::min(places, places_.size());
        for (size_t i = 0; i < places; i++) {
            const int64_t at = places_[only_first ? i : i * places_.size() / places];
            // The start only gives the phase, and may lie after the places.
            const int64_t tile = (at - pitch.start - (at < pitch.start ? step - 1 : 0)) / step;
            if (pitch.start + (tile + 2) * step > end_)
                continue;
            sum += join(pitch.start, tile, at - pitch.start - tile * step);
            count++;
        }
        if (3 * count <= places)
            return std::nullopt;
        return sum / static_cast<float>(count);
    }

    /// Every pitch at one phase, down to the last round's entrants; and the median of their costs.
    std::pair<std::vector<Trial>, Bits> funnel(int64_t start)
    {
        std::vector<Trial> trials;
        const auto [least, greatest] = range();
        for (int64_t value = least; value <= greatest; value += unit())
            trials.push_back({{value, start}});
        Bits median = 0;
        for (const Round &round : rounds) {
            rank(trials, round.places);
            if (&round == rounds && !trials.empty()) {
                // It must be comparable with the last round's costs.
                const Pitch &middle = trials[trials.size() / 2].pitch;
                median = cost(middle, last_round.places).value_or(0);
            }
            trials.resize(std::min(trials.size(), round.survivors));
        }
        return {trials, median};
    }

    void rank(std::vector<Trial> &trials, size_t places)
    {
        std::erase_if(trials, [&](Trial &trial) {
            const std::optional<Bits> found = cost(trial.pitch, places);
            trial.cost = found.value_or(0);
            return !found;
        });
        std::ranges::stable_sort(trials, {}, &Trial::cost);
    }

    Raster luma(const Pitch &pitch) const
    {
        return {window_, with_pitch(request_, pitch.value), Component::luma, pitch.start};
    }

private:
    DetileLayout widest() const
    {
        DetileLayout layout = tiling_.request();
        layout.width = column_bytes;
        layout.height = least_side;
        layout.*pitch_field(tiling_) = range().second;
        if (axis_ == Axis::rows)
            layout.width = static_cast<int>(
                std::min<int64_t>(samples_in(tiling_, range().second), 3 * DETILE_MAX_SIZE));
        return layout;
    }

    /// The join after tile row or column `tile`, where it passes byte `within` of that.
    Bits join(int64_t start, int64_t tile, int64_t within)
    {
        const int period = raster_.period(axis_);
        if (axis_ == Axis::columns) {
            raster_.move(start + tile * raster_.step(axis_) - raster_.start());
            const auto rows = static_cast<int>(raster_.step(axis_) / column_bytes);
            const int from =
                std::min(static_cast<int>(within / column_bytes), rows - segment_length);
            // In rows of chroma, it is the sample before last that joins.
            const Segment here = raster_.segment(axis_, period, from);
            return std::min(join_cost(here, raster_.segment(axis_, period - 1, from)),
                            join_cost(here, raster_.segment(axis_, period - 2, from)));
        }
        raster_.move(start - raster_.start());
        // Which of M420's rows are chroma is not known yet, so each is joined to its own kind.
        const bool is_woven = tiling_.arrangement == Arrangement::interleaved;
        const int64_t row_bytes = raster_.step(axis_) / (is_woven ? 3 : period);
        const int64_t byte = is_woven ? within % row_bytes : within / period;
        raster_.move(is_woven ? within - byte : 0);
        const auto from = static_cast<int>(
            std::min(samples_in(tiling_, byte), samples_in(tiling_, row_bytes) - segment_length));
        const int line = static_cast<int>(tile + 1) * period;
        if (period > 2)
            return join_at(raster_, raster_.segment(axis_, line, from), axis_, line, from, -1);
        // Here the rows two apart cannot stand in for the next, or half the stride would do.
        return join_cost(raster_.segment(axis_, line, from),
                         raster_.segment(axis_, line - period, from));
    }

    const DetileLayout &request_;
    const Tiling &tiling_;
    Axis axis_;
    const Window &window_;
    Raster raster_;
    std::span<const int64_t> places_;
    int64_t end_;
};

/// Rows of one colour join as well at any multiple of the pitch, and plain rows of two fields best
/// at `fields_divisor` times the stride.
Trial least_divisor(PitchSearch &search, Trial best, int fields_divisor)
{
    // Later places may lie in a plane of chroma, whose stride is half.
    const auto cost = [&](int64_t value) {
        return search.cost({value, best.pitch.start}, last_round.places / 3, true)
            .value_or(costs.back());
    };
    best.cost = cost(best.pitch.value);
    for (const int divisor : {4, 3, 2}) {
        const int64_t part = best.pitch.value / divisor;
        if (best.pitch.value % (divisor * search.unit()) != 0 || part < search.range().first)
            continue;
        // Fields that have moved apart are still more alike than rows that are shifted by this,
        // which is a whole number of samples in any packing.
        constexpr int aside = 60;
        constexpr float most_of_the_way = 0.6F;
        const Bits shifted =
            std::min(cost(part + aside), cost(std::max<int64_t>(part - aside, aside)));
        const Bits allowed =
            divisor == fields_divisor ? most_of_the_way * (shifted - best.cost) : 0;
        if (cost(part) <= best.cost + std::max(allowed, favour_of_rule))
            return {{part, best.pitch.start}, cost(part)};
    }
    return best;
}

Trial most_likely(const PitchSearch &search, std::span<const Trial> finalists,
                  std::span<const Pitch> guesses, int64_t start)
{
    const auto merit = [&](const Trial &trial) {
        const Pitch &pitch = trial.pitch;
        const bool is_guess = std::ranges::count(guesses, pitch.value, &Pitch::value) > 0;
        const Raster luma = search.luma(pitch);
        const Axis across = other(pitch_axis(luma.tiling()));
        return weight_of_break * start_break(luma, across, thorough_segments) +
               (is_guess ? favour_of_rule : 0) + (pitch.start == start ? favour_of_round : 0) +
               (pitch.value % round_pitch == 0 ? favour_of_round : 0) - trial.cost;
    };
    std::pair best{merit(finalists.front()), finalists.front()};
    for (const Trial &trial : finalists.subspan(1)) {
        if (const Bits value = merit(trial); value > best.first)
            best = {value, trial};
    }
    return best.second;
}

/// The plainest edge that runs the whole way across the lines that the pitch joins.
Bits straightest_edge(const Window &window, const DetileLayout &request, Pitch pitch,
                      int64_t picture, int segments)
{
    DetileLayout layout = with_pitch(request, pitch.value);
    const Tiling &tiling = tiling_of(layout);
    const Axis axis = other(pitch_axis(tiling));
    // From any start, it takes a whole line and a little more to pass every edge.
    const int64_t lines = tiling.has_columns() ? pitch.value : samples_in(tiling, pitch.value);
    (axis == Axis::rows ? layout.height : layout.width) = static_cast<int>(lines) + segment_length;
    // A letterbox leaves this much.
    int &length = axis == Axis::rows ? layout.width : layout.height;
    length = std::max(length * 3 / 4, DETILE_MIN_SIZE);
    Raster luma(window, layout, Component::luma, pitch.start);
    const int64_t band = 2 * luma.step(other(axis));
    luma.move((picture - pitch.start) / band * band);
    const Profile profile(luma, axis, segments);
    Bits plainest = 0;
    for (int line = 3; line < profile.size(); line++)
        plainest = std::max(plainest, std::abs(profile[line].join - profile[line - 1].join));
    return plainest;
}

int fields_divisor(const Tiling &tiling)
{
    return tiling.is_linear() ? 2 : 0;
}

} // namespace

Pitch straightened(const Window &window, const DetileLayout &request, Pitch pitch,
                   std::span<const int64_t> places, std::span<const Pitch> guesses)
{
    PitchSearch search(window, request, places);
    const Raster luma = search.luma(pitch);
    const Tiling &tiling = luma.tiling();
    const auto [least, greatest] = search.range();
    if (places.empty() || least == greatest ||
        start_break(luma, other(pitch_axis(tiling)), thorough_segments) > plain_break / 2)
        return pitch;
    const auto edge = [&](int64_t value, int segments) {
        return straightest_edge(window, request, {value, pitch.start}, places.front(), segments);
    };

    const int64_t unit = tiling.has_plain_rows() ? luma.whole_step()
                         : tiling.has_columns()  ? search.unit()
                                                 : search.unit() * tiling.shape().group_tiles;
    const int most = tiling.has_plain_rows() || tiling.has_columns() ? most_slant : most_slant / 2;
    std::pair nearby{Bits{0}, pitch.value};
    for (int64_t value = pitch.value - most * unit; value <= pitch.value + most * unit;
         value += unit) {
        if (value != pitch.value && value >= least && value <= greatest)
            nearby = std::max(nearby, {edge(value, Profile::usual / 2), value});
    }
    const auto is_guess = [&](int64_t value) {
        return std::ranges::count(guesses, value, &Pitch::value) > 0;
    };
    const Bits own = edge(pitch.value, 2 * Profile::usual);
    const Bits needed = is_guess(nearby.second) && !is_guess(pitch.value) ? own : straighter * own;
    if (nearby.first <= needed || edge(nearby.second, 2 * Profile::usual) <= needed)
        return pitch;
    pitch.value = nearby.second;
    if (!is_guess(pitch.value))
        pitch.value = least_divisor(search, {pitch}, fields_divisor(tiling)).pitch.value;
    return pitch;
}

DetileLayout with_pitch(DetileLayout request, int64_t pitch)
{
    const Tiling &tiling = tiling_of(request);
    request.*pitch_field(tiling) = pitch;
    if (request.width == 0) {
        // No picture is three times as wide as high, or twice as high as wide.
        const bool is_shared = tiling.arrangement == Arrangement::shared_columns;
        const int64_t rows = is_shared ? pitch / 2 : pitch * 3 / 4;
        const int64_t width =
            tiling.has_columns()
                ? samples_in(tiling,
                             column_bytes * std::max<int64_t>(divide_up(rows / 2, column_bytes), 2))
                : samples_in(tiling, pitch);
        request.width = static_cast<int>(std::clamp<int64_t>(width, 2, DETILE_MAX_SIZE));
        request.height = static_cast<int>(
            std::clamp<int64_t>(tiling.has_columns() ? rows : width / 3, 2, DETILE_MAX_SIZE));
    }
    return request;
}

std::vector<int64_t> pitch_places(Window &window, const DetileLayout &request, int64_t picture)
{
    const int64_t bytes =
        request.width == 0 ? blind_bytes : int64_t{request.width} * request.height;
    // A join needs two whole rows of tiles, and Amphion's are 128 high.
    const int tile_rows = request.tiling ? tiling_of(request).luma_tile_rows : 128;
    window.reach(picture + 2 * bytes + int64_t{4} * tile_rows * request.width);
    const int64_t reach = std::min(bytes * 7 / 8, (window.end() - picture) * 2 / 3);
    return choose_places(window, picture, picture + reach, last_round.places, request.width == 0);
}

std::optional<Pitch> measure_pitch(const Window &window, const DetileLayout &request, int64_t start,
                                   std::span<const int64_t> places, std::span<const Pitch> guesses)
{
    if (places.empty())
        return guesses.empty() ? std::nullopt : std::optional(guesses.front());
    const int64_t picture = places.front();
    PitchSearch search(window, request, places);
    const Tiling &tiling = tiling_of(request);

    // The phase is told from where the picture is, by a raster of any pitch.
    const int64_t any_pitch =
        request.width != 0 ? search.range().first : round_up<int64_t>(640, search.unit());
    Raster at_picture = search.luma({any_pitch, start});
    const int64_t band = at_picture.step(pitch_axis(tiling));
    at_picture.move((picture - start) / band * band);

    std::vector<Trial> finalists;
    Bits median = 0;
    for (const int64_t move : phase_moves(at_picture)) {
        // At odd bytes, p010 makes a dark and very smooth picture of this.
        if (tiling.packing == Packing::le16_rows && (start + move) % 2 != 0)
            continue;
        const auto [trials, typical] = search.funnel(start + move);
        finalists.insert(finalists.end(), trials.begin(), trials.end());
        median = median == 0 ? typical : std::min(median, typical);
    }
    for (const Pitch &guess : guesses)
        finalists.push_back({guess});
    // The empty halves of 16-bit words join perfectly.
    if (tiling.packing == Packing::p010_rows) {
        std::erase_if(finalists, [&](const Trial &trial) {
            Raster luma = at_picture;
            luma.move((trial.pitch.start - luma.start()) & 1);
            return out_of_phase(luma) > plain_break / 2;
        });
    }
    search.rank(finalists, last_round.places);
    if (finalists.empty())
        return guesses.empty() ? std::nullopt : std::optional(guesses.front());

    const Trial best = most_likely(search, finalists, guesses, start);
    Trial chosen = best;
    if (std::ranges::count(guesses, chosen.pitch.value, &Pitch::value) == 0)
        chosen = least_divisor(search, chosen, fields_divisor(tiling));
    chosen.pitch.contrast = median - best.cost;
    return chosen.pitch;
}

} // namespace detile::measure::search
