// SPDX-License-Identifier: BSD-2-Clause
// Telling layouts apart by the pictures that they make.
#pragma once

#include "tiling/evidence.hpp"
#include "tiling/geometry.hpp"

namespace detile {

struct Verdict {
    enum class Kind {
        found,  ///< The first of `ranking` is right, or gives the same pictures as the right one.
        flat,   ///< Every frame looked at is black or flat: later ones might tell.
        unsure, ///< Noise, a tie, or none of the candidates makes a picture.
        linear, ///< The data is not tiled at all; `note` names its format.
    } kind;
    std::vector<size_t> ranking; ///< Indexes of the candidates worth naming, the best first.
    std::string note;
};

/// Judges candidates of one picture size. `named` says that the user vouches for the tiling, so
/// that only its geometry is in question.
Verdict judge(std::span<const Candidate> candidates, Evidence &evidence, bool named);

} // namespace detile
