// SPDX-License-Identifier: BSD-2-Clause
// The running estimate of one signal's health. Every repair asks it first.
#pragma once

#include "vbi/units.hpp"

#include <algorithm>
#include <optional>

namespace detile::vbi {

/// A cue ends where its signal went away, if that stays away for longer than this.
inline constexpr Ticks longest_dropout = one_second * 3 / 2;

/// Heavy is more than a stray fault or two.
enum class Wear { none, slight, heavy };

/// Of a caption field, or of the teletext.
///
/// Some sources send lines only while they have something to say, so a missing line is a fault only
/// in a steady signal: one that has kept its lines up through its pauses.
class Health {
public:
    enum class Heard {
        nothing,
        idle, ///< Padding, or teletext that is no part of a subtitle.
        data,
    };

    void note_frame(Ticks time, Heard heard);

    /// Bad parity, a Hamming code that is not exact, or a lost packet.
    void note_fault(Ticks time) { add_wear(time, reach); }
    /// What no encoder sends.
    void note_noise(Ticks time) { add_wear(time, memory); }

    /// Any fault that was noted after `time` counts as near it.
    Wear wear(Ticks time) const;

    /// When the last line came, if the signal was steady then.
    std::optional<Ticks> carried() const { return carried_; }
    /// The caller has taken the signal for lost, and expects no more of it.
    void give_up() { carried_.reset(); }

private:
    /// Each fault keeps the signal in doubt for this much longer, ...
    static constexpr Ticks reach = 2 * one_second;
    /// ... up to this.
    static constexpr Ticks memory = 5 * reach;

    void add_wear(Ticks time, Ticks amount)
    {
        worn_until_ =
            std::max(worn_until_, std::min(std::max(worn_until_, time) + amount, time + memory));
    }

    Ticks worn_until_ = INT64_MIN;
    std::optional<Ticks> carried_;
    int steadiness_ = 0; ///< The frames of pauses that had a line, less those that had none.
    int idle_ = 0;       ///< Frames since the last with data.
    int absent_ = 0;     ///< Frames since the last with a line.
};

} // namespace detile::vbi
