// SPDX-License-Identifier: BSD-2-Clause
// Whether the bytes that a layout takes for chroma are chroma.
#pragma once

#include "tiling/measure/search/raster.hpp"

namespace detile::measure::search {

enum class ChromaKind {
    gray, ///< No colour, with or without grain.
    colour,
    filler, ///< Zeros or noise.
    luma,   ///< Cb and Cr are one signal, as neighbouring samples of luma are.
    combed, ///< Luma at half its stride, or fields that have moved far apart.
};

/// Of rows [first, end), which may lie below the picture.
ChromaKind chroma_kind(const Planes &planes, int first, int end);

inline ChromaKind chroma_kind(const Planes &planes)
{
    return chroma_kind(planes, 0, planes.cb().lines(Axis::rows));
}

inline bool is_chroma(ChromaKind kind)
{
    return kind == ChromaKind::gray || kind == ChromaKind::colour;
}

} // namespace detile::measure::search
