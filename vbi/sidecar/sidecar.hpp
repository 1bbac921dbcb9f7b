// SPDX-License-Identifier: BSD-2-Clause
// Supplies the VBI streams beside a program stream demuxer. See detile/vbi.h for the contract.
#pragma once

#include "base/log.hpp"
#include "vbi/read_buffer.hpp"
#include "vbi/sidecar/a53.hpp"
#include "vbi/sidecar/outbox.hpp"
#include "vbi/sidecar/survey.hpp"

namespace detile::vbi {

class Sidecar final : private Pass::Listener {
public:
    /// `read` is empty for an input that cannot seek.
    Sidecar(unsigned kinds, Service wanted, Read read);
    Sidecar(const Sidecar &) = delete;
    Sidecar &operator=(const Sidecar &) = delete;

    void set_languages(Languages languages);
    void set_size(Position size) { size_ = size; }
    void feed(Bytes bytes);
    void feed(const Pes &pes);
    void seek(Position position, std::optional<Ticks> not_before);
    void find_streams(Position position);
    const DetileVbiPacket *next(Position position, unsigned flags);
    const StreamTable &streams() const { return streams_; }
    std::optional<Ticks> host_time(bool follow) const { return queue_->host_time(follow); }

    const DetileVbiProgramme &programme()
    {
        return (surveyed_ ? *surveyed_ : context_.programme).view();
    }
    void check_shape(double aspect, const Log &log);
    Bytes add_captions(Position position, std::optional<Ticks> stamp, Bytes video);

    /// Warns of damage, and of a wanted service that never came.
    void report(const Log &log) const;

private:
    void on_mark(const Mark &mark) override;
    void on_payload(const Frame &frame, const Payload &payload) override;
    void on_cue(const Cue &cue) override;
    void on_caption_bytes(Service service, Ticks time, std::array<uint8_t, 2> bytes) override;
    void enqueue(StreamKey key, Ticks time, std::vector<uint8_t> data);

    void begin_feeding();
    std::span<uint8_t> buffer();
    void read_more();
    void finish();
    void catch_up(Position position);
    bool must_look_ahead(Position position);
    void split_long_cues();
    void break_silences();
    void count_damage();
    void present(Packet packet, bool follow_jumps);

    Read read_;
    Service wanted_;
    Context context_;
    StreamTable streams_;
    std::optional<Position> size_;
    std::optional<Programme> surveyed_;
    bool gave_late_captions_ = false;
    bool announced_ = false;
    bool has_vbi_ = false;
    bool reached_end_ = false;
    bool gave_cues_ = false;
    bool keeps_alive_ = false;
    std::optional<Mark> origin_; ///< The first mark of all.
    Position bytes_per_second_ = 1 << 20;

    // A seek starts a new pass.
    std::optional<Pass> pass_;
    std::optional<PacketQueue> queue_;
    A53Writer a53_;
    Position pass_start_ = 0;
    std::deque<std::pair<Ticks, Position>> frames_; ///< The latest.
    std::deque<Ticks> segment_starts_;              ///< Of the latest jumps.
    std::optional<Mark> latest_;
    std::optional<Ticks> split_at_;
    std::map<Service, Ticks> silent_since_;
    bool finished_ = false;

    // Passes overlap, and damage is counted by the first that meets it.
    Damage damage_;
    Damage pass_damage_seen_;
    Position counted_to_ = -1;

    /// Each read may cost the host two seeks.
    using Buffer = ReadBuffer<1 << 20>;
    std::unique_ptr<Buffer> buffer_;
    Outbox outbox_;
};

} // namespace detile::vbi
