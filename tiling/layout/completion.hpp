// SPDX-License-Identifier: BSD-2-Clause
// Filling in a request by one rule.
#pragma once

#include "tiling/layout/geometry.hpp"

namespace detile {

/// Whether frame_bytes may cut off the last row of chroma tiles, where that is partly filled; and
/// whether planes may end as early as Android's.
enum class Cut { refused, allowed };

/// Refuses a given field that is not possible, and names a value that is. The request must have a
/// tiling, and its fields must be in range.
DetileLayout complete_by(const Rule &rule, const DetileLayout &request, Cut cut, const Log &log);

} // namespace detile
