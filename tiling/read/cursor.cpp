// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/cursor.hpp"

#include <utility>

namespace detile {
namespace {

std::string describe_slip(const measure::search::Slip &slip, int64_t index, Watch::Alarm alarm)
{
    return concat(slip.lost, " bytes are missing in frame ",
                  std::max<int64_t>(index + slip.first_broken, 0),
                  slip.broken > 1 ? " and the next" : "",
                  alarm == Watch::Alarm::late ? ", or in one before it" : "");
}

} // namespace

Cursor::Cursor(const DetileLayout &request, const DetileInput &input,
               const DetileReaderOptions &options, const Log &log)
    : advisor_(log, options.skipped_bytes), stream_(input),
      choice_(*choose_layout(request, stream_, false, advisor_)), resync_(options.resync != 0),
      step_(layout().frame_bytes), runs_{{0, {choice_.reading.header, 0}}}
{
    if (resync_ && request.no_check)
        throw Error(DETILE_ERROR_ARGUMENT, advisor_.resync_option(),
                    " must look at the picture, which the request forbids");
    if (choice_.check == Choice::Check::later)
        checker_.emplace(request, layout(), advisor_);
    if (resync_ && !Watch::can_watch(layout()))
        log.warning(advisor_.resync_option(), " does nothing for frames of this size");
    // So that a short pipe fails here, as a file does.
    if (!stream_.has_random_access())
        stream_.read(offset_of(0), step_);
    if (const auto size = stream_.size()) {
        frame_count_ = frames_in(*size);
        if (frame_count_ == 0)
            throw less_than_one_frame(*size, layout());
    }
    start_watching();
}

int64_t Cursor::frames_in(int64_t size) const
{
    return (size - choice_.reading.header + choice_.reading.spare_bytes()) / step_;
}

int64_t Cursor::offset_of(int64_t index) const
{
    const auto &[first, run] = *std::prev(runs_.upper_bound(index));
    return run.offset + (index - first) * step_;
}

int64_t Cursor::first_whole_from(int64_t index) const
{
    for (auto next = runs_.upper_bound(index); next != runs_.end(); ++next) {
        if (index >= next->first - next->second.broken_before)
            index = next->first;
    }
    return index;
}

void Cursor::start_watching()
{
    DetileLayout stepped = layout();
    stepped.frame_bytes = step_;
    const std::optional<int64_t> size = stream_.size();
    const bool fits = size && runs_.size() == 1 &&
                      (*size - offset_of(0) + choice_.reading.spare_bytes()) % step_ == 0;
    if (Watch::can_watch(stepped) &&
        (choice_.check == Choice::Check::done || choice_.check == Choice::Check::later))
        watch_.emplace(stepped, fits, resync_);
}

/// Shows the watch the first frame if it missed that, and with resync, the frames ahead.
void Cursor::prepare_watch()
{
    if (watch_ && watched_ < 0 && next_ > 0)
        watch_->see(stream_.read(offset_of(watched_ = 0), step_));
    // A frame is known to be whole only when the next starts in its place.
    while (resync_ && watch_ && !choice_.is_step_open) {
        next_ = first_whole_from(next_);
        if (watched_ > next_ && watched_ <= first_whole_from(next_ + 1))
            break;
        watch_ahead(watched_ == next_ ? first_whole_from(next_ + 1) : next_);
    }
}

bool Cursor::read(std::span<uint8_t> buffer)
{
    if (has_ended_)
        return false;
    check_frame(layout(), buffer.size(), log());
    // The first frame of a pipe does not wait for the second.
    if (next_ > 0 && std::exchange(choice_.is_step_open, false)) {
        step_ = settle_step(layout(), stream_, advisor_);
        start_watching();
        if (checker_)
            checker_->set_step(step_);
    }
    prepare_watch();

    const std::span<uint8_t> frame = buffer.first(static_cast<size_t>(layout().frame_bytes));
    if (!choice_.is_step_open)
        stream_.release(offset_of(next_));
    // The watch and the checker need the frames as long as they are.
    const measure::Bytes stepped =
        step_ != std::ssize(frame) ? stream_.read(offset_of(next_), step_) : measure::Bytes();
    const size_t got = step_ == std::ssize(frame) ? stream_.take(offset_of(next_), frame)
                                                  : std::min(stepped.size(), frame.size());
    std::copy_n(stepped.begin(), std::min(stepped.size(), got), frame.begin());
    const bool is_whole = static_cast<int64_t>(got) + choice_.reading.spare_bytes() >=
                          std::min<int64_t>(step_, std::ssize(frame));
    if (is_whole)
        std::ranges::fill(frame.subspan(got), 0);
    else if (next_ == 0)
        throw less_than_one_frame(static_cast<int64_t>(got), layout());
    check(stepped.empty() ? frame.first(is_whole ? frame.size() : got) : stepped, is_whole);

    has_ended_ = !is_whole && !stream_.has_random_access();
    if (!is_whole && got > 0 && !std::exchange(has_told_of_end_, true))
        log().warning("the input ends in mid-frame: the last ", got, " bytes, of a frame of ",
                      layout().frame_bytes, ", are left out after ", next_,
                      next_ == 1 ? " whole frame" : " whole frames");
    next_ += is_whole ? 1 : 0;
    return is_whole;
}

void Cursor::check(std::span<const uint8_t> frame, bool is_whole)
{
    if (checker_ && is_whole)
        checker_->see(frame);
    else if (checker_)
        checker_->finish(frame);
    // With a wrong layout every frame may seem out of step, and one warning is enough.
    if (checker_ && checker_->has_objected() && !resync_)
        watch_.reset();
    if (watch_ && !resync_ && !choice_.is_step_open)
        watch_passing(frame);
    if (checker_ && checker_->is_done())
        checker_.reset();
}

/// Without resync, nothing waits: after an alarm, the frames that follow are copied as they pass.
void Cursor::watch_passing(std::span<const uint8_t> frame)
{
    const auto forget = [&](size_t count) {
        const size_t bytes = std::min(count * static_cast<size_t>(step_), suspects_.size());
        suspects_ = std::vector(suspects_.begin() + static_cast<ptrdiff_t>(bytes), suspects_.end());
        alarms_.erase(alarms_.begin(), alarms_.begin() + static_cast<ptrdiff_t>(count));
    };
    const bool is_end = std::ssize(frame) < step_ || stream_.size() == offset_of(next_) + step_;
    if (std::exchange(watched_, next_) + 1 != next_)
        forget(alarms_.size());
    // The part of a frame at the end is reported as such.
    const bool is_part = std::ssize(frame) < choice_.reading.bare_bytes() / 2;
    const Watch::Alarm alarm = is_part ? Watch::Alarm::none : watch_->see(frame);
    // Frames that have fallen out of step stay so.
    if (alarms_.size() == 1 && !is_part && watch_->is_in_step(frame))
        forget(1);
    if (suspects_.empty() && alarm == Watch::Alarm::none)
        return;
    suspects_.resize(alarms_.size() * static_cast<size_t>(step_));
    suspects_.insert(suspects_.end(), frame.begin(), frame.end());
    alarms_.push_back(alarm);

    while (alarms_.size() >= (is_end ? 1 : Watch::examined_frames)) {
        const int64_t index = next_ + 1 - std::ssize(alarms_);
        const Watch::Finding found = watch_->examine(suspects_, 0);
        if (found.slip)
            point_out(concat(describe_slip(*found.slip, index, alarms_.front()),
                             ", so the frames after it are out of step. ", advisor_.resync_option(),
                             " leaves it out and puts them right"));
        if (found.pitch)
            point_out_change(*found.pitch, index);
        const auto later = std::find_if(alarms_.begin() + 1, alarms_.end(),
                                        [](Watch::Alarm one) { return one != Watch::Alarm::none; });
        forget(watch_ ? static_cast<size_t>(later - alarms_.begin()) : alarms_.size());
    }
}

/// It is the watch's last word.
void Cursor::point_out(const std::string &warning)
{
    watch_.reset();
    // Frames of the wrong length fall out of step too, so the checker has the first word.
    finish();
    if (!checker_ || !checker_->has_objected())
        log().warning(warning);
}

void Cursor::point_out_change(int64_t pitch, int64_t index)
{
    const char *field = tiling_of(layout()).has_columns() ? "column_height" : "stride";
    point_out(concat("the size looks to change at about frame ", index,
                     ": from there the data has ", log().option(field, pitch),
                     ", and the pictures are scrambled. Read the rest by itself, with ",
                     advisor_.skip_option(offset_of(index)), " or a frame or two less"));
}

void Cursor::watch_ahead(int64_t index)
{
    const bool follows = std::exchange(watched_, index) + 1 == index;
    const int64_t offset = offset_of(index);
    const measure::Bytes frame = stream_.read(offset, step_);
    const Watch::Alarm alarm = frame.empty() ? Watch::Alarm::none : watch_->see(frame);
    if (alarm == Watch::Alarm::none)
        return;

    const int64_t before =
        index > 0 && (follows || stream_.has_random_access()) ? std::min(step_, offset) : 0;
    const auto [slip, pitch] = watch_->examine(
        stream_.read(offset - before, before + Watch::examined_frames * step_), before);
    if (pitch)
        point_out_change(*pitch, index);
    if (!slip)
        return;
    const int first_broken = before == 0 ? 0 : slip->first_broken;
    const int64_t resumed = index + first_broken + slip->broken;
    // After a seek, the bytes were lost somewhere before, and it is not known in which frame.
    const bool is_here = follows || first_broken == 0;
    runs_[resumed] = {offset + (resumed - index) * step_ - slip->lost, is_here ? slip->broken : 0};
    if (is_here)
        log().warning(describe_slip(*slip, index, alarm),
                      slip->broken > 1 ? "; both are" : "; it is", " left out");

    // The watch starts afresh on the first whole frame.
    start_watching();
    watch_->see(stream_.read(offset_of(watched_ = resumed), step_));
}

void Cursor::seek(int64_t index)
{
    if (!stream_.has_random_access())
        throw Error(DETILE_ERROR_UNSUPPORTED, "the input cannot seek");
    if (index < 0 || index >= INT64_MAX / 4 / step_)
        throw Error(DETILE_ERROR_ARGUMENT, "there is no frame ", index);
    // The checker can judge only frames that follow one another.
    if (index != next_)
        finish();
    next_ = index;
}

void Cursor::finish()
{
    if (checker_)
        checker_->finish();
}

} // namespace detile
