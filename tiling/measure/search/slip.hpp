// SPDX-License-Identifier: BSD-2-Clause
// Where bytes were lost, in a run of frames.
#pragma once

#include "tiling/measure/window.hpp"

#include <detile/layout.h>

#include <vector>

namespace detile::measure::search {

struct Slip {
    int first_broken; ///< 0 for the frame that raised the alarm, or -1 for the one before.
    int broken;       ///< One frame, or two if the lost bytes lay in both.
    int64_t lost;     ///< Less than a frame: whole frames leave no trace.
};

/// The losses that would explain where planes start in about a frame's length after the one at
/// `alarm`.
std::vector<int64_t> possible_losses(const Window &window, const DetileLayout &layout,
                                     int64_t alarm);

/// Up to the loss, the bytes are like those of a later frame in its true place, and after it they
/// are like those a whole number of frames on. Where that tells nothing, the frame at `alarm` is
/// taken to be the broken one unless the one before `had_lost_its_end`. Nothing if it is a later
/// one.
std::optional<Slip> date_loss(const Window &window, const DetileLayout &layout, int64_t alarm,
                              int64_t lost, bool had_lost_its_end);

} // namespace detile::measure::search
