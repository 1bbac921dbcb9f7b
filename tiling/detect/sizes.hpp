// SPDX-License-Identifier: BSD-2-Clause
// The picture sizes to try when the user knows none.
#pragma once

#include <span>

namespace detile::detect {

struct Size {
    int width;
    int height;
};

/// Where the data fits two sizes, the earlier one is named.
std::span<const Size> common_sizes();

} // namespace detile::detect
