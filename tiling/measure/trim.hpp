// SPDX-License-Identifier: BSD-2-Clause
// Finding the picture inside its buffer, where no size is given.
#pragma once

#include "tiling/measure/reading.hpp"
#include "tiling/measure/sizes.hpp"
#include "tiling/measure/window.hpp"

namespace detile::measure {

/// A codec pads a picture by up to this many lines, with what may look like more of it.
constexpr int codec_padding = 16;

struct Trim {
    Size size;
    /// There is a sign of padding that cannot be told from the picture, which may thus be smaller.
    bool is_uncertain = false;
    std::vector<Size> others; ///< At which the same buffer can be read.
};

/// `whole` takes all of its buffer for the picture. A frame of it starts at `origin`.
Trim trim(const Window &window, const Reading &whole, int64_t origin);

} // namespace detile::measure
