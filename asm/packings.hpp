// SPDX-License-Identifier: BSD-2-Clause
// Every kernel family's scalar side.
#pragma once

#include "asm/mt2110.hpp"
#include "asm/narrow.hpp"
#include "asm/p010.hpp"
#include "asm/packed10.hpp"
#include "asm/sand30.hpp"
#include "asm/wide.hpp"

#include <algorithm>

namespace detile {

#define DETILE_SHAPE(name, Class) Class::shape,
inline constexpr Shape shapes[] = {DETILE_PACKINGS(DETILE_SHAPE)};
#undef DETILE_SHAPE

constexpr const Shape &shape_of(Packing packing)
{
    return shapes[static_cast<int>(packing)];
}

constexpr uint8_t narrow_sample(unsigned value)
{
    return static_cast<uint8_t>(std::min(255U, (value + 2) >> 2));
}

} // namespace detile
