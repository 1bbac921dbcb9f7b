// SPDX-License-Identifier: BSD-2-Clause
// Where in a dump there is something to measure, whatever its layout.
#pragma once

#include "tiling/measure/window.hpp"

namespace detile::measure {

/// The unit in which a dump is scanned: a page, and more than any tile.
constexpr int64_t block_bytes = 4096;

/// Whether bytes could be part of a picture in some layout, and are not black, gray, zero or noise.
bool shows_picture(Bytes block);

/// The same test on a few dozen bytes, which can only tell that they are probably not noise.
bool is_smooth(Bytes bytes);

struct Scan {
    std::optional<int64_t> picture; ///< The first block that shows one.
    bool is_noise = false;          ///< Without one: most blocks were noise, and not flat.
};

/// Looks from `from` on. Black frames on a pipe are worth waiting out, but it gives up there after
/// `patience` bytes of nothing but noise.
Scan find_picture(Evidence &evidence, int64_t from, int64_t patience);

} // namespace detile::measure
