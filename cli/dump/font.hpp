// SPDX-License-Identifier: BSD-2-Clause
// Lettering for the sheet, so that it needs no font on the system.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace detile::cli {

/// The pixels from one character to the next, and from one line to the next.
constexpr int letter_width = 12;
constexpr int line_height = 22;

/// Sets the lit pixels of one line of text to `level`. It has lower-case letters, digits and the
/// underscore; anything else is a space.
void draw_text(uint8_t *top_left, ptrdiff_t stride, std::string_view text, uint8_t level);

} // namespace detile::cli
