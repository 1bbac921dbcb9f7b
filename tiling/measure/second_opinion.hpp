// SPDX-License-Identifier: BSD-2-Clause
// Whether another size, tiling or padding is clearly right, where one has been settled on.
#pragma once

#include "tiling/measure/survey.hpp"

namespace detile::detect {

/// A complete layout, on the frame in which `picture` lies. It is loose unless its planes, and
/// the next frame, start at plain breaks.
Measurement examine(const DetileLayout &layout, Evidence &evidence, int64_t picture);

/// Whether is_torn() holds for the frame that was judged, or for the next.
bool has_tear(const Measurement &found, Evidence &evidence);

/// Whether the picture goes on past the size, in the frame that was judged.
bool is_cropped(const Measurement &found, Evidence &evidence);

/// Whether a measured offset has no plain break to go by, as between the bars of two frames.
bool is_faint(const Measurement &found, Evidence &evidence);

/// Which of the things in `used` were told, and are therefore worth doubting.
struct Told {
    bool tiling;
    bool padding; ///< Then a picture that goes on past the size is taken for a crop.
};

/// `used` is a survey's winner, or what examine() made of a layout.
std::optional<Measurement> second_opinion(const Measurement &used, Told told, Evidence &evidence);

} // namespace detile::detect
