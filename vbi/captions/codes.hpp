// SPDX-License-Identifier: BSD-2-Clause
// The byte pairs of CEA-608, and its character sets.
#pragma once

#include <cstdint>
#include <optional>

namespace detile::vbi {

enum class CaptionCommand : uint8_t {
    resume_loading = 0x20,
    backspace = 0x21,
    delete_to_end_of_row = 0x24,
    roll_up_2 = 0x25,
    roll_up_3 = 0x26,
    roll_up_4 = 0x27,
    flash_on = 0x28,
    resume_direct = 0x29,
    text_restart = 0x2A,
    resume_text = 0x2B,
    erase_displayed = 0x2C,
    carriage_return = 0x2D,
    erase_hidden = 0x2E,
    end_of_caption = 0x2F,
};

constexpr bool sets_mode(CaptionCommand command)
{
    return command == CaptionCommand::resume_loading || command == CaptionCommand::resume_direct ||
           (command >= CaptionCommand::roll_up_2 && command <= CaptionCommand::roll_up_4);
}

/// Two bytes without their parity bits.
struct CaptionPair {
    uint8_t first = 0;
    uint8_t second = 0;

    bool operator==(const CaptionPair &) const = default;
    bool is_control() const { return first >= 0x10 && first < 0x20; }

    bool is_text() const { return first >= 0x20 || (first == 0 && second >= 0x20); }
    bool ends_xds() const { return first == 0x0F; }

    /// Starts or continues an XDS packet, of a type that is defined.
    bool opens_xds() const
    {
        const int type = second & 0x3F; // Bit 6 marks local and out-of-band types.
        return first != 0 && first < 0x0F && second != 0 && type <= (second < 0x40 ? 0x18 : 4);
    }

    /// No encoder sends any other, but they are a quarter of the noise that has good parity.
    bool is_defined() const
    {
        if (ends_xds() || opens_xds())
            return true;
        return second >= 0x20 ? first == 0 || first >= 0x10
                              : second == 0 && (first == 0 || is_text());
    }

    /// With the bits that tell channel and field taken out.
    CaptionPair as_cc1() const
    {
        const auto code = static_cast<uint8_t>(first & ~0x08);
        return {code == 0x15 && second < 0x30 ? uint8_t{0x14} : code, second};
    }

    /// For a pair as CC1 sends it.
    std::optional<CaptionCommand> command() const
    {
        if (first != 0x14 || (second & 0xF0) != 0x20)
            return std::nullopt;
        return CaptionCommand{second};
    }
};

char32_t basic_character(uint8_t code);        ///< 20 to 7F
char32_t special_character(uint8_t second);    ///< After 11: 30 to 3F
char32_t extended_character(CaptionPair pair); ///< After 12 or 13: 20 to 3F

} // namespace detile::vbi
