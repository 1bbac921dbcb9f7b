// SPDX-License-Identifier: BSD-2-Clause
// Judges the stamps of the video and audio: which are damaged, and where the recording was cut.
#pragma once

#include "vbi/stream/pack_scanner.hpp"

#include <deque>
#include <map>

namespace detile::vbi {

/// MPEG keeps the streams at one place in a file within 1 s of each other, and the drivers queue up
/// to 32 frames of VBI. This allows for worse.
inline constexpr Ticks widest_skew = 2 * one_second;

struct Verdict {
    /// Of decoding, mended, and unwrapped within its piece. Nothing if it is beyond mending.
    std::optional<Ticks> stamp;
    Ticks delay = 0; ///< From decoding to showing.
    bool was_damaged = false;
    /// The stream's clock is a new one, and not merely after a gap or a repeated frame or two.
    bool jumps = false;
    /// The stamps of one piece are on one clock. A stream that goes back or leaps away begins the
    /// next piece, which the others join as they come to its clock.
    int64_t piece = 0;
};

/// A stream's stamps lie whole frames apart, and one that does not is damaged or follows a cut. It
/// waits, with all the packets behind it, for the next stamps of its own stream and of the others.
class StampCheck {
public:
    /// Gets every packet in order, with a verdict if it is video or audio and has a stamp.
    using Sink = std::function<void(const Pes &, const std::optional<Verdict> &)>;

    explicit StampCheck(Sink sink) : sink_(std::move(sink)) {}

    void feed(const Pes &pes);
    /// Decides by what has come.
    void flush() { drain(0); }

private:
    struct Stream {
        std::optional<Ticks> last;
        Ticks last_step = 0;
        Ticks usual_step = 0;   ///< The longest so far, since not every frame has a stamp.
        unsigned lengths = ~0U; ///< The lengths of frame that fit its last step, a bit for each.
        int regularity = 0;     ///< Below 0, its stamps jitter, or its frames have another length.
        int64_t piece = -1;

        bool follows(std::optional<Ticks> from, std::optional<Ticks> to) const;
        void learn(Ticks step);
    };

    /// The next two stamps of a stream.
    using Sequel = std::array<std::optional<Ticks>, 2>;

    struct Held {
        Pes pes;
        std::vector<uint8_t> payload;
    };

    void drain(size_t most_held);
    bool pass_on(const Pes &pes, bool is_urgent);
    std::optional<Verdict> judge(const Pes &pes, bool is_urgent);
    Sequel sequel_of(const Pes &pes) const;
    static std::optional<Ticks> mend(const Stream &stream, Ticks stamp, const Sequel &sequel);
    std::optional<bool> stands_alone(const Pes &pes, Ticks stamp, bool is_urgent) const;
    Verdict believe(const Pes &pes, Ticks stamp, bool is_alone);

    Sink sink_;
    std::map<int, Stream> streams_;
    std::optional<Ticks> last_vbi_;
    int64_t piece_ = -1;
    Ticks latest_ = 0;      ///< The last stamp in that piece.
    std::deque<Held> held_; ///< The first has the stamp that is in doubt.
};

} // namespace detile::vbi
