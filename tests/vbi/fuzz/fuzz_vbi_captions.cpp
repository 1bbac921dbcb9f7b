// SPDX-License-Identifier: BSD-2-Clause
// The caption and XDS decoders. Each three bytes are flags and a pair.
#include "tests/vbi/fuzz/lines.hpp"

using namespace detile::vbi;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    CheckedLines lines;
    for (Bytes rest(data, size); rest.size() >= 3; rest = rest.subspan(3)) {
        // Parity is mostly made right, or little would get past its check.
        const bool as_given = (rest[0] & 0x0E) == 0x0E;
        const std::array<uint8_t, line_data_size> line{
            as_given ? rest[1] : with_odd_parity(rest[1]),
            as_given ? rest[2] : with_odd_parity(rest[2])};
        lines.decode({{{LineType::caption, rest[0] & 1, 21, line}}},
                     rest[0] >= 0xF0 ? 2 * one_second : ntsc_frame);
    }
    lines.finish();
    return 0;
}
