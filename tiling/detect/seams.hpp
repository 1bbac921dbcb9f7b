// SPDX-License-Identifier: BSD-2-Clause
// Seams: the regular breaks that a wrong layout leaves in a picture.
#pragma once

#include "tiling/detect/profile.hpp"

namespace detile::detect {

struct Seams {
    bool found = false;
    /// Faint or few upright seams, such as the bars and squares of a test pattern have.
    bool suspected = false;
    /// Each row is unrelated to the next, as at a wrong stride; or as in a slanting texture.
    bool sheared = false;
    /// From 1, if the worst grid of borders is as good as the lines beside it, down to 0.
    double continuity = 1;
    /// Edges were seen to cross the very borders that the stride or column height decides.
    bool crossed = false;
    /// Or at least the picture is not empty there, and shows no step.
    bool level = false;
    /// There are edges beside those borders: without any, grain would hide a seam.
    bool visible = false;
    /// Chroma has an edge right across the picture, where luma has none.
    bool splits_chroma = false;
    /// By how much single borders stand out from their neighbours: a mean step.
    double peaks = 0;
};

/// `tiling` is null for linear data.
Seams find_seams(const Profile &luma, const Profile &chroma, const Tiling *tiling);

enum class Border { unclear, continuous, torn };

/// The border between line `index` and the one before.
Border judge_border(std::span<const Line> lines, int index);

/// The rows that differ from the one above all the way across.
std::vector<int> find_cuts(const Profile &profile);

/// The samples in a row of a SAND column.
int column_samples(const Tiling &tiling);

} // namespace detile::detect
