// SPDX-License-Identifier: BSD-2-Clause
// From the caption lines of each frame to cues and XDS.
#pragma once

#include "vbi/captions/field_sorter.hpp"
#include "vbi/captions/line_picker.hpp"
#include "vbi/captions/noise_gate.hpp"
#include "vbi/captions/router.hpp"
#include "vbi/captions/screen.hpp"
#include "vbi/captions/xds.hpp"
#include "vbi/lines/context.hpp"

namespace detile::vbi {

/// Frames go through a NoiseGate and a FieldSorter, either of which may hold them for a while.
class Captions {
public:
    class Listener {
    public:
        /// With parity, and rewritten as CC1.
        virtual void on_caption_bytes(Service service, Ticks time,
                                      std::array<uint8_t, 2> bytes) = 0;
        virtual void on_xds(Ticks /*time*/, const Xds & /*xds*/) {}

    protected:
        ~Listener() = default;
    };

    Captions(Listener &listener, Context &context, Damage &damage, const CueSink &sink);
    Captions(const Captions &) = delete;
    Captions &operator=(const Captions &) = delete;

    void decode(Ticks time, const Payload &payload, bool follows_loss);

    /// Time passes, with or without frames.
    void advance(Ticks time);

    /// Ends every cue at `end`, where the recording was cut.
    void reset(Ticks end);

    /// Gives out the frames that wait for a sign of which field they belong to.
    void stop_waiting() { sorter_.stop_waiting(); }

    void split_cues(Ticks started_by, Ticks time);
    std::optional<Ticks> open_since() const;
    const Xds &xds() const { return xds_.known(); }

private:
    struct Channel {
        Channel(Service service, Catalog &catalog, const CueSink &sink)
            : track(service, catalog, sink)
        {
        }

        CueTrack track;
        std::optional<CaptionScreen> screen; ///< Once the channel has spoken since the last cut.
        Ticks heard = 0;
    };

    struct TimedLine {
        Ticks time;
        CaptionLine line;
    };

    struct Field {
        CaptionRouter router;
        /// When it last had a line, if its signal was steady: otherwise a gap is no loss.
        std::optional<Ticks> carried;
        bool has_data = false;
        int absent = 0;        ///< Lines that the slicer has dropped since the last.
        bool was_lost = false; ///< The last line was.
        /// Characters after a lost line, which may have been the start of an XDS packet.
        std::vector<TimedLine> suspects;
    };

    void drain(bool at_end);
    void take(const CaptionFrame &frame);
    void take_line(size_t index, Ticks time, const CaptionLine &line);
    void clear_suspects(Field &field);
    void route(Field &field, Ticks time, const CaptionLine &line);
    void expire(Ticks time);
    template <typename Visit>
    void for_each_screen(size_t field, Visit visit);

    Listener &listener_;
    Context &context_;
    Damage &damage_;
    const CueSink &sink_;
    LinePicker picker_;
    std::array<Health, 2> health_;
    NoiseGate gate_;
    FieldSorter sorter_;
    std::array<Field, 2> fields_{Field{CaptionRouter(0)}, Field{CaptionRouter(1)}};
    std::map<Service, Channel> channels_;
    XdsDecoder xds_;
    Ticks newest_ = INT64_MAX; ///< The last frame's time, once there has been one.
};

} // namespace detile::vbi
