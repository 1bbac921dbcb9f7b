// SPDX-License-Identifier: BSD-2-Clause
// Whether the edges of chroma lie on those of luma.
#pragma once

#include "tiling/detect/hypothesis.hpp"

namespace detile::detect {

struct Alignment {
    /// The share of chroma's detail that luma explains, less what it explains of chroma that
    /// has been moved aside.
    double gain = 0;
    bool is_clear = false;
    /// Much of chroma has detail, and there is no hint of luma in it.
    bool is_absent = false;
    /// Chroma fits luma better a few rows higher or lower.
    bool is_off = false;
};

Alignment measure_alignment(const Canvas &canvas);

} // namespace detile::detect
