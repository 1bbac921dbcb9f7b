// SPDX-License-Identifier: BSD-2-Clause
#pragma once

#include "tiling/measure/pool.hpp"

namespace detile::measure {

/// A search can be out by a few bytes, or start in the wrong place. This proposes the neighbours of
/// the best that was found: one that scores clearly better, and those that are plainer.
void refine(Pool &pool);

} // namespace detile::measure
