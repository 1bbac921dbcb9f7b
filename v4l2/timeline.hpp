// SPDX-License-Identifier: BSD-2-Clause
// The number and time of each captured frame, and the count of those that are missing.
#pragma once

#include "v4l2/transfer.hpp"

#include <detile/v4l2.h>

namespace detile::v4l2 {

/// How far a node keeps to its rate.
enum class Pace {
    unknown, ///< The rate is only a default.
    nominal, ///< A camera slows down in dim light, and loses nothing by that.
    fixed,   ///< A TV signal does not, so a long wait for a frame is a loss.
};

class Timeline {
public:
    Timeline(Rate rate, Pace pace, const Log &log);

    /// Takes every buffer in turn, and places those that hold a frame.
    std::optional<DetileCaptureFrame> add(const Delivery &delivery);

    /// Warns with the totals, if anything is missing.
    void report() const;

private:
    int64_t missing_before(const Delivery &delivery) const;
    int64_t steadied(int64_t stamp);
    void tell(const std::string &fault);

    double period_; ///< In microseconds.
    Pace pace_;
    Log log_;

    DetileCaptureFrame place_{};   ///< The last frame's,
    uint32_t sequence_ = 0;        ///< its number from the driver,
    int64_t skipped_since_ = 0;    ///< and the bad buffers after it.
    DetileCaptureFrame stamped_{}; ///< The last frame with a stamp, and that stamp.
    DetileCaptureFrame anchor_{};  ///< The last whose time was its stamp.

    int64_t frames_ = 0;
    int64_t damaged_ = 0;
    int64_t cut_short_ = 0;
    int64_t lost_ = 0;
    int64_t faults_ = 0;
};

} // namespace detile::v4l2
