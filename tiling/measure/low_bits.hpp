// SPDX-License-Identifier: BSD-2-Clause
// Telling mt2110t from mt2110r, which differ only in where the low two bits of a sample lie.
#pragma once

#include "tiling/measure/comparison.hpp"

namespace detile::detect {

/// Whether these are the two.
bool differ_in_low_bits(const Tiling &a, const Tiling &b);

/// How `a` fares against `b` on the frame at the start of `bytes`.
Outcome compare_low_bits(const DetileLayout &a, const DetileLayout &b, Bytes bytes);

} // namespace detile::detect
