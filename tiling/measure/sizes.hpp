// SPDX-License-Identifier: BSD-2-Clause
// The picture sizes that are preferred where the data allows several.
#pragma once

#include <span>

namespace detile::detect {

struct Size {
    int width = 0;
    int height = 0;

    bool operator==(const Size &) const = default;
};

std::span<const Size> common_sizes();

} // namespace detile::detect
