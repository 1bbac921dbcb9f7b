// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/teletext/page.hpp"

#include <algorithm>

namespace detile::vbi {
namespace {

constexpr uint8_t start_box = with_odd_parity(0x0B);
constexpr uint8_t end_box = with_odd_parity(0x0A);

bool is_visible(uint8_t byte)
{
    return has_odd_parity(byte) && (byte & 0x7F) > ' ';
}

/// Whether the byte at `column` and the next are `code`, of which one is damaged, or both.
bool is_damaged_pair(const TeletextRow &row, size_t column, uint8_t code)
{
    const uint8_t one = row[column];
    const uint8_t other = row[column + 1];
    const bool whole_pair_follows = column + 2 < row.size() && row[column + 2] == code;
    return (one == code && !has_odd_parity(other)) ||
           (!has_odd_parity(one) && other == code && !whole_pair_follows) ||
           (std::popcount<uint8_t>(one ^ code) == 1 && std::popcount<uint8_t>(other ^ code) == 1);
}

/// A box opens and closes only at two codes in a row. The loss of one would hide all the text, or
/// show what lies beyond it.
TeletextRow with_boxes_mended(TeletextRow row)
{
    uint8_t code = start_box;
    for (size_t i = 0; i + 1 < row.size(); i++) {
        if (is_damaged_pair(row, i, code))
            row[i] = row[i + 1] = code;
        if (row[i] == code && row[i + 1] == code)
            code = code == start_box ? end_box : start_box;
    }
    return row;
}

bool opens_box(const TeletextRow &row)
{
    return std::search_n(row.begin(), row.end(), 2, start_box) != row.end();
}

} // namespace

int box_codes(const TeletextRow &row)
{
    return opens_box(row) ? 2 : opens_box(with_boxes_mended(row)) ? 1 : 0;
}

Bytes characters(const TeletextRow &row)
{
    const auto *begin = std::find(row.begin(), row.end(), start_box);
    const auto *end = row.end();
    if (begin == end) {
        begin = row.begin();
    } else {
        const auto *last_start = std::find(row.rbegin(), row.rend(), start_box).base();
        end = std::find(last_start, end, end_box);
    }
    begin = std::find_if(begin, end, is_visible);
    while (end != begin && !is_visible(end[-1]))
        --end;
    return {begin, end};
}

bool agree(Bytes one, Bytes other)
{
    return std::equal(one.begin(), one.end(), other.begin(), other.end(), [](uint8_t a, uint8_t b) {
        return a == b || !has_odd_parity(a) || !has_odd_parity(b);
    });
}

std::optional<uint8_t> continuation(const TeletextRow &row, const TeletextRow &longer,
                                    bool right_to_left)
{
    const Bytes old = characters(row);
    const Bytes now = characters(longer);
    if (now.size() <= old.size() ||
        !agree(old, right_to_left ? now.last(old.size()) : now.first(old.size())))
        return std::nullopt;
    return now[right_to_left ? now.size() - old.size() - 1 : old.size()] & 0x7F;
}

TeletextRow without_errors(TeletextRow row)
{
    row = with_boxes_mended(row);
    for (uint8_t &byte : row)
        if (!has_odd_parity(byte))
            byte = with_odd_parity(' ');
    return row;
}

} // namespace detile::vbi
