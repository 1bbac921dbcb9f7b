// SPDX-License-Identifier: BSD-2-Clause
// Every kernel family's scalar side.
#pragma once

#include "asm/cells.hpp"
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

/// min(255, (v + 2) >> 2), in a form that vectorises to 16-bit lanes.
constexpr uint8_t narrow_sample(unsigned value)
{
    const auto limited = std::min<uint16_t>(static_cast<uint16_t>(value), 1021);
    return static_cast<uint8_t>(static_cast<uint16_t>(limited + 2) >> 2);
}

} // namespace detile
