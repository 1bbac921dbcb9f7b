// SPDX-License-Identifier: BSD-2-Clause
// 8-bit tiles narrower than a vector register: a load takes several rows, which are transposed.
#pragma once

#include "asm/wide.hpp"

namespace detile {

/// 4x4 tiles, one after another: tile_step is 16 and row_step 4.
using Tile4 = ByteTile<4, 4>;
/// row_step is 8.
using Tile8 = ByteTile<8, 2>;

} // namespace detile
