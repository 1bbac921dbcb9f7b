// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/watch.hpp"

#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/score.hpp"
#include "tiling/measure/search/pitch.hpp"
#include "tiling/measure/search/places.hpp"
#include "tiling/measure/sizes.hpp"

#include <cmath>
#include <utility>

namespace detile {
namespace {

using namespace measure;

/// Watching gets one part in so many of the time, counted in frames that are converted and written.
constexpr int64_t share = 64;
/// What its steps take in that measure at 576 lines, and how much it can save up.
constexpr int64_t check_frames = 1;
constexpr int64_t pitch_frames = 10;
constexpr int64_t search_frames = 150;
constexpr int64_t saved_frames = 3 * search_frames;

} // namespace

bool Watch::can_watch(const DetileLayout &layout)
{
    return std::min(layout.width, layout.height) >= least_measured_side &&
           layout.frame_bytes <= Window::max_bytes / (examined_frames + 1);
}

Watch::Watch(const DetileLayout &layout, bool fits, bool is_eager)
    : layout_(layout), fits_(fits), is_eager_(is_eager), borders_(layout),
      credit_(share * saved_frames)
{
}

Watch::Alarm Watch::see(Bytes frame)
{
    credit_ = std::min(credit_ + 1, share * saved_frames);
    // Frames that are out of step stay so, and are noticed when there is time again.
    if (credit_ < 0 && !is_eager_) {
        has_skipped_ = true;
        return Alarm::none;
    }
    const int64_t checks = borders_.checks();
    const auto alarm = borders_.see(frame);
    credit_ -= share * check_frames * (borders_.checks() - checks);
    const bool is_late =
        std::exchange(has_skipped_, false) || alarm == search::StepWatch::Alarm::late;
    return alarm == search::StepWatch::Alarm::none ? Alarm::none
           : is_late                               ? Alarm::late
                                                   : Alarm::now;
}

bool Watch::is_in_step(Bytes frame)
{
    credit_ -= share * pitch_frames;
    // Frames of half the size have a start of chroma in the very same place.
    return borders_.starts_exactly() && !other_pitch(frame, 0, 0);
}

Watch::Finding Watch::examine(Bytes frames, int64_t alarm)
{
    // Snow raises alarms and has nothing to be placed by.
    const Bytes last = frames.last(std::min(frames.size() - static_cast<size_t>(alarm),
                                            static_cast<size_t>(layout_.frame_bytes)));
    HeldEvidence evidence(last, HeldEvidence::Part::one_frame);
    credit_ -= share * 2 * check_frames;
    if (!find_picture(evidence, 0, 0).picture)
        return {};
    credit_ -= share * search_frames;
    const std::optional<search::Slip> slip = borders_.find_slip(frames, alarm);
    if (const auto pitch = other_pitch(frames, alarm + layout_.frame_bytes, slip ? slip->lost : 0))
        return {.pitch = pitch};
    return {slip && bears_out(*slip, frames, alarm) ? slip : std::nullopt};
}

/// Whether the frames after the broken ones score better where the slip has them.
bool Watch::bears_out(const search::Slip &slip, Bytes frames, int64_t alarm) const
{
    constexpr double far_better = 0.02;
    const int64_t step = layout_.frame_bytes;
    HeldEvidence evidence(frames, HeldEvidence::Part::all);
    const Window window(evidence, Range{0, std::ssize(frames)});
    const Range after{
        std::min(alarm + (slip.first_broken + slip.broken) * step, window.end() - step),
        window.end()};
    Effort effort;
    const Reading plain{.layout = layout_, .header = alarm + 2 * step};
    const Reading moved{.layout = layout_, .header = plain.header - slip.lost};
    const Score own = score(plain, window, after, effort);
    const Score other = score(moved, window, after, effort);
    return fits_ ? own.coded - other.coded >
                       far_better * (own.coded + static_cast<double>(after.size()))
                 : other.coded < own.coded && own.bits() - other.bits() > std::sqrt(step) / 4;
}

/// The pitch of the frames `from` a byte on, if it is plainly not the layout's, even after so many
/// `lost` bytes.
std::optional<int64_t> Watch::other_pitch(Bytes frames, int64_t from, int64_t lost) const
{
    constexpr int64_t judged_bytes = 128 << 10;
    // Large tiles have few seams to tell by.
    constexpr double far_better = 0.008;
    const Reading own{layout_};
    HeldEvidence evidence(frames, HeldEvidence::Part::all);
    Window window(evidence, 0);
    const Range judged{from, from + std::min(judged_bytes, own.first_bytes())};
    if (!window.reach(judged.end))
        return std::nullopt;
    const DetileLayout open{layout_.tiling};
    const std::vector<int64_t> places =
        search::choose_places(window, judged.begin, judged.end, 256, true);
    window.reach(std::ssize(frames));
    const auto pitch = search::measure_pitch(window, open, from, places, {});
    // One that is near, or a multiple, is the picture's own slant or pattern.
    if (!pitch || pitch->contrast < search::least_pitch_contrast ||
        std::abs(pitch->value - own.pitch()) * 32 < own.pitch() || pitch->value % own.pitch() == 0)
        return std::nullopt;
    Effort effort;
    const auto bits = [&](int64_t value, int64_t origin) {
        return plane_bits(own.format(), value, origin, window, judged, effort, judged_bytes);
    };
    // The new rows are in phase with the frame in which they began, which is likely the one before.
    const int64_t before = std::max<int64_t>(from - layout_.frame_bytes, 0);
    const Bits other = std::min(bits(pitch->value, from), bits(pitch->value, before));
    const Bits same = std::min(bits(own.pitch(), from), bits(own.pitch(), from - lost));
    const auto bytes = static_cast<double>(judged.size());
    const auto noise =
        static_cast<Bits>(layout_.tiling->depth * own.format().pixels_in(judged.size()));
    const bool is_picture =
        8 * other < 7 * noise && pitch->value < 4 * own.pitch() && own.pitch() < 6 * pitch->value;
    if (!is_picture || same - other <= far_better * (other + bytes))
        return std::nullopt;
    return pitch->value;
}

} // namespace detile
