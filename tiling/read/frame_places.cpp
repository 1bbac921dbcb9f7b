// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/frame_places.hpp"

#include "tiling/layout/options.hpp"
#include "tiling/measure/chroma_kind.hpp"
#include "tiling/measure/chroma_offset.hpp"
#include "tiling/measure/frame_bytes.hpp"

#include <utility>

namespace detile {
namespace {

using Alarm = detect::StepWatch::Alarm;

/// Smaller pictures have too few samples along their borders to be watched.
constexpr int least_watched_side = 64;

bool can_be_watched(const DetileLayout &layout)
{
    return std::min(layout.width, layout.height) >= least_watched_side &&
           layout.frame_bytes <= detect::Window::max_bytes / (detect::slip_frames + 1);
}

std::string describe_slip(const detect::Slip &slip, int64_t index, Alarm alarm)
{
    const int64_t first = std::max<int64_t>(index + slip.first_broken, 0);
    return concat(slip.lost, " bytes are missing in frame ", first,
                  slip.broken > 1 ? " and the next" : "",
                  alarm == Alarm::late ? ", or in one shortly before it" : "");
}

} // namespace

FramePlaces::FramePlaces(const Choice &choice, const DetileLayout &request, bool resync,
                         Stream &stream, const Advisor &advisor)
    : layout_(choice.layout), stream_(stream), advisor_(advisor), resync_(resync),
      step_is_open_(!choice.is_checked && request.frame_bytes == 0 && can_be_watched(layout_)),
      spare_bytes_(std::clamp<int64_t>(layout_.frame_bytes - detect::bare_frame_bytes(layout_), 0,
                                       choice.header)),
      runs_{{0, {choice.header, 0}}}
{
    if (can_be_watched(layout_) && !choice.is_wrong)
        watch_.emplace(layout_);
    else if (resync && !choice.is_wrong)
        advisor.log().warning(advisor.resync_option(), " does nothing for frames of this size");
}

int64_t FramePlaces::offset_of(int64_t index) const
{
    const auto &[first, run] = *std::prev(runs_.upper_bound(index));
    return run.offset + (index - first) * layout_.frame_bytes;
}

int64_t FramePlaces::first_whole_from(int64_t index) const
{
    for (auto next = runs_.upper_bound(index); next != runs_.end(); ++next) {
        if (index >= next->first - next->second.broken_before)
            index = next->first;
    }
    return index;
}

size_t FramePlaces::read(int64_t &index, std::span<uint8_t> frame)
{
    if (index > 0 && std::exchange(step_is_open_, false) && watch_)
        measure_step();
    if (watch_ && watched_ < 0 && index > 0)
        watch_->see(stream_.read(offset_of(0), layout_.frame_bytes));

    // A frame is known to be whole only when the next starts in its place. The first frame of a
    // pipe does not wait for that, since the distance to the next is not known yet.
    while (resync_ && watch_ && !step_is_open_) {
        index = first_whole_from(index);
        if (watched_ > index && watched_ <= first_whole_from(index + 1))
            break;
        watch_ahead(watched_ == index ? first_whole_from(index + 1) : index);
    }

    const int64_t offset = offset_of(index);
    if (!step_is_open_)
        stream_.release(offset);
    const size_t got = stream_.take(offset, frame);
    if (watch_ && (!resync_ || step_is_open_))
        watch_passing(index, frame.first(got));
    return got;
}

/// The first frame of a pipe went ahead by a rule. If the second does not start where the rule
/// has it, there is padding between them.
void FramePlaces::measure_step()
{
    const auto second = stream_.read(offset_of(1), layout_.frame_bytes);
    if (std::ssize(second) < layout_.frame_bytes || watch_->is_like_the_last(second))
        return;
    DetileLayout open = layout_;
    open.frame_bytes = 0;
    detect::Window window(stream_, 0);
    window.reach(layout_.frame_bytes);
    // Noise has no borders to go by.
    if (!detect::is_chroma(detect::chroma_kind(detect::Planes(window, open, 0))))
        return;
    const int64_t step = detect::find_next_frame(window, open, 0).value_or(0);
    if (step == layout_.frame_bytes || step < detect::bare_frame_bytes(open))
        return;
    layout_.frame_bytes = step;
    watch_.emplace(layout_);
    watch_->see(stream_.read(0, step));
    advisor_.log().info("chosen by the second frame: ", describe(layout_, advisor_.log()));
}

/// Without resync, nothing waits: after an alarm, the frames that follow are copied as they pass.
void FramePlaces::watch_passing(int64_t index, std::span<const uint8_t> frame)
{
    const bool is_end = frame.empty() || stream_.size() == offset_of(index) + std::ssize(frame);
    if (std::exchange(watched_, index) + 1 != index)
        forget_suspects(alarms_.size());
    // The part of a frame at the end is reported as such.
    const bool is_part = std::ssize(frame) < detect::bare_frame_bytes(layout_) / 2;
    const Alarm alarm = is_part ? Alarm::none : watch_->see(frame);
    // Frames that have fallen out of step stay so.
    if (alarms_.size() == 1 && !is_part && watch_->starts_exactly())
        forget_suspects(1);
    if (suspects_.empty() && alarm == Alarm::none)
        return;
    suspects_.resize(alarms_.size() * static_cast<size_t>(layout_.frame_bytes));
    suspects_.insert(suspects_.end(), frame.begin(), frame.end());
    alarms_.push_back(alarm);

    while (alarms_.size() >= (is_end ? 1 : detect::slip_frames)) {
        if (const auto slip = watch_->find_slip(suspects_, 0)) {
            slip_ = concat(describe_slip(*slip, index + 1 - std::ssize(alarms_), alarms_.front()),
                           ", so the frames after it are out of step. ", advisor_.resync_option(),
                           " leaves it out and puts them right");
            forget_suspects(alarms_.size());
            stop_watching();
            return;
        }
        const auto next = std::find_if(alarms_.begin() + 1, alarms_.end(),
                                       [](Alarm later) { return later != Alarm::none; });
        forget_suspects(static_cast<size_t>(next - alarms_.begin()));
    }
}

void FramePlaces::forget_suspects(size_t count)
{
    const size_t bytes =
        std::min(count * static_cast<size_t>(layout_.frame_bytes), suspects_.size());
    suspects_ = std::vector(suspects_.begin() + static_cast<ptrdiff_t>(bytes), suspects_.end());
    alarms_.erase(alarms_.begin(), alarms_.begin() + static_cast<ptrdiff_t>(count));
}

void FramePlaces::watch_ahead(int64_t index)
{
    const bool follows = std::exchange(watched_, index) + 1 == index;
    const int64_t step = layout_.frame_bytes;
    const int64_t offset = offset_of(index);
    const auto frame = stream_.read(offset, step);
    const Alarm alarm = frame.empty() ? Alarm::none : watch_->see(frame);
    if (alarm == Alarm::none)
        return;

    const int64_t before =
        index > 0 && (follows || stream_.has_random_access()) ? std::min(step, offset) : 0;
    const auto frames = stream_.read(offset - before, before + detect::slip_frames * step);
    const std::optional<detect::Slip> slip = watch_->find_slip(frames, before);
    if (!slip)
        return;
    const int first_broken = before == 0 ? 0 : slip->first_broken;
    const int64_t resumed = index + first_broken + slip->broken;
    // After a seek, the bytes were lost somewhere before, and it is not known in which frame.
    const bool is_here = follows || first_broken == 0;
    runs_[resumed] = {offset + (resumed - index) * step - slip->lost, is_here ? slip->broken : 0};
    if (is_here)
        advisor_.log().warning(describe_slip(*slip, index, alarm),
                               slip->broken > 1 ? "; both are" : "; it is", " left out");

    // The watch starts afresh on the first whole frame.
    watch_.emplace(layout_);
    watch_->see(stream_.read(offset_of(resumed), step));
    watched_ = resumed;
}

} // namespace detile
