// SPDX-License-Identifier: BSD-2-Clause
// The picture's size, where none is given or the given one is too small.
#pragma once

#include "tiling/measure/raster.hpp"
#include "tiling/measure/sizes.hpp"

namespace detile::detect {

/// Sizes, smallest first, of which one at least lies within the picture and covers a third of it:
/// enough to find chroma with. `layout` is what with_pitch() makes of a request without a size.
std::vector<Size> trial_sizes(Window &window, const DetileLayout &layout, int64_t origin);

struct MeasuredSize {
    Size size;
    Size buffer;
    /// Nothing sets picture and padding apart, and the size is no common one.
    bool is_buffers = false;
    std::vector<Size> others; ///< At which the same buffer can be read.
};

/// Grows a trial size to the picture's edges. `layout` is complete but for its frame_bytes.
MeasuredSize measure_size(Window &window, const DetileLayout &layout, int64_t origin);

/// Where frames or plain rows run straight on, a wrong size leaves no plane out of place. It shows
/// only as a line across the picture, where one true frame or row ends and the next begins.
bool is_torn(const Window &window, const DetileLayout &layout, int64_t origin);

/// Whether the picture goes on past the size of a complete layout, further than a codec pads.
bool goes_on(Window &window, const DetileLayout &layout, int64_t origin);

} // namespace detile::detect
