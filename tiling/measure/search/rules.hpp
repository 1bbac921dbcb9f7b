// SPDX-License-Identifier: BSD-2-Clause
// The producers' rules, as the first guesses of the searches.
#pragma once

#include "tiling/measure/reading.hpp"

namespace detile::measure::search {

/// Every rule's reading of a request that has a tiling, the likeliest first. There are none
/// without a size, or if the request fits no rule.
std::vector<Candidate> rules_for(const DetileLayout &request);

/// The distinct values of one field.
std::vector<int64_t> values_of(std::span<const Candidate> rules, int64_t DetileLayout::*field);

} // namespace detile::measure::search
