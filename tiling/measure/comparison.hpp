// SPDX-License-Identifier: BSD-2-Clause
// Which of two faultless layouts makes the better pictures.
#pragma once

#include "tiling/measure/measurement.hpp"

namespace detile::detect {

enum class Outcome { same, won, lost, tied };

/// Whether two layouts take every sample from the same place, Cb and Cr in either order.
bool read_alike(const DetileLayout &a, const DetileLayout &b);

/// Whether the tilings lay luma out alike, so that only chroma or low bits can set them apart.
bool share_luma(const DetileLayout &a, const DetileLayout &b);

/// Whether `linear` takes each two rows of M420's luma and their chroma for one long row.
bool is_unwoven(const DetileLayout &linear, const DetileLayout &woven);

/// Whether a tiling and pitch, in phase at an offset, make clearly smoother luma than `found`.
bool is_smoother(Window &window, const DetileLayout &layout, int64_t in_phase,
                 const Measurement &found);

/// How `a` fares against `b`, each on the frame at its own origin.
Outcome compare(Window &window, const Measurement &a, const Measurement &b);

/// Whether `a` wins, and by more than the pattern of a dither.
bool is_visibly_better(Window &window, const Measurement &a, const Measurement &b);

} // namespace detile::detect
