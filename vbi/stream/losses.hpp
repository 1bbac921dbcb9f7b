// SPDX-License-Identifier: BSD-2-Clause
// Finds the stretches in which a recording has lost picture or sound.
#pragma once

#include "vbi/stream/clock.hpp"

#include <string>

namespace detile::vbi {

/// A stream has lost something where bytes were skipped, or where its stamps leave a hole. A jump
/// of the clock between whole packets is a cut, and no loss.
class LossLog {
public:
    /// `packets` counts the VBI packets so far.
    void take(const Pes &pes, Ticks stamp, const Clock &clock, int64_t packets);
    void finish(const Clock &clock, int64_t skipped_bytes);

    /// In the order of their times, which count from `start`.
    std::vector<DetileVbiLoss> list(Ticks start) const;

private:
    /// As of a stream's last stamp.
    struct Stream {
        bool is_video;
        Ticks stamp;
        Ticks time;
        int64_t skipped_bytes;
        int64_t packets;
        Ticks usual_step = 0; ///< The longest that was no loss.
    };

    void add(const Stream &stream, Ticks duration);

    std::map<int, Stream> streams_;
    std::array<std::vector<DetileVbiLoss>, 2> losses_; ///< Of sound, and of picture.
};

/// As one sentence, or "" if there are none.
std::string describe(const std::vector<DetileVbiLoss> &losses);

} // namespace detile::vbi
