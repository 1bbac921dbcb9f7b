// SPDX-License-Identifier: BSD-2-Clause
// What one frame has on its two caption lines.
#pragma once

#include "vbi/captions/codes.hpp"
#include "vbi/lines/health.hpp"

#include <array>

namespace detile::vbi {

struct CaptionLine {
    enum class Kind : uint8_t {
        absent, ///< Some slicers drop a pair with bad parity.
        blank,  ///< Nothing, for a reason that is known: a lost packet, or a slicer's zeros.
        noise,
        pair,
    };

    Kind kind = Kind::absent;
    std::array<uint8_t, 2> bytes{}; ///< With their parity bits.
    bool is_expected = false;       ///< Its field's signal is steady.

    static constexpr CaptionLine blank() { return {Kind::blank}; }

    bool is_present() const { return kind == Kind::pair; }
    bool is_intact() const
    {
        return is_present() && has_odd_parity(bytes[0]) && has_odd_parity(bytes[1]);
    }
    bool is_padding() const { return is_intact() && pair() == CaptionPair{}; }
    bool has_data() const { return is_present() && pair() != CaptionPair{}; }

    CaptionPair pair() const
    {
        return {static_cast<uint8_t>(bytes[0] & 0x7F), static_cast<uint8_t>(bytes[1] & 0x7F)};
    }
};

struct CaptionFrame {
    Ticks time = 0;
    std::array<CaptionLine, 2> fields;
    Wear wear = Wear::none; ///< Of the worse field.
};

} // namespace detile::vbi
