// SPDX-License-Identifier: BSD-2-Clause
// One pass over a recording, from bytes or PES packets to frames, cues and signals.
#pragma once

#include "vbi/lines/line_decoder.hpp"
#include "vbi/stream/clock.hpp"

namespace detile::vbi {

/// The state of the video's clock from one byte of the input on.
struct Mark {
    Position position;
    Clock::Reading video;
    int64_t segment; ///< The number of jumps so far.
    /// Around a jump, video and audio are on different clocks for a while, and a caller that
    /// repairs jumps may have either offset in force.
    bool settled;
};

class Pass final : private Clock::Listener {
public:
    class Listener : public LineDecoder::Listener {
    public:
        virtual void on_mark(const Mark &mark) = 0;
        /// For each stamp that is believed. Only those of the first video stream have a `time`.
        virtual void on_stamp(const Pes & /*pes*/, Ticks /*stamp*/, int64_t /*piece*/,
                              std::optional<Ticks> /*time*/)
        {
        }
        virtual void on_payload(const Frame &frame, const Payload &payload) = 0;

    protected:
        ~Listener() = default;
    };

    /// How the recording begins. Known once both video and audio have come, or a second has passed.
    struct Opening {
        Position position; ///< Of the packet that decided it.
        Ticks time;        ///< The earlier of the first picture and the first sound.
    };

    Pass(Position start, Listener &listener, Context &context);

    void feed(Bytes bytes) { scanner_.feed(bytes); }
    void feed(const Pes &pes) { stamps_.feed(pes); }
    void finish();

    LineDecoder &lines() { return lines_; }
    const Clock &clock() const { return clock_; }
    const Damage &damage() const { return damage_; }
    const std::optional<Opening> &opening() const { return opening_; }
    int64_t packets() const { return packets_; }
    int64_t segment() const { return segment_; }

    Position position() const { return position_; } ///< Of the last packet.
    Position bytes_end() const { return scanner_.end(); }

private:
    /// A jump that one stream has made, and the other is expected to.
    struct Upheaval {
        Ticks since;
        bool audio_jumped = false;
        std::optional<int> video_stamps; ///< Since the video jumped.
    };

    void take(const Pes &pes, const std::optional<Verdict> &verdict);
    void on_frame(const Frame &frame) override;
    void on_jump(Ticks end) override;
    bool take_stamp(const Pes &pes, const Verdict &verdict);
    bool settle();
    void open(bool at_end);

    Listener &listener_;
    Damage damage_;
    PackScanner scanner_;
    StampCheck stamps_;
    Clock clock_;
    PayloadParser parser_;
    LineDecoder lines_;

    Position position_;
    int64_t packets_ = 0;
    int64_t segment_ = 0;
    std::optional<uint8_t> video_id_;
    std::optional<uint8_t> audio_id_;
    std::optional<Ticks> first_audio_;
    std::optional<Upheaval> upheaval_;
    std::optional<Opening> opening_;
};

} // namespace detile::vbi
