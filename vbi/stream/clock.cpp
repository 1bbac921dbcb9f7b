// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/stream/clock.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace detile::vbi {
namespace {

/// With this many packets and no video stamp, there is no video to go by.
constexpr size_t most_waiting = 64;

/// How far `step` is from a whole number of frames.
Ticks misfit(Ticks step, Ticks frame)
{
    return std::abs((step + frame / 2) % frame - frame / 2);
}

} // namespace

void Clock::add_video(Ticks dts, Ticks delay, bool jumps)
{
    reordered_ = reordered_ || delay != 0;
    if (!video_) {
        // Frames that came with no video to go by have begun the line already.
        video_ = Reading{dts, last_.value_or(dts)};
        if (!start_)
            start_ = video_->time + delay;
        return;
    }

    if (jumps) {
        jump(dts);
        return;
    }
    const Ticks step = wrapped_distance(video_->stamp, dts, mpeg_stamp_bits);
    learn_frame_duration(step);
    if (step <= widest_skew)
        longest_step_ = std::max(longest_step_, step);
    video_ = Reading{dts, video_->time + step};
    release_all_but_doubtful();
}

void Clock::add_vbi(const Pes &pes)
{
    Waiting packet{pes.pts, pes.position, {pes.payload.begin(), pes.payload.end()}};
    if (video_)
        packet.video_before = video_->time;
    waiting_.push_back(std::move(packet));
    if (waiting_.size() > most_waiting)
        release(false);
}

void Clock::flush()
{
    const bool by_video = video_ && waiting_.size() < most_waiting;
    while (!waiting_.empty())
        release(by_video);
}

Ticks Clock::end() const
{
    const Ticks picture = video_ ? video_->time + display_delay() : last_given_.value_or(0);
    return std::max(picture, last_given_.value_or(picture)) + frame_duration_;
}

void Clock::jump(Ticks dts)
{
    const auto belongs_after = [&](const Waiting &packet) {
        return packet.stamp.value_or(0) != 0 && !credible_time(packet, true) &&
               std::abs(wrapped_distance(dts, *packet.stamp, vbi_stamp_bits)) <= widest_skew;
    };
    while (!waiting_.empty() && !belongs_after(waiting_.front()))
        release(true);
    listener_.on_jump(end());
    damage_.clock_jumps++;

    // The next picture follows the last. The VBI tells how many came after the last stamped one.
    const Ticks unstamped = end() - display_delay() - video_->time;
    video_ =
        Reading{dts, video_->time + std::min(unstamped, std::max(longest_step_, frame_duration_))};

    for (Waiting &packet : waiting_)
        packet.video_before.reset();
    last_.reset();
    last_believed_.reset();
    least_lead_.reset();
    catching_up_ = false;
}

/// A stamp that leaps ahead is a loss, a wrong stamp or a stall, and only the next packet with
/// another stamp can tell which.
void Clock::release_all_but_doubtful()
{
    while (!waiting_.empty()) {
        const std::optional<Ticks> time = credible_time(waiting_.front(), true);
        if (time && leaps(*time) && bunched() == std::ssize(waiting_) &&
            video_->time <=
                std::max(*time, waiting_.back().video_before.value_or(*time)) + one_second / 4)
            return;
        release(true);
    }
}

/// How many packets at the front have one stamp.
ptrdiff_t Clock::bunched() const
{
    const auto differs = [this](const Waiting &packet) {
        return packet.stamp != waiting_.front().stamp;
    };
    return std::find_if(waiting_.begin(), waiting_.end(), differs) - waiting_.begin();
}

bool Clock::leaps(Ticks time) const
{
    return last_ && time - *last_ > frame_duration_ * 3 / 2;
}

std::optional<Ticks> Clock::credible_time(const Waiting &packet, bool by_video) const
{
    const std::optional<Ticks> time = own_time(packet, by_video);
    if (!time || *time <= last_believed_.value_or(INT64_MIN))
        return std::nullopt;
    return *time;
}

/// Whether a cut that the video does not show has brought back frames that have been, in their
/// order.
bool Clock::is_replay(const Waiting &packet, bool by_video) const
{
    const auto follows = [this](std::optional<Ticks> from, std::optional<Ticks> to) {
        return from && to && std::abs(*to - *from - frame_duration_) <= 1;
    };
    const std::optional<Ticks> time = own_time(packet, by_video);
    return time && time <= last_believed_ &&
           (follows(last_stamp_, packet.stamp) ||
            (!waiting_.empty() && follows(packet.stamp, waiting_.front().stamp)));
}

