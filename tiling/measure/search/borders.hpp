// SPDX-License-Identifier: BSD-2-Clause
// How well a plane's borders lie on the breaks in the data.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

/// A right plane breaks with what lies above it and to its left, and nowhere between its tiles.
/// That holds however the picture moves. Each figure is a mean excess over the joins next to it.
struct Borders {
    Bits start = 0;      ///< Before the first row; in SAND, before the first column.
    Bits corner = 0;     ///< Its corner_break().
    Bits line_start = 0; ///< At the start of each of those.
    Bits ends = 0;       ///< Bottom and right. Padding that repeats the edge hides these.
    Bits seams = 0;      ///< Between tiles.
    Bits strays = 0;     ///< For a first or last segment that is padding, or another plane's.

    Bits fit() const;
    /// Only what shows that tiles and lines are in phase, whichever line is taken for the first.
    Bits phase_fit() const;
    /// Whether both starts break so plainly that no other place need be tried.
    bool pin_it() const;
};

/// A break counts up to this, so that a faint one all along outweighs a sharp one in part.
constexpr Bits plain_break = 3;

/// Chance seldom makes a corner_break() of this, and a plane's start seldom less.
constexpr Bits least_corner = 0.75F;

/// The segments of each border that it takes to find the likely places, and to choose among them.
constexpr int quick_segments = 16;
constexpr int thorough_segments = 64;

/// The break before the first line.
Bits start_break(const Raster &raster, Axis axis, int segments);
Bits seam_excess(const Raster &raster, Axis axis, int segments);

/// Whether a line of luma is of one dark shade, as in a letterbox or a pillarbox.
bool is_black_bar(const Raster &luma, Axis axis, int line);

/// Whether each line starts in a bar of one colour, as in a pillarbox. The lines then end in one
/// too and do not break there, while they do at the bar's edge.
bool starts_with_bar(const Raster &raster);

/// `line_start` counts up to `most`: what is known of it from another plane or frame.
Borders borders_of(const Raster &raster, Bits most = plain_break);
/// The mean of several planes'.
Borders borders_of(std::span<const Raster> rasters, Bits most = plain_break);

/// That bound for planes of the same picture as `luma`, or of one like it.
Bits most_line_start(const Raster &luma);

} // namespace detile::measure::search
