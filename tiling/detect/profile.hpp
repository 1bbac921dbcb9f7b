// SPDX-License-Identifier: BSD-2-Clause
// How well each row and column of a plane follows on from the one before it.
#pragma once

#include "tiling/detect/hypothesis.hpp"

namespace detile::detect {

/// Differences are capped, so that a few hard edges do not outweigh the rest of a line.
constexpr int max_step = 24;
constexpr int max_slope = 15;

/// Sums along a row or a column. A slope is the difference of two samples along the line, two
/// apart. Where a picture goes on from one line to the next, its edges cross over and the slopes
/// agree. That still holds at the border of a codec's block, where the step alone looks like a
/// seam.
struct Line {
    int32_t samples = 0;
    int32_t level = 0;
    int32_t energy = 0; ///< Slopes, squared.

    int32_t pairs = 0;     ///< Samples that were compared with the line before.
    int32_t step = 0;      ///< Their absolute differences.
    int32_t agreement = 0; ///< The products of the two lines' slopes.
};

struct Profile {
    /// Measures some rows of luma, or of Cb and Cr together.
    Profile(std::initializer_list<PlaneView> planes, std::span<const Rows> bands, int rows_apart);

    std::vector<Line> rows;
    std::vector<Line> columns;
    /// 2 for interlaced video in motion, whose rows follow on from those of their own field.
    int row_distance;
};

/// Whether rows are as like the next but one as they are like the next.
bool is_combed(PlaneView plane, std::span<const Rows> bands);

/// A set of borders between lines.
class Joins {
public:
    /// Adds the border between line `index` and the one before, if it was measured.
    void add(std::span<const Line> lines, int index);

    static Joins all(std::span<const Line> lines);

    double pairs() const { return pairs_; }
    /// The mean step.
    double step() const { return pairs_ > 0 ? step_ / pairs_ : 0; }
    /// From -1 to 1; near zero for lines that have nothing to do with each other.
    double correlation() const { return weights_ > 0 ? correlations_ / weights_ : 0; }
    /// The correlation, in units of what chance would give.
    double significance() const;

private:
    double pairs_ = 0;
    double step_ = 0;
    double correlations_ = 0;
    double weights_ = 0;
    double bound_ = 0; ///< What the agreement would be if the lines had equal slopes.
};

} // namespace detile::detect
