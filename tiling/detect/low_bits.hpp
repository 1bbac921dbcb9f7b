// SPDX-License-Identifier: BSD-2-Clause
// Telling mt2110t from mt2110r, which differ only in where the low two bits of a sample lie.
#pragma once

#include "tiling/detect/hypothesis.hpp"

namespace detile::detect {

bool differ_in_low_bits_only(const Hypothesis &a, const Hypothesis &b);

enum class Outcome { same, won, lost, tied };

/// How `a` fares against `b` on some whole frames.
Outcome compare_low_bits(const Hypothesis &a, const Hypothesis &b, Bytes frames);

} // namespace detile::detect
