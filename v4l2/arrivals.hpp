// SPDX-License-Identifier: BSD-2-Clause
// Counting the frames that a driver drops in silence, from the times at which the others come.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace detile::v4l2 {

/// A frame that is read late may only have waited in the driver. So lateness counts only when no
/// newer frame waits behind it, and only when the next such frame is as late. What is less than a
/// frame is the drift of a tape, or of the card's clock, and is forgiven.
class Arrivals {
public:
    /// Takes each frame's time, in periods. Returns the frames that are now known to be lost.
    int64_t add(double time, bool is_newest)
    {
        due_ = count_++ == 0 ? time : due_ + 1;
        lag_ = time - due_;
        if (!is_newest)
            return 0;
        const double sure = std::min(lag_, last_lag_);
        due_ += sure;
        last_lag_ = lag_ -= sure;
        count_ = 1;
        return std::max<int64_t>(std::llround(sure - 0.25), 0);
    }

    /// The periods by which the last frame was late, beyond the losses so far,
    double lag() const { return lag_; }
    /// and the frames over which that has built up.
    int64_t unsettled() const { return count_; }

private:
    int64_t count_ = 0;
    double due_ = 0;
    double lag_ = 0;
    double last_lag_ = 0;
};

} // namespace detile::v4l2
