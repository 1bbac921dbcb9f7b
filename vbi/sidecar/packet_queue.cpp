// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/sidecar/packet_queue.hpp"

#include <algorithm>
#include <cstdlib>

namespace detile::vbi {
namespace {

/// Covers pictures that are stored out of order, and those that have no stamp.
constexpr Ticks lead = one_second;

/// Whatever the clocks say, no packet waits for more of the input than this.
constexpr Position longest_wait = 16 << 20;

} // namespace

void PacketQueue::add(const Mark &mark)
{
    if (!first_ && mark.position >= landing_)
        first_ = mark;
    ahead_.push_back(mark);
    advance(host_position_);
}

void PacketQueue::add(Packet packet)
{
    if (packet.position >= landing_)
        packets_[packet.key].push_back(std::move(packet));
}

void PacketQueue::advance(Position position)
{
    host_position_ = position;
    for (; !ahead_.empty() && ahead_.front().position < position; ahead_.pop_front())
        passed_ = ahead_.front();
}

const Mark *PacketQueue::host_mark() const
{
    if (passed_ && (!first_ || passed_->position >= landing_))
        return &*passed_;
    return first_ ? &*first_ : nullptr;
}

std::optional<Ticks> PacketQueue::horizon() const
{
    const Mark *mark = ahead_.empty() ? host_mark() : &ahead_.front();
    return mark ? std::optional(mark->video.time + lead) : std::nullopt;
}

bool PacketQueue::is_due(const Packet &packet, bool follow_jumps) const
{
    if (host_position_ - packet.position > longest_wait)
        return true;
    const Mark *mark = host_mark();
    if (follow_jumps && mark && (!mark->settled || packet.segment > mark->segment))
        return false;
    return packet.position < host_position_ || packet.time <= horizon().value_or(INT64_MIN);
}

/// Returns whether anything is left of the cue.
bool PacketQueue::trim(Packet &cue) const
{
    const Mark *landed = first_ ? &*first_ : host_mark();
    if (!landed)
        return true;
    const Ticks end = cue.time + cue.duration;
    if (landing_ > 0 && (cue.segment < landed->segment || end <= landed->video.time))
        return false;
    if (not_before_) {
        const Ticks distance = wrapped_distance(landed->video.stamp, *not_before_, mpeg_stamp_bits);
        cue.time = std::max(cue.time, landed->video.time + distance);
        cue.duration = end - cue.time;
    }
    return cue.duration >= shortest_cue;
}

std::optional<Packet> PacketQueue::take(bool follow_jumps)
{
    for (;;) {
        std::deque<Packet> *earliest = nullptr;
        for (auto &[key, queue] : packets_)
            if (!queue.empty() && is_due(queue.front(), follow_jumps) &&
                (!earliest || queue.front().time < earliest->front().time))
                earliest = &queue;
        if (!earliest)
            return std::nullopt;

        Packet packet = std::move(earliest->front());
        earliest->pop_front();
        if (packet.key.kind != DETILE_VBI_STREAM_TEXT || trim(packet))
            return packet;
    }
}

// From a pipe, the last cue before a jump is complete only after it. Such a packet goes out on the
// new clock, at the time which the caller's repair of the jump will turn into the right one.
Ticks PacketQueue::offset(bool follow_jumps) const
{
    const Mark *mark = follow_jumps || !first_ ? host_mark() : &*first_;
    return mark ? mark->video.stamp - mark->video.time : 0;
}

std::optional<Ticks> PacketQueue::time_of(Ticks stamp) const
{
    const Mark *mark = host_mark();
    const Ticks distance = mark ? wrapped_distance(mark->video.stamp, stamp, mpeg_stamp_bits) : 0;
    if (!mark || std::abs(distance) > one_second)
        return std::nullopt;
    return mark->video.time + distance;
}

std::optional<Ticks> PacketQueue::host_time(bool follow_jumps) const
{
    const Mark *mark = host_mark();
    if (!mark || (follow_jumps && !mark->settled))
        return std::nullopt;
    return mark->video.time + offset(follow_jumps);
}

} // namespace detile::vbi
