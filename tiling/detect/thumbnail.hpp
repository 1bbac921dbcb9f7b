// SPDX-License-Identifier: BSD-2-Clause
// A plane as the means of its blocks, in which grain averages out.
#pragma once

#include "tiling/detect/hypothesis.hpp"

namespace detile::detect {

class Thumbnail {
public:
    explicit Thumbnail(PlaneView plane, int side = 8);

    bool is_flat() const;
    /// Whether neighbours resemble each other more than blocks of grain would.
    bool is_smooth() const;
    /// The mean step between neighbours.
    double roughness() const;
    /// The mean distance from the mean.
    double contrast() const;
    /// The mean distance from the thumbnail of a plane of the same size.
    double distance(const Thumbnail &other) const;
    /// The correlation of its edges' strength with that of `other`'s, `shift` blocks further down.
    double likeness(const Thumbnail &other, size_t shift) const;

private:
    int edge_at(size_t i) const;

    size_t width_;
    std::vector<uint8_t> means_;
};

/// Black, or any one colour, with or without grain; or such a frame, read with a wrong layout.
bool is_flat(const Canvas &canvas);

} // namespace detile::detect
