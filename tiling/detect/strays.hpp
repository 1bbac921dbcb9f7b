// SPDX-License-Identifier: BSD-2-Clause
// Lines that cannot belong where a layout puts them: padding, or a part of the other plane.
#pragma once

#include "tiling/detect/profile.hpp"

namespace detile::detect {

/// Shares of a picture's lines, from 0 to 1.
struct Strays {
    double noise = 0;     ///< Random bytes: junk padding, compressed data, or the wrong packing.
    double misplaced = 0; ///< Zeros or luma in chroma's place, or chroma in luma's.

    /// The picture without a margin of zeros or junk in both planes, at the right or the bottom.
    /// That is no fault: a buffer's size is often given for its picture's.
    int width = 0;
    int height = 0;

    bool any() const { return noise > 0 || misplaced > 0; }
};

/// Looks at the lines that the profiles have measured.
Strays find_strays(const Canvas &canvas, const Profile &luma, const Profile &chroma);

} // namespace detile::detect
