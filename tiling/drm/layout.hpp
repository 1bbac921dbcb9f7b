// SPDX-License-Identifier: BSD-2-Clause
// What a DRM descriptor says about where its planes lie.
#pragma once

#include "tiling/convert/untile.hpp"

#include <detile/drm.h>

#include <vector>

namespace detile {

struct DrmPlane {
    int object;
    Plane plane;
};

/// Luma and chroma; or the three planes of a planar format. The objects' sizes must be
/// the real ones: every plane that this returns lies within its object.
std::vector<DrmPlane> drm_planes(const DetileDrmFrame &frame);

/// What to untile, given those planes with their objects' bytes.
SourceFrame drm_source(uint32_t format, std::span<const SourcePlane> planes);

/// Refuses counts that would index outside the descriptor.
void check_drm_counts(const DetileDrmFrame &frame);

} // namespace detile
