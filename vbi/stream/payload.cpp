// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/stream/payload.hpp"

#include <algorithm>
#include <cstring>

namespace detile::vbi {
namespace {

constexpr size_t magic_size = 4;
constexpr size_t mask_size = 8;
constexpr size_t line_size = 1 + line_data_size;
constexpr size_t max_padding = 3;
constexpr int lines_per_field = last_line - first_line + 1;
constexpr uint64_t all_lines = (uint64_t{1} << 2 * lines_per_field) - 1;

uint64_t load_mask(Bytes words, bool big_endian)
{
    uint64_t mask = 0;
    for (size_t i = 0; i < mask_size; i++)
        mask |= uint64_t{words[big_endian ? i ^ 3 : i]} << 8 * i;
    return mask;
}

/// Calls `visit` for each whole line that the mask has a place for.
template <typename Visit>
void for_each_line(uint64_t mask, Bytes lines, Visit visit)
{
    for (; mask != 0 && lines.size() >= line_size; mask &= mask - 1) {
        const int bit = std::countr_zero(mask);
        visit(Line{static_cast<LineType>(lines[0] & 0x0F), bit / lines_per_field,
                   bit % lines_per_field + first_line, lines.subspan<1, line_data_size>()});
        lines = lines.subspan(line_size);
    }
}

bool is_on_usual_line(const Line &line)
{
    switch (line.type) {
    case LineType::caption:
        return line.number == 21;
    case LineType::wss:
        return line.field == 0 && line.number == 23;
    case LineType::vps:
        return line.field == 0 && line.number == 16;
    default:
        return true;
    }
}

bool all_on_usual_lines(uint64_t mask, Bytes lines)
{
    bool usual = true;
    for_each_line(mask, lines, [&](const Line &line) { usual = usual && is_on_usual_line(line); });
    return usual;
}

} // namespace

bool is_payload(Bytes bytes)
{
    return bytes.size() >= magic_size && (std::memcmp(bytes.data(), "itv0", magic_size) == 0 ||
                                          std::memcmp(bytes.data(), "ITV0", magic_size) == 0);
}

// Old drivers on big-endian hosts wrote the words in their own order. A swap keeps the number of
// bits, so with an empty second word the length cannot tell, and yet CC1 would land in the second
// field. There the lines on which the services are broadcast decide.
uint64_t PayloadParser::read_mask(Bytes words, Bytes lines)
{
    const uint64_t little = load_mask(words, false);
    const uint64_t big = load_mask(words, true);
    if ((little <= all_lines) != (big <= all_lines)) {
        big_endian_ = big <= all_lines;
    } else if (little <= all_lines) {
        const bool big_fits = all_on_usual_lines(big, lines);
        if (big_fits != all_on_usual_lines(little, lines))
            big_endian_ = big_fits;
    }
    return big_endian_ ? big : little;
}

const Payload &PayloadParser::parse(Bytes bytes)
{
    payload_.lines.clear();
    payload_.damaged = true;
    if (!is_payload(bytes))
        return payload_;

    uint64_t mask = all_lines;
    Bytes lines = bytes.subspan(magic_size);
    if (bytes[0] == 'i') {
        if (lines.size() < mask_size)
            return payload_;
        mask = read_mask(lines.first(mask_size), lines.subspan(mask_size));
        lines = lines.subspan(mask_size);
    }

    // The driver sends one line of junk after an empty mask.
    const size_t needed = std::popcount(mask) * line_size;
    payload_.damaged = mask > all_lines || lines.size() < needed ||
                       lines.size() > std::max(needed, line_size) + max_padding;
    for_each_line(mask & all_lines, lines,
                  [&](const Line &line) { payload_.lines.push_back(line); });
    return payload_;
}

} // namespace detile::vbi
