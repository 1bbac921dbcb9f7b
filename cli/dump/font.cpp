// SPDX-License-Identifier: BSD-2-Clause
#include "cli/dump/font.hpp"

#include <algorithm>

namespace detile::cli {
namespace {

constexpr int columns = 5;
constexpr int rows = 9; ///< The last two are below the base line.
constexpr int scale = 2;
static_assert(scale * columns < letter_width && scale * rows < line_height);

struct Glyph {
    char character;
    uint8_t dots[rows]; ///< From the top; 16 is the left column.
};

// clang-format off
constexpr Glyph glyphs[] = {
    {'0', {14, 17, 19, 21, 25, 17, 14}},
    {'1', { 4, 12, 20,  4,  4,  4, 31}},
    {'2', {14, 17,  1,  6,  8, 16, 31}},
    {'3', {30,  1,  1, 14,  1,  1, 30}},
    {'4', {18, 18, 18, 31,  2,  2,  2}},
    {'5', {31, 16, 16, 30,  1,  1, 30}},
    {'6', {14, 16, 16, 30, 17, 17, 14}},
    {'7', {31,  1,  2,  2,  4,  4,  4}},
    {'8', {14, 17, 17, 14, 17, 17, 14}},
    {'9', {14, 17, 17, 15,  1,  1, 14}},
    {'a', { 0,  0, 14,  1, 15, 17, 15}},
    {'b', {16, 16, 30, 17, 17, 17, 30}},
    {'c', { 0,  0, 15, 16, 16, 16, 15}},
    {'d', { 1,  1, 15, 17, 17, 17, 15}},
    {'e', { 0,  0, 14, 17, 31, 16, 15}},
    {'f', { 7,  8, 30,  8,  8,  8,  8}},
    {'g', { 0,  0, 15, 17, 17, 17, 15,  1, 14}},
    {'h', {16, 16, 30, 17, 17, 17, 17}},
    {'i', { 4,  0, 12,  4,  4,  4, 14}},
    {'j', { 2,  0,  6,  2,  2,  2,  2, 18, 12}},
    {'k', {16, 16, 18, 20, 28, 18, 17}},
    {'l', {24,  8,  8,  8,  8,  8,  7}},
    {'m', { 0,  0, 30, 21, 21, 21, 21}},
    {'n', { 0,  0, 30, 17, 17, 17, 17}},
    {'o', { 0,  0, 14, 17, 17, 17, 14}},
    {'p', { 0,  0, 30, 17, 17, 17, 30, 16, 16}},
    {'q', { 0,  0, 15, 17, 17, 17, 15,  1,  1}},
    {'r', { 0,  0, 23, 24, 16, 16, 16}},
    {'s', { 0,  0, 15, 16, 14,  1, 30}},
    {'t', { 8,  8, 30,  8,  8,  8,  7}},
    {'u', { 0,  0, 17, 17, 17, 17, 15}},
    {'v', { 0,  0, 17, 17, 10, 10,  4}},
    {'w', { 0,  0, 17, 21, 21, 21, 10}},
    {'x', { 0,  0, 17, 10,  4, 10, 17}},
    {'y', { 0,  0, 17, 17, 17, 17, 15,  1, 14}},
    {'z', { 0,  0, 31,  2,  4,  8, 31}},
    {'_', { 0,  0,  0,  0,  0,  0,  0, 31}},
};
// clang-format on

} // namespace

void draw_text(uint8_t *top_left, ptrdiff_t stride, std::string_view text, uint8_t level)
{
    for (const char character : text) {
        const Glyph *glyph = std::ranges::find(glyphs, character, &Glyph::character);
        for (int y = 0; y < scale * rows && glyph != std::end(glyphs); y++) {
            for (int x = 0; x < scale * columns; x++) {
                if (glyph->dots[y / scale] >> (columns - 1 - x / scale) & 1)
                    top_left[y * stride + x] = level;
            }
        }
        top_left += letter_width;
    }
}

} // namespace detile::cli
