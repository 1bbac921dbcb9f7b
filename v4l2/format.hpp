// SPDX-License-Identifier: BSD-2-Clause
// From a V4L2 format to a layout.
#pragma once

#include "base/error.hpp"
#include "tiling/layout/table.hpp"

#include <detile/layout.h>

#include <linux/videodev2.h>

#include <vector>

namespace detile::v4l2 {

/// Such as "HM12". What cannot be printed becomes a dot.
std::string fourcc_text(uint32_t fourcc);

/// Null for a format outside the table.
const Tiling *tiling_for(uint32_t fourcc);

/// A format of either kind, as a multi-planar one.
v4l2_pix_format_mplane pixels_of(const v4l2_format &format);

/// Where one plane of a driver's buffer goes in a frame.
struct PlanePlace {
    int64_t offset;
    int64_t room;   ///< The bytes that the frame has for it.
    int64_t needed; ///< A plane with fewer bytes lacks part of the picture.
    /// If not zero, the plane's rows are `from_stride` apart, and the frame's `to_stride`.
    int64_t from_stride = 0;
    int64_t to_stride = 0;
};

struct FrameFormat {
    DetileLayout layout;
    std::vector<PlanePlace> planes;
};

/// The geometry fields that are set in `given` overrule the driver's.
FrameFormat frame_format(const v4l2_format &format, const DetileLayout &given, const Log &log);

} // namespace detile::v4l2
