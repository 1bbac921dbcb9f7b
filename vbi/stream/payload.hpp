// SPDX-License-Identifier: BSD-2-Clause
// The payload of one frame's VBI packet:
//     "itv0", two 32-bit mask words, one line per bit that is set    or    "ITV0", 36 lines
// Mask bit b is line b % 18 + 6 of field b / 18. A line is a type byte and 42 bytes of data.
#pragma once

#include "vbi/units.hpp"

#include <vector>

namespace detile::vbi {

inline constexpr size_t line_data_size = 42;
inline constexpr size_t max_payload_size = 1552;
inline constexpr int first_line = 6;
inline constexpr int last_line = 23;

using LineData = std::span<const uint8_t, line_data_size>;

enum class LineType : uint8_t { teletext = 1, caption = 4, wss = 5, vps = 7 };

struct Line {
    LineType type; ///< May be none of the named ones.
    int field;     ///< 0 or 1
    int number;    ///< From `first_line` to `last_line`
    LineData data; ///< Points into the payload.
};

struct Payload {
    std::vector<Line> lines;
    bool damaged = false;
};

bool is_payload(Bytes bytes);

class PayloadParser {
public:
    /// Gives the whole lines that both the mask and the length allow. The result lasts until the
    /// next call.
    const Payload &parse(Bytes bytes);

private:
    uint64_t read_mask(Bytes words, Bytes lines);

    Payload payload_;
    bool big_endian_ = false; ///< What the last packet that could tell said.
};

} // namespace detile::vbi
