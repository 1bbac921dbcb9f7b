// SPDX-License-Identifier: BSD-2-Clause
// Writing the layouts that have no tiles: the linear ones, and M420.
#pragma once

#include "tiling/convert/block_writer.hpp"

namespace detile {

/// Writes a slice's rows with their padding, and with the bottom slice the rows below the picture.
void write_rows(uint8_t *buffer, const DetileLayout &layout, const std::array<LinearPlane, 2> &from,
                Rows slice, WriteMethod method);

} // namespace detile
