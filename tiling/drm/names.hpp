// SPDX-License-Identifier: BSD-2-Clause
// DRM's formats and modifiers. The numbers are the kernel's ABI. They are spelt out so that the
// library builds without libdrm; the tests use its header's names.
#pragma once

#include "tiling/layout/table.hpp"

#include <string>

namespace detile {

constexpr uint32_t fourcc(std::string_view text)
{
    return text[0] | text[1] << 8 | text[2] << 16 | text[3] << 24;
}

std::string drm_format_name(uint32_t format);

/// The DRM format whose samples a tiling holds.
uint32_t drm_format(const Tiling &tiling);

/// The linear layout of a DRM format, or null.
const Tiling *linear_tiling(uint32_t format);

struct Modifier {
    uint64_t value;

    /// One that stands for a layout's tiling. Where DRM has none, it is the library's own.
    static Modifier of(const DetileLayout &layout);

    bool is_linear() const { return value == 0; }
    bool is_invalid() const { return value == 0x00ffffffffffffff; }
    /// The bytes across a SAND column, or zero for other modifiers.
    int sand_width() const;
    int64_t sand_height() const { return static_cast<int64_t>(value >> 8 & 0xffffffffffff); }
    /// The row of the table whose tiles it names for a format, or null.
    const Tiling *tiling(uint32_t format) const;
    /// The name of a compression scheme, or null.
    const char *compression() const;
    std::string name() const;
};

} // namespace detile
