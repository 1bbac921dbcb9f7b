// SPDX-License-Identifier: BSD-2-Clause
// Noticing that frames have fallen out of step, as they do when bytes are lost.
#pragma once

#include "tiling/measure/search/borders.hpp"

namespace detile::measure::search {

/// Where bytes were lost, in a run of frames.
struct Slip {
    int first_broken; ///< 0 for the frame that raised the alarm, or -1 for the one before.
    int broken;       ///< One frame, or two if the lost bytes lay in both.
    int64_t lost;     ///< Less than a frame: whole frames leave no trace.
};

/// The frames that find_slip() wants, from the one that raised the alarm.
constexpr int slip_frames = 3;

/// Frames in step break at the same borders whatever they show. The watch takes a few samples of
/// those from each frame, more when they change, and asks for a search only if a break is gone.
class StepWatch {
public:
    explicit StepWatch(const DetileLayout &layout);
    StepWatch(const StepWatch &) = delete;
    StepWatch &operator=(const StepWatch &) = delete;

    enum class Alarm {
        none,
        now,  ///< This frame or the one before may be broken.
        late, ///< The few samples missed it, so it may have been an earlier one.
    };

    /// Call it with each frame in turn. The first is taken to be in step.
    Alarm see(Bytes frame);
    /// Whether the last frame seen had its chroma start at the very byte, which makes a search
    /// needless.
    bool starts_exactly() const;

    /// The frames of which all the samples were taken, which takes as long as converting one.
    int64_t checks() const { return checks_; }

    /// After an alarm, whose frame is at `alarm` in `frames`. Nothing if all is in step after all.
    std::optional<Slip> find_slip(Bytes frames, int64_t alarm) const;

private:
    struct Breaks {
        Bits chroma_start = 0;
        Bits line_start = 0;
        Bits seams = 0;
        Bits corner = 0; ///< Of chroma; not in the few samples.
    };

    void show(Bytes frame);
    Breaks read_all() const;
    bool has_pulse_changed();
    bool has_lost_its_start();
    bool has_lost_its_corner();
    bool has_lost_a_break(const Breaks &reading) const;

    DetileLayout layout_;
    std::optional<HeldEvidence> frame_;
    Window window_;
    Planes planes_;
    int64_t frames_ = 0;
    int64_t checks_ = 0;
    Breaks pulse_;
    Breaks usual_;
    Bits most_line_start_ = 0; ///< Of the last frame that was checked and raised no alarm,
    bool had_bar_ = false;     ///< and whether its lines started in a bar.
    int corner_ = no_colour;   ///< The mean of Cb's last segment.
    /// Where frames run straight on: the end of the last one, and the usual break after it.
    std::array<Segment, 4> last_line_{};
    Bits usual_start_ = 0;
    /// A picture can keep looking as if it had lost its corner or its start, so each time that is
    /// heeded, it is ignored for longer.
    int64_t heeded_from_ = 0;
    int64_t ignored_frames_ = 0;
};

} // namespace detile::measure::search
