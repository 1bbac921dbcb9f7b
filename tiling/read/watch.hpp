// SPDX-License-Identifier: BSD-2-Clause
// Noticing that frames have fallen out of step, as they do when bytes are lost, or changed their
// size.
#pragma once

#include "tiling/measure/score.hpp"
#include "tiling/measure/search/cost.hpp"
#include "tiling/measure/search/slip.hpp"
#include "tiling/measure/search/starts.hpp"

namespace detile {

/// A few spots of each frame are held against the last. When they jump, the watch checks that the
/// planes start in their places. If not, a search proposes what was lost, and the score decides.
class Watch {
public:
    /// Smaller pictures have too few samples along their borders.
    static bool can_watch(const DetileLayout &layout);

    /// If the input `fits`, being a whole number of frames, it takes more to be believed. Unless
    /// the watch `is_eager`, it takes a bounded share of the time, and skips frames to keep to
    /// that.
    Watch(const DetileLayout &layout, bool fits, bool is_eager);

    enum class Alarm {
        none,
        now,  ///< This frame or the one before may be broken.
        late, ///< No jump was seen, so it may have been an earlier one.
    };
    /// Call it with each frame in turn. After an alarm, examine() should be given the next few.
    Alarm see(measure::Bytes frame);
    /// Whether `frame` is surely in step, which makes that needless.
    bool is_in_step(measure::Bytes frame);

    static constexpr int examined_frames = 3;
    struct Finding {
        std::optional<measure::search::Slip> slip;
        std::optional<int64_t> pitch; ///< Which the frames have from there on.
    };
    /// The frame that raised the alarm is at `alarm` in `frames`.
    Finding examine(measure::Bytes frames, int64_t alarm);

private:
    struct Spot {
        int64_t at;
        std::array<uint8_t, measure::search::segment_bytes> last{};
        int change = 0; ///< The most of late.
    };
    /// By how much more it has changed than of late.
    static int jump_of(Spot &spot, measure::Bytes frame);
    /// What shows that a frame lies in its place.
    struct Marks {
        measure::Bits seams = 0;                          ///< How its tiles join.
        measure::Bits rise = measure::search::plain_rise; ///< At the start of chroma.
        int64_t place = 0; ///< From there, or from the start of a line, to a plainer one.
    };
    Marks marks_of(measure::Bytes frame);
    bool is_in_place(measure::Bytes frame);
    std::optional<int64_t> likeliest_loss(const measure::Window &window, int64_t alarm) const;
    std::optional<int64_t> other_pitch(const measure::Window &window, int64_t from,
                                       int64_t lost) const;

    DetileLayout layout_;
    bool fits_;
    bool is_eager_;
    int64_t credit_; ///< In the time that a frame takes, times `share`.
    bool has_skipped_ = false;
    int64_t frames_ = 0;
    std::vector<Spot>
        ends_; ///< Of chroma and luma. Whatever is lost, other bytes come to lie there.
    std::vector<Spot> middles_;
    int64_t end_jumped_ = -2;  ///< The last frame in which that of chroma did, with all in place.
    int64_t first_alarm_ = -1; ///< Since a frame was in place.
    Marks last_;               ///< Of the last frame that was checked,
    Marks usual_;              ///< and of the last that was in step.
};

} // namespace detile
