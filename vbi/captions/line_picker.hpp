// SPDX-License-Identifier: BSD-2-Clause
// Picks the line with each field's captions out of all those that the card has sliced as such.
#pragma once

#include "vbi/captions/frame.hpp"
#include "vbi/stream/payload.hpp"

namespace detile::vbi {

/// That is line 21, but the card slices from line 10 on, where there may be other data or noise.
/// Another line stands in only if it has sent more commands than line 21 has sent commands and
/// padding, and has never been far behind. Line 22 of a 625-line frame qualifies in the same way.
class LinePicker {
public:
    std::array<CaptionLine, 2> pick(const Payload &payload);

private:
    std::array<std::array<int64_t, last_line + 1>, 2> counts_{}; ///< By field and line.
};

} // namespace detile::vbi