/// What its stamp says, if that is near the video.
std::optional<Ticks> Clock::own_time(const Waiting &packet, bool by_video) const
{
    if (!packet.stamp)
        return std::nullopt;
    const Reading clock = video_.value_or(Reading{0, 0});
    const Ticks around =
        by_video ? clock.time : last_.value_or(video_ ? clock.time : *packet.stamp);
    const Ticks time =
        around + wrapped_distance(clock.stamp + around - clock.time, *packet.stamp, vbi_stamp_bits);

    // cx18 writes 0 when it has no stamp. A wrapping clock passes 0 too, but on time.
    if (*packet.stamp == 0 && std::abs(time - last_.value_or(around) - frame_duration_) > 1)
        return std::nullopt;
    if (!by_video)
        return is_jump(std::abs(time - around)) ? std::nullopt : std::optional(time);
    const bool is_near =
        time >= packet.video_before.value_or(around) - widest_skew && time <= around + widest_skew;
    return is_near ? std::optional(time) : std::nullopt;
}

/// One frame on from the last packet, unless that strays from the video.
Ticks Clock::estimate(const Waiting &packet, bool by_video)
{
    if (!by_video)
        return last_ ? *last_ + frame_duration_ : start_.value_or(0);
    const Ticks earliest =
        packet.video_before.value_or(video_->time) + least_lead_.value_or(display_delay());
    if (!last_)
        return packet.video_before ? earliest : end() - frame_duration_;

    // Packets come in bursts, so being a little behind the video proves no loss.
    const Ticks counted = *last_ + frame_duration_;
    catching_up_ = catching_up_ || counted < earliest - frame_duration_ * 5 / 2;
    const Ticks latest = video_->time + std::max<Ticks>(least_lead_.value_or(0), 0) + one_second;
    return std::min(catching_up_ ? std::max(counted, earliest) : counted, latest);
}

void Clock::release(bool by_video)
{
    const ptrdiff_t copies = bunched() - 1;
    const Waiting packet = std::move(waiting_.front());
    waiting_.pop_front();

    std::optional<Ticks> believed = credible_time(packet, by_video);
    if (believed && (leaps(*believed) || !last_) && !waiting_.empty() &&
        credible_time(waiting_.front(), by_video).value_or(*believed) < *believed)
        believed.reset();

    std::optional<Ticks> known = is_replay(packet, by_video) ? last_ : believed;
    last_stamp_ = packet.stamp;
    // After a stall, ivtv gives every packet in its queue the stamp of the newest.
    if (believed && last_ && leaps(*believed) && copies > 0) {
        known = std::max(*last_ + frame_duration_, *believed - copies * frame_duration_);
        believed.reset();
    }

    if (believed) {
        if (last_believed_ && last_believed_ == last_)
            learn_frame_duration(*believed - *last_);
        if (by_video && packet.video_before) {
            const Ticks lead = *believed - *packet.video_before;
            least_lead_ = std::min(least_lead_.value_or(lead), lead);
        }
        last_believed_ = believed;
        catching_up_ = false;
    } else {
        damage_.repaired_stamps++;
    }

    const Ticks time = known ? *known : estimate(packet, by_video);
    const bool follows_loss = leaps(time);
    if (follows_loss)
        damage_.missing_packets += (time - *last_ - frame_duration_ / 2) / frame_duration_;
    last_ = time;

    // A frame from before the first picture would move the start of whatever is made from it.
    if (!start_)
        start_ = time;
    last_given_ = std::max(time, last_given_ ? *last_given_ + 1 : *start_);
    listener_.on_frame({*last_given_, packet.position, packet.payload, follows_loss});
}

/// The cards know two frame rates. A step of several frames may fit both, and then says nothing.
void Clock::learn_frame_duration(Ticks step)
{
    if (step < ntsc_frame / 2 || step > one_second)
        return;
    const Ticks ntsc = misfit(step, ntsc_frame);
    const Ticks pal = misfit(step, pal_frame);
    const Ticks tolerance = step < pal_frame * 5 / 4 ? 200 : 5;
    if ((ntsc <= tolerance) != (pal <= tolerance))
        frame_duration_ = pal <= tolerance ? pal_frame : ntsc_frame;
}

} // namespace detile::vbi
