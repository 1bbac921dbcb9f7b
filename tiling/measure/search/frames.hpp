// SPDX-License-Identifier: BSD-2-Clause
// From a lead to whole frames. Each plane starts where the one before it ends, or where the zeros
// or the junk after that do.
#pragma once

#include "tiling/measure/search/lead.hpp"

namespace detile::measure::search {

/// Each has the request's size, or else that of the part of its buffer that is not filler. Once
/// some have planes that start plainly, leads that are far rougher are not followed.
std::vector<Reading> follow(Window &window, std::span<const Lead> leads, Effort &effort);

} // namespace detile::measure::search
