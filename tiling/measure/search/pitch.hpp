// SPDX-License-Identifier: BSD-2-Clause
// The stride, or SAND's column height: the distance at which the end of a tile best joins the
// start of another.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

struct Pitch {
    int64_t value = 0;
    int64_t start = 0; ///< An offset that is in phase with the tiles.
    /// By how much it joins better than pitches do in general; about zero where nothing tells.
    Bits contrast = 0;
};

/// Below this contrast, the best of thousands of pitches may be chance.
constexpr Bits least_pitch_contrast = 0.15F;

/// Where to compare pitches and tilings: in the luma that begins to show at `picture`.
std::vector<int64_t> pitch_places(Window &window, const DetileLayout &request, int64_t picture);

/// `request` has a tiling; its size and pitch are obeyed if it has them. `start` is the likeliest
/// offset of a frame. `guesses` are pitches and starts by producers' rules, which win unless the
/// data is against them.
std::optional<Pitch> measure_pitch(const Window &window, const DetileLayout &request, int64_t start,
                                   std::span<const int64_t> places, std::span<const Pitch> guesses);

/// In a slanting picture, rows join best at a pitch that is a little out. But only at the right one
/// do the picture's own edges run straight. This gives that one, of those near `pitch`.
Pitch straightened(const Window &window, const DetileLayout &request, Pitch pitch,
                   std::span<const int64_t> places, std::span<const Pitch> guesses);

/// `request` with a pitch, and where it has no size, with one that such a buffer surely holds.
DetileLayout with_pitch(DetileLayout request, int64_t pitch);

} // namespace detile::measure::search
