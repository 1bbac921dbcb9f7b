// SPDX-License-Identifier: BSD-2-Clause
// The last row of chroma tiles, in a frame that ends within it.
#pragma once

#include "tiling/convert/picture.hpp"
#include "tiling/convert/plane.hpp"

#include <span>

namespace detile {

/// The band is converted a group of tiles at a time, through a buffer that holds one whole.
class CutBand {
public:
    /// The highest of NVIDIA's blocks.
    static constexpr int max_group_bytes = 64 * 256;

    struct Group {
        LinearPlane picture; ///< The part of the picture that it holds; it may have no samples.
        int64_t offset;      ///< In the frame.
        size_t present;      ///< The bytes of it that the frame has.
    };

    /// For a layout that is cut, and the picture's chroma.
    CutBand(const DetileLayout &layout, const LinearPlane &chroma);

    /// The first row of chroma that the band holds.
    int first_row() const { return first_row_; }
    /// Where a group's rows lie in its own buffer.
    const Plane &group_plane() const { return plane_; }
    int64_t group_count() const;
    Group group(int64_t index) const;

    /// Untiles those of `rows` that are in the band. A sample that the frame lacks is gray.
    void untile(const uint8_t *frame, Rows rows) const;

private:
    void untile_torn(const Group &group, const uint8_t *frame, Rows rows) const;

    const DetileLayout &layout_;
    LinearPlane chroma_;
    Plane plane_;
    int first_row_;
};

} // namespace detile
