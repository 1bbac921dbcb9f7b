// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/matroska/timeline.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>

namespace detile::cli {
namespace {

/// The sound of two whole recordings overlaps by up to a frame of its own where they are joined.
/// That is made up over the next few frames, which is better than a gap in the picture.
constexpr Ticks most_squeezed = one_second / 32;

/// One track's share of a piece.
struct Part {
    const Track *track;
    std::span<Unit> units;
    const Stamp *first_stamp;

    /// How far it must move to follow straight on from what its track has before it.
    std::optional<Ticks> shift_to_follow() const
    {
        if (units.data() == track->units.data())
            return std::nullopt;
        return units.data()[-1].end() - units.front().time;
    }
};

using Pieces = std::map<int64_t, std::vector<Part>>;

const Stamp *find_stamp(std::span<const Stamp> stamps, const Unit &unit)
{
    const auto found = std::ranges::lower_bound(stamps, unit.stamped_at, {}, &Stamp::position);
    return found != stamps.end() && found->position == unit.stamped_at ? &*found : nullptr;
}

/// A stamp, and the time that it gives to the first unit of its track by counting back.
struct Anchor {
    size_t index;
    const Stamp *stamp;
    Ticks origin;
};

/// Where a picture's headers straddle two packets, or a cut has torn a frame, libavformat gives the
/// stamp to the unit beside its own. The nearest anchors of the piece then outvote it.
Ticks origin_of(std::span<const Anchor> anchors, size_t index, Ticks duration)
{
    std::array<Ticks, 7> room{};
    const std::span origins = std::span(room).first(std::min(room.size(), anchors.size()));
    const size_t first =
        std::min(index - std::min(index, room.size() / 2), anchors.size() - origins.size());
    std::ranges::transform(anchors.subspan(first, origins.size()), origins.begin(),
                           &Anchor::origin);
    std::ranges::sort(origins);
    const Ticks own = anchors[index].origin;
    const Ticks median = origins[(origins.size() - 1) / 2];
    return std::abs(std::abs(median - own) - duration) <= 1 ? median : own;
}

/// Gives each unit its time on the clock of its piece.
void divide(Track &track, std::span<const Stamp> stamps, Pieces &pieces)
{
    const std::span<Unit> units = track.units;
    std::vector<Anchor> all;
    for (size_t i = 0; i < units.size(); i++) {
        units[i].time = i > 0 ? units[i - 1].end() : 0;
        if (const Stamp *stamp = find_stamp(stamps, units[i]))
            all.push_back({i, stamp, stamp->value - units[i].time});
    }
    if (all.empty() && !units.empty())
        pieces[0].push_back({&track, units, nullptr});

    size_t done = 0;
    for (auto first = all.begin(), end = first; first != all.end(); first = end) {
        const int64_t piece = first->stamp->piece;
        end = std::find_if(first, all.end(),
                           [=](const Anchor &a) { return a.stamp->piece != piece; });
        const size_t begin = done;
        for (auto anchor = first; anchor != end; ++anchor) {
            const Ticks origin =
                origin_of({first, end}, anchor - first, units[anchor->index].duration);
            for (; done < (anchor + 1 == all.end() ? units.size() : anchor[1].index); done++)
                units[done].time += origin;
        }
        pieces[piece].push_back({&track, units.subspan(begin, done - begin), first->stamp});
    }
}

/// The pieces before it are in place. Returns how far it has moved.
Ticks place(const std::vector<Part> &parts)
{
    std::optional<Ticks> shift;
    for (const Part &part : parts)
        if (const std::optional<Ticks> needed = part.shift_to_follow();
            needed && (!shift || *needed > *shift + (part.track->is_video ? 0 : most_squeezed)))
            shift = needed;
    const Ticks amount = shift.value_or(-parts.front().units.front().time);
    for (const Part &part : parts)
        for (Unit &unit : part.units)
            unit.time += amount;
    return amount;
}

/// Each unit gets half its duration at the least, so that none shares its time with another.
void spread(Track &track)
{
    for (size_t i = 1; i < track.units.size(); i++) {
        const Unit &before = track.units[i - 1];
        track.units[i].time = std::max(track.units[i].time, before.time + before.duration / 2);
    }
}

/// Whether pictures are shown later than they are decoded. One damaged stamp does not decide it.
bool is_reordered(const Track &track)
{
    int64_t votes = 0;
    for (const Unit &unit : track.units)
        if (unit.is_b_picture || unit.stamped_at >= 0)
            votes += unit.is_b_picture || unit.delay > 0 ? 1 : -1;
    return votes > 0;
}

/// A B picture is shown as it is decoded, and any other after the B pictures that follow it. This
/// holds where a stamp is missing or damaged, and where a cut has taken those pictures away.
void order_pictures(Track &track)
{
    const bool reordered = is_reordered(track);
    std::vector<Unit> &units = track.units;
    for (size_t i = 0; i < units.size(); i++) {
        Unit &unit = units[i];
        if (unit.is_b_picture || !reordered) {
            unit.delay = 0;
            continue;
        }
        const Ticks tolerance = unit.duration / 3; // What rounding and jitter can do to a stamp
        std::optional<Ticks> gap;
        size_t next = i + 1;
        for (; next < units.size(); next++) {
            if (!gap && units[next].time - units[next - 1].end() > tolerance)
                gap = units[next - 1].end();
            if (!units[next].is_b_picture)
                break;
        }
        const Ticks turn = next < units.size() ? units[next].time : units.back().end();
        // A gap that its own stamp allows for is a lost B picture, and no cut.
        const bool spans_gap = std::abs(unit.time + unit.delay - turn) <= tolerance;
        const Ticks delay = (spans_gap ? turn : gap.value_or(turn)) - unit.time;
        unit.delay = static_cast<int32_t>(std::min<Ticks>(delay, INT32_MAX));
    }
}

} // namespace

Timeline::Timeline(std::vector<Track> tracks, std::span<const Stamp> stamps)
    : tracks_(std::move(tracks))
{
    Pieces pieces;
    for (const bool is_video : {true, false})
        for (Track &track : tracks_)
            if (track.is_video == is_video)
                divide(track, stamps, pieces);

    for (const auto &[number, parts] : pieces) {
        const Ticks amount = place(parts);
        for (const Part &part : parts)
            if (const Stamp *stamp = part.first_stamp; stamp && stamp->is_of_first_video())
                shifts_.push_back({stamp->time, stamp->value + amount - stamp->time});
    }
    for (Track &track : tracks_) {
        spread(track);
        if (track.is_mpeg_video)
            order_pictures(track);
    }
    start_at_zero();
}

void Timeline::start_at_zero()
{
    Ticks start = INT64_MAX;
    for (const Track &track : tracks_)
        for (const Unit &unit : track.units)
            start = std::min(start, unit.time + unit.delay);
    for (Track &track : tracks_)
        for (Unit &unit : track.units)
            unit.time -= start;
    for (Shift &shift : shifts_)
        shift.amount -= start;
}

std::optional<Timeline::Times> Timeline::packet_times(size_t track, size_t index) const
{
    if (index >= tracks_[track].units.size())
        return std::nullopt;
    const Unit &unit = tracks_[track].units[index];
    return Times{unit.time, unit.time + unit.delay, unit.duration};
}

Ticks Timeline::event_time(Ticks time) const
{
    if (shifts_.empty())
        return time;
    const auto next = std::partition_point(shifts_.begin() + 1, shifts_.end(),
                                           [=](const Shift &shift) { return shift.from <= time; });
    return std::max<Ticks>(time + next[-1].amount, 0);
}

} // namespace detile::cli
