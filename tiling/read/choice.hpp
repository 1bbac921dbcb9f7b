// SPDX-License-Identifier: BSD-2-Clause
// Settling a request: by its verdict, or without a look at the picture by the size of the data.
#pragma once

#include "tiling/read/advice.hpp"

namespace detile {

struct Choice {
    measure::Reading reading;
    enum class Check {
        done,
        later,  ///< No picture was waited for, so a Checker should see the frames.
        failed, ///< A warning has said that it is wrong.
        unwanted,
    } check = Check::done;
    /// The distance to the second frame has not been seen, and settle_step() should tell it.
    bool is_step_open = false;
};

/// Logs the choice. Gives nothing only when `can_wait` is set and the frames so far are flat.
std::optional<Choice> choose_layout(const DetileLayout &request, Evidence &evidence, bool can_wait,
                                    const Advisor &advisor);

/// The bytes from one frame to the next, on a pipe whose first frame went ahead by a rule.
int64_t settle_step(const DetileLayout &layout, Evidence &pipe, const Advisor &advisor);

/// The refusal of an input of `size` bytes.
Error less_than_one_frame(int64_t size, const DetileLayout &layout, std::string_view advice = "");

} // namespace detile
