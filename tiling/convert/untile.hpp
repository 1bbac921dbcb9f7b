// SPDX-License-Identifier: BSD-2-Clause
// Untiling a slice: the order of its planes, and how they are written.
#pragma once

#include "asm/kernels.hpp"
#include "tiling/convert/picture.hpp"
#include "tiling/convert/plane.hpp"

#include <optional>
#include <span>

namespace detile {

/// A plane, and the buffer that the caller has checked to hold it.
struct SourcePlane {
    Plane plane;
    std::span<const uint8_t> buffer;
};

struct SourceFrame {
    SourcePlane luma;
    SourcePlane chroma; ///< Pairs, or the first of two planes.
    std::optional<SourcePlane> second_chroma;
    bool cr_first = false;
};

void untile_plane(const LinearPlane &to, const SourcePlane &from, Rows rows, KernelPair kernel);

/// The slice that `options` selects, of luma and chroma.
void untile_frame(const std::array<LinearPlane, 2> &to, const SourceFrame &from,
                  const DetileOptions &options);

} // namespace detile
