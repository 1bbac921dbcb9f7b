// SPDX-License-Identifier: BSD-2-Clause
// Noticing that frames have fallen out of step, as they do when bytes are lost, or changed their
// size.
#pragma once

#include "tiling/measure/search/step_watch.hpp"

namespace detile {

/// A StepWatch proposes, and the score decides.
class Watch {
public:
    /// Smaller pictures have too few samples along their borders.
    static bool can_watch(const DetileLayout &layout);

    /// If the input `fits`, being a whole number of frames, it takes more to be believed. Unless
    /// the watch `is_eager`, it takes a bounded share of the time, and skips frames to keep to
    /// that.
    Watch(const DetileLayout &layout, bool fits, bool is_eager);

    enum class Alarm { none, now, late };
    /// Call it with each frame in turn. After an alarm, examine() should be given the next few.
    Alarm see(measure::Bytes frame);
    /// Whether the `frame` that was seen last is surely in step, which makes that needless.
    bool is_in_step(measure::Bytes frame);

    static constexpr int examined_frames = measure::search::slip_frames;
    struct Finding {
        std::optional<measure::search::Slip> slip;
        std::optional<int64_t> pitch; ///< Which the frames have from there on.
    };
    /// The frame that raised the alarm is at `alarm` in `frames`.
    Finding examine(measure::Bytes frames, int64_t alarm);

private:
    bool bears_out(const measure::search::Slip &slip, measure::Bytes frames, int64_t alarm) const;
    std::optional<int64_t> other_pitch(measure::Bytes frames, int64_t from, int64_t lost) const;

    DetileLayout layout_;
    bool fits_;
    bool is_eager_;
    measure::search::StepWatch borders_;
    int64_t credit_; ///< In the time that a frame takes, times `share`.
    bool has_skipped_ = false;
};

} // namespace detile
