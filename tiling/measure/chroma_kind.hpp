// SPDX-License-Identifier: BSD-2-Clause
// Whether the bytes that a reading takes for chroma are chroma.
#pragma once

#include "tiling/measure/reading.hpp"
#include "tiling/measure/window.hpp"

namespace detile::measure {

enum class ChromaKind {
    chroma,
    filler, ///< Zeros or noise.
    luma,   ///< Cb and Cr are one signal, as neighbouring samples of luma are.
};

/// In the frame that starts at `origin`.
ChromaKind chroma_kind(const Window &window, const Reading &reading, int64_t origin);

} // namespace detile::measure
