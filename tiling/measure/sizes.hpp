// SPDX-License-Identifier: BSD-2-Clause
// The picture sizes that are preferred where the data allows several.
#pragma once

#include <algorithm>
#include <span>

namespace detile::measure {

struct Size {
    int width = 0;
    int height = 0;

    bool operator==(const Size &) const = default;
};

/// In any data, some patch that is smaller than this passes for a picture.
constexpr int least_measured_side = 64;

std::span<const Size> common_sizes();

inline bool is_common(Size size)
{
    return std::ranges::count(common_sizes(), size) > 0;
}

} // namespace detile::measure
