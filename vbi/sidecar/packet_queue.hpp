// SPDX-License-Identifier: BSD-2-Clause
// Holds the packets of one pass until the host, which is behind us in the input, should get them.
#pragma once

#include "vbi/sidecar/stream_table.hpp"
#include "vbi/stream/pass.hpp"

namespace detile::vbi {

struct Packet {
    StreamKey key;
    Ticks time;
    Ticks duration;
    Position position; ///< How far the input had been read when the packet was complete.
    int64_t segment;
    std::vector<uint8_t> data;
};

class PacketQueue {
public:
    /// The host starts at `landing`. The pass may start earlier, to learn what is on screen there.
    /// `not_before` is a stamp of the video's clock.
    PacketQueue(Position landing, std::optional<Ticks> not_before)
        : landing_(landing), not_before_(not_before)
    {
    }

    void add(const Mark &mark);
    void add(Packet packet);

    /// The host has delivered all before `position`.
    void advance(Position position);

    /// Cues that start by this time are due, for the host is about to deliver their pictures.
    std::optional<Ticks> horizon() const;

    /// The earliest packet that is due, with its time still on the unbroken line.
    std::optional<Packet> take(bool follow_jumps);

    /// What to add to that time for the host.
    Ticks offset(bool follow_jumps) const;

    /// How far the host has come, on its own clock.
    std::optional<Ticks> host_time(bool follow_jumps) const;

    /// Where a stamp of the video that the host is delivering lies on the unbroken line.
    std::optional<Ticks> time_of(Ticks stamp) const;

    /// Whether the pass has come to a video stamp that the host will meet.
    bool has_landed() const { return first_.has_value(); }

private:
    const Mark *host_mark() const;
    bool is_due(const Packet &packet, bool follow_jumps) const;
    bool trim(Packet &cue) const;

    Position landing_;
    std::optional<Ticks> not_before_;
    Position host_position_ = 0;
    std::optional<Mark> first_;  ///< The first mark from the landing on.
    std::optional<Mark> passed_; ///< The last mark before the host's position.
    std::deque<Mark> ahead_;
    std::map<StreamKey, std::deque<Packet>> packets_;
};

} // namespace detile::vbi
