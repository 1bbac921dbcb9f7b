// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/stream/pass.hpp"

namespace detile::vbi {

Pass::Pass(Position start, Pass::Listener &listener, Context &context)
    : listener_(listener), scanner_(start, damage_, [this](const Pes &pes) { feed(pes); }),
      stamps_([this](const Pes &pes, const auto &verdict) { take(pes, verdict); }),
      clock_(*this, damage_), lines_(listener, context, damage_), position_(start)
{
}

void Pass::take(const Pes &pes, const std::optional<Verdict> &verdict)
{
    position_ = pes.position;
    if (pes.is_vbi()) {
        packets_++;
        clock_.add_vbi(pes);
    } else if (!verdict) {
        return;
    }
    bool marks = verdict && take_stamp(pes, *verdict);
    marks = settle() || marks;
    if (marks && clock_.video())
        listener_.on_mark({position_, *clock_.video(), segment_, !upheaval_});
    open(false);
}

void Pass::finish()
{
    scanner_.finish();
    stamps_.flush();
    clock_.flush();
    lines_.reset(clock_.end());
    lines_.stop_waiting();
    open(true);
}

/// Returns whether the video's clock has moved, or an upheaval has begun.
bool Pass::take_stamp(const Pes &pes, const Verdict &verdict)
{
    std::optional<uint8_t> &first_id = pes.is_video() ? video_id_ : audio_id_;
    first_id = first_id.value_or(pes.stream_id);
    const bool is_video = pes.stream_id == video_id_;
    const bool is_audio = pes.stream_id == audio_id_;

    // A caller that repairs jumps takes a damaged stamp for one, and the next stamp for another.
    const bool upsets = verdict.was_damaged || (is_audio && verdict.jumps);
    damage_.repaired_stamps += verdict.was_damaged ? 1 : 0;
    if (upsets) {
        upheaval_ = upheaval_.value_or(Upheaval{clock_.end()});
        upheaval_->audio_jumped |= is_audio && verdict.jumps;
    }
    if (!verdict.stamp)
        return upsets;

    const Ticks stamp = *verdict.stamp & stamp_mask;
    std::optional<Ticks> time;
    if (is_video) {
        if (upheaval_ && upheaval_->video_stamps)
            ++*upheaval_->video_stamps;
        clock_.add_video(stamp, verdict.delay, verdict.jumps);
        time = clock_.video()->time;
        // The VBI may lag behind the video by this much, with the rest of a page.
        lines_.advance(*time - widest_skew);
    } else if (is_audio) {
        first_audio_ = first_audio_.value_or(stamp);
    }
    listener_.on_stamp(pes, *verdict.stamp, verdict.piece, time);
    return upsets || is_video;
}

void Pass::on_jump(Ticks end)
{
    lines_.reset(end);
    segment_++;
    if (!upheaval_)
        upheaval_ = Upheaval{end};
    upheaval_->video_stamps = 0;
}

/// Returns whether an upheaval ended. A parser gives out a picture only when the next has begun,
/// so the caller learns of the video's jump a stamp or two after we do.
bool Pass::settle()
{
    if (!upheaval_)
        return false;
    const bool both_jumped =
        upheaval_->video_stamps >= 2 && (upheaval_->audio_jumped || !audio_id_);
    if (!both_jumped && clock_.end() - upheaval_->since < one_second)
        return false;
    upheaval_.reset();
    return true;
}

void Pass::open(bool at_end)
{
    if (opening_ || (!clock_.start() && !at_end))
        return;
    Ticks time = clock_.start().value_or(0);
    const auto &video = clock_.video();
    if (!at_end && !(video && first_audio_) && clock_.end() - time <= one_second)
        return;

    if (video && first_audio_) {
        const Ticks audio =
            video->time + wrapped_distance(video->stamp, *first_audio_, mpeg_stamp_bits);
        if (audio < time && !is_jump(time - audio))
            time = audio;
    }
    opening_ = Opening{position_, time};
}

void Pass::on_frame(const Frame &frame)
{
    const Payload &payload = parser_.parse(frame.payload);
    if (payload.damaged)
        damage_.damaged_packets++;
    listener_.on_payload(frame, payload);
    lines_.decode(frame.time, payload, frame.follows_loss);
}

} // namespace detile::vbi
