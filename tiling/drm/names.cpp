// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/drm/names.hpp"

#include "base/text.hpp"

#include <cinttypes>
#include <cstdio>

namespace detile {
namespace {

enum class Vendor {
    intel = 0x01,
    nvidia = 0x03,
    qualcomm = 0x05,
    broadcom = 0x07,
    arm = 0x08,
    amlogic = 0x0a,
    mediatek = 0x0b
};

constexpr uint64_t sand128 = 0x0700000000000004;
/// With the number of a row of the table added. No vendor has these.
constexpr uint64_t own_modifiers = 0x00de711e00000000;

Vendor vendor_of(uint64_t value)
{
    return static_cast<Vendor>(value >> 56);
}

/// Rockchip's FFmpeg took the vendor's number that the kernel gave to MediaTek.
bool is_rockchips(uint64_t value)
{
    return value >> 52 == 0x0b1;
}

bool is_block_linear(uint64_t value)
{
    return vendor_of(value) == Vendor::nvidia && value & 0x10;
}

} // namespace

std::string drm_format_name(uint32_t format)
{
    std::string name;
    for (int shift = 0; shift < 32; shift += 8) {
        const auto c = static_cast<char>(format >> shift & 0x7f);
        name += c >= ' ' && c <= '~' ? c : '?';
    }
    return name.substr(0, name.find_last_not_of(' ') + 1);
}

uint32_t drm_format(const Tiling &tiling)
{
    if (tiling.is_linear())
        return fourcc(tiling.fourcc); // Theirs are DRM's as well as V4L2's.
    if (tiling.depth == 8)
        return fourcc("NV12");
    if (tiling.packing == Packing::sand30)
        return fourcc("P030");
    return fourcc(tiling.shape().has_words() ? "P010" : "NV15");
}

const Tiling *linear_tiling(uint32_t format)
{
    // Rockchip's libdrm had this name for NV15 first, and FFmpeg's own rkmpp decoder gives it.
    if (format == fourcc("NA12"))
        format = fourcc("NV15");
    for (const Tiling &tiling : tilings()) {
        if (tiling.is_linear() && drm_format(tiling) == format)
            return &tiling;
    }
    return nullptr;
}

Modifier Modifier::of(const DetileLayout &layout)
{
    const Tiling &tiling = tiling_of(layout);
    if (tiling.has_columns()) {
        const bool is_shared = tiling.arrangement == Arrangement::shared_columns;
        return {sand128 | static_cast<uint64_t>(is_shared ? layout.column_height : 0) << 8};
    }
    if (tiling.drm_modifier != 0 || tiling.is_linear())
        return {tiling.drm_modifier};
    return {own_modifiers + static_cast<uint64_t>(&tiling - all_rows().data())};
}

int Modifier::sand_width() const
{
    const auto kind = static_cast<int>(value & 0xff);
    return vendor_of(value) == Vendor::broadcom && kind >= 2 && kind <= 5 ? 8 << kind : 0;
}

const Tiling *Modifier::tiling(uint32_t format) const
{
    // NVIDIA's page kinds 0 and 0xfe both mean plain, uncompressed memory.
    constexpr uint64_t generic_kind = 0xfe << 12;
    const bool is_generic = is_block_linear(value) && (value & 0xff << 12) == generic_kind;
    for (const Tiling &row : all_rows()) {
        if (!row.has_plain_rows() && !row.has_columns() && drm_format(row) == format &&
            of(row.request()).value == value - (is_generic ? generic_kind : 0))
            return &row;
    }
    return nullptr;
}

const char *Modifier::compression() const
{
    const Vendor vendor = vendor_of(value);
    // Of Intel's modifiers up to 17, all but X (1), Y (2), Yf (3) and Tile 4 (9).
    if (const uint64_t kind = value << 8 >> 8;
        vendor == Vendor::intel && kind >= 4 && kind <= 17 && kind != 9)
        return "CCS";
    if (is_block_linear(value) && (value >> 23 & 7) != 0)
        return "NVIDIA's lossless scheme";
    if (vendor == Vendor::arm && (value >> 52 & 0xf) != 1)
        return (value >> 52 & 0xf) == 0 ? "AFBC" : "AFRC";
    if (vendor == Vendor::qualcomm && (value & 0xff) == 1)
        return "UBWC";
    if (is_rockchips(value))
        return "RFBC";
    if (vendor == Vendor::mediatek && (value >> 8 & 0xff) != 0)
        return "MT21C";
    return vendor == Vendor::amlogic ? "Amlogic FBC" : nullptr;
}

std::string Modifier::name() const
{
    static constexpr const char *vendors[] = {"no vendor", "Intel",     "AMD",     "NVIDIA",
                                              "Samsung",   "Qualcomm",  "Vivante", "Broadcom",
                                              "Arm",       "Allwinner", "Amlogic", "MediaTek"};
    char hex[19];
    std::snprintf(hex, sizeof hex, "0x%016" PRIx64, value);
    const char *owner = value >> 56 < std::size(vendors) ? vendors[value >> 56] : "unknown vendor";
    if (is_invalid() || is_rockchips(value))
        owner = is_invalid() ? "DRM_FORMAT_MOD_INVALID" : "Rockchip";
    return concat(hex, " (", owner, ')');
}

} // namespace detile
