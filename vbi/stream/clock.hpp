// SPDX-License-Identifier: BSD-2-Clause
// Gives each VBI packet a time that can be trusted.
//
// A packet's own stamp has 32 bits where the video's has 33, may be 0, and may repeat; frames get
// lost; and the video's clock jumps where recordings were cut or joined. The times made here lie
// on one unbroken line, which begins as the video's clock and goes straight on at each jump.
#pragma once

#include "vbi/stream/damage.hpp"
#include "vbi/stream/stamp_check.hpp"

#include <deque>

namespace detile::vbi {

struct Frame {
    Ticks time;
    Position position;
    Bytes payload;
    bool follows_loss;
};

class Clock {
public:
    class Listener {
    public:
        /// Every packet comes out, in the order that it went in, and at a later time than the last.
        virtual void on_frame(const Frame &frame) = 0;
        /// The frames from before a jump are out, and ended at `end`.
        virtual void on_jump(Ticks end) = 0;

    protected:
        ~Listener() = default;
    };

    /// A decoding time stamp of the video, and where it lies on the unbroken line.
    struct Reading {
        Ticks stamp;
        Ticks time;
    };

    Clock(Listener &listener, Damage &damage) : listener_(listener), damage_(damage) {}

    /// `delay` is from decoding to showing. StampCheck has judged the stamp, and whether it
    /// `jumps`.
    void add_video(Ticks dts, Ticks delay, bool jumps);
    void add_vbi(const Pes &pes);
    void flush();

    const std::optional<Reading> &video() const { return video_; }
    Ticks frame_duration() const { return frame_duration_; }

    /// The time of the first picture, or failing that of the first frame.
    std::optional<Ticks> start() const { return start_; }

    /// When the latest picture or frame ends.
    Ticks end() const;

private:
    /// A packet waits for the next video stamp, because that may show it to belong after a jump.
    struct Waiting {
        std::optional<Ticks> stamp;
        Position position;
        std::vector<uint8_t> payload;
        std::optional<Ticks> video_before;
    };

    void jump(Ticks dts);
    void release_all_but_doubtful();
    ptrdiff_t bunched() const;
    void release(bool by_video);
    std::optional<Ticks> credible_time(const Waiting &packet, bool by_video) const;
    std::optional<Ticks> own_time(const Waiting &packet, bool by_video) const;
    bool is_replay(const Waiting &packet, bool by_video) const;
    bool leaps(Ticks time) const;
    Ticks estimate(const Waiting &packet, bool by_video);
    void learn_frame_duration(Ticks step);
    Ticks display_delay() const { return reordered_ ? frame_duration_ : 0; }

    Listener &listener_;
    Damage &damage_;
    std::deque<Waiting> waiting_;

    std::optional<Reading> video_;
    Ticks longest_step_ = 0; ///< Between video stamps; not every picture has one.
    Ticks frame_duration_ = ntsc_frame;
    bool reordered_ = false;

    std::optional<Ticks> start_;
    std::optional<Ticks> last_;          ///< The last packet's time, before it was kept in order.
    std::optional<Ticks> last_believed_; ///< The last time that came from a packet's own stamp.
    std::optional<Ticks> last_given_;
    std::optional<Ticks> last_stamp_;
    std::optional<Ticks> least_lead_; ///< Of believed times over the video stamp before them.
    bool catching_up_ = false;
};

} // namespace detile::vbi
