// SPDX-License-Identifier: BSD-2-Clause
// Settling a request: by the picture, else by the size of the data, else by the first rule.
#pragma once

#include "tiling/read/advice.hpp"

namespace detile {

struct Choice {
    DetileLayout layout;
    int64_t header = 0;
    /// Otherwise a live input was not waited for, and a Checker should see its frames.
    bool is_checked = true;
    bool is_wrong = false; ///< A warning has said so.
};

/// Logs the choice. Gives nothing only when `can_wait` is set and the frames so far are flat.
std::optional<Choice> choose_layout(const DetileLayout &request, Evidence &evidence, bool can_wait,
                                    const Advisor &advisor);

/// The refusal of an input of `size` bytes.
Error less_than_one_frame(int64_t size, const DetileLayout &layout, std::string_view advice = "");

} // namespace detile
