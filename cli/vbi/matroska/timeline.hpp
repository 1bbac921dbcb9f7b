// SPDX-License-Identifier: BSD-2-Clause
// Lays the pieces of a recording end to end, and gives each picture and frame of sound its time.
//
// The VBI decoder has judged the stamps, and divided them into pieces. All the streams of a piece
// are moved by the same amount, which keeps them in step, and no further back than leaves room for
// each. Whatever has no stamp is counted from its neighbours.
#pragma once

#include <detile/vbi.h>

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace detile::cli {

using Ticks = int64_t;

inline constexpr Ticks one_second = DETILE_VBI_TICKS_PER_SECOND;

/// See DETILE_VBI_EVENT_STAMP.
struct Stamp {
    int64_t position;
    Ticks value;
    int64_t piece;
    Ticks time;

    bool is_of_first_video() const { return time != DETILE_VBI_NO_TIME; }
};

/// A picture, or a frame of sound.
struct Unit {
    int64_t stamped_at = -1; ///< The position of the PES packet with its stamp, if it has one.
    Ticks time = 0;          ///< Of its decoding.
    int32_t duration = 0;
    int32_t delay = 0; ///< From decoding to showing.
    bool is_b_picture = false;

    Ticks end() const { return time + duration; }
};

struct Track {
    bool is_video = false;
    bool is_mpeg_video = false;
    std::vector<Unit> units;
};

class Timeline {
public:
    /// At least one track has a unit. The stamps are in the order of their positions.
    Timeline(std::vector<Track> tracks, std::span<const Stamp> stamps);

    struct Times {
        Ticks dts, pts, duration;
    };
    /// The least `pts` of all is 0. There is nothing past a track's last unit.
    std::optional<Times> packet_times(size_t track, size_t index) const;

    /// Where the picture is that the VBI decoder has at `time`.
    Ticks event_time(Ticks time) const;

private:
    /// How far a piece was moved from where the VBI decoder has it, which leaves no room for sound.
    struct Shift {
        Ticks from, amount;
    };

    void start_at_zero();

    std::vector<Track> tracks_;
    std::vector<Shift> shifts_;
};

} // namespace detile::cli
