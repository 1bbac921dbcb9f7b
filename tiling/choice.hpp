// SPDX-License-Identifier: BSD-2-Clause
// Choosing among the layouts that a request could mean: by size, then by picture, then by rule.
#pragma once

#include "tiling/evidence.hpp"
#include "tiling/geometry.hpp"

namespace detile {

/// Logs the choice. Gives nothing only when `can_wait` is set and the frames so far are flat.
std::optional<DetileLayout> choose_layout(const DetileLayout &request, Evidence &evidence,
                                          bool can_wait, const Log &log);

/// The refusal of an input of `size` bytes.
Error less_than_one_frame(int64_t size, const DetileLayout &layout, std::string_view advice = "");

} // namespace detile
