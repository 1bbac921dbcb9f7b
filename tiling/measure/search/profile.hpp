// SPDX-License-Identifier: BSD-2-Clause
// How each row, or each column, of a plane joins the one before it.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

/// Means over the segments that were taken of one line.
struct Line {
    Bits join = 0;    ///< To the line before; for a row, to the nearer of the two before.
    float level = 0;  ///< The mean sample.
    float detail = 0; ///< The share of segments that are not of one value.
    float zero = 0;   ///< The share that are zeros,
    float noise = 0;  ///< and that are noise.

    /// More than half, since a line of a picture can have some of either.
    static constexpr float most = 0.6F;
    bool is_zero() const { return zero > most; }
    bool is_noise() const { return noise > most; }
    bool is_filler() const { return zero + noise > most; }
};

class Profile {
public:
    /// Enough segments of each line to judge single lines by.
    static constexpr int usual = 24;

    Profile(const Raster &raster, Axis axis, int segments = usual);

    int size() const { return static_cast<int>(lines_.size()); }
    const Line &operator[](int line) const { return lines_[static_cast<size_t>(line)]; }

    /// The lines before any filler at the end.
    int filled() const { return filled_; }
    /// By how much the join before `line` is worse than those around it.
    Bits ledge(int line) const;

private:
    std::vector<Line> lines_;
    int filled_ = 0;
};

} // namespace detile::measure::search
