// SPDX-License-Identifier: BSD-2-Clause
// How rough a layout makes the picture at given bytes. At the same bytes, any two layouts compare.
#pragma once

#include "tiling/measure/raster.hpp"

namespace detile::detect {

/// Up to `count` offsets in [from, to) that are not padding: those with detail, and as many flat
/// ones as it takes. With `thin_out`, most lie near the start, for a frame that may be small.
std::vector<int64_t> choose_places(const Window &window, int64_t from, int64_t to, size_t count,
                                   bool thin_out);

class Roughness {
public:
    /// `layout` needs only a tiling and a pitch, and `in_phase` is any offset in phase with them.
    Roughness(const Window &window, const DetileLayout &layout, int64_t in_phase);

    /// The mean of luma's two joins, across and down, about the sample at an offset.
    Bits at(int64_t offset);
    Bits mean_at(std::span<const int64_t> places);

private:
    Raster luma_;
    int64_t start_;
};

} // namespace detile::detect
