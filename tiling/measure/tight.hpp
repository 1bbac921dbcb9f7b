// SPDX-License-Identifier: BSD-2-Clause
// Proposing frames that have no gaps. They need no search, so they serve for screens and patterns,
// and for the raw formats, too.
#pragma once

#include "tiling/measure/pool.hpp"

namespace detile::measure {

/// The frames of every format like `first`, at that pitch and with no header: those of the
/// request's size, those that divide the dump or have a usual size, and those that end at a ledge.
void add_tight_frames(Pool &pool, Format first, int64_t pitch, bool with_other_formats);

} // namespace detile::measure
