// SPDX-License-Identifier: BSD-2-Clause
// Hands each line of a frame to the decoder of its service.
#pragma once

#include "vbi/captions/captions.hpp"
#include "vbi/lines/signals.hpp"
#include "vbi/teletext/subtitles.hpp"

namespace detile::vbi {

class LineDecoder {
public:
    class Listener : public Captions::Listener {
    public:
        virtual void on_cue(const Cue &cue) = 0;
        virtual void on_wss(Ticks /*time*/, unsigned /*bits*/) {}
        virtual void on_vps(Ticks /*time*/, const VpsLabel & /*label*/) {}

    protected:
        ~Listener() = default;
    };

    LineDecoder(Listener &listener, Context &context, Damage &damage);
    LineDecoder(const LineDecoder &) = delete;
    LineDecoder &operator=(const LineDecoder &) = delete;

    void decode(Ticks time, const Payload &payload, bool follows_loss);

    /// Time passes, with or without frames.
    void advance(Ticks time);

    /// Ends every cue at `end`. What follows is another recording, or nothing.
    void reset(Ticks end);

    /// Gives out what waits for its character set to be announced, or for its field to be known.
    void stop_waiting();

    /// Splits at `time` the cues that have been open since `started_by` or longer.
    void split_cues(Ticks started_by, Ticks time);

    /// No cue that is still to come starts before this, or before the last second or two.
    std::optional<Ticks> open_since() const;

private:
    void decode_wss(Ticks time, const Line &line);
    void decode_vps(Ticks time, const Line &line);

    Listener &listener_;
    Programme &programme_;
    Damage &damage_;
    CueSink cue_sink_;
    Captions captions_;
    TeletextSubtitles teletext_;
    Debouncer<unsigned> wss_;
    Debouncer<VpsLabel> vps_;
};

} // namespace detile::vbi
