// SPDX-License-Identifier: BSD-2-Clause
// Time, file positions and bytes.
#pragma once

#include <detile/vbi.h>

#include <bit>
#include <cstdint>
#include <span>

namespace detile::vbi {

using Ticks = int64_t;
using Position = int64_t;
using Bytes = std::span<const uint8_t>;

inline constexpr Ticks one_second = DETILE_VBI_TICKS_PER_SECOND;
inline constexpr Ticks ntsc_frame = 3003;
inline constexpr Ticks pal_frame = 3600;

inline constexpr int mpeg_stamp_bits = 33;
inline constexpr int vbi_stamp_bits = 32;
inline constexpr Ticks stamp_mask = (Ticks{1} << mpeg_stamp_bits) - 1;

/// `to - from` on a clock that wraps, by the shorter way round.
constexpr Ticks wrapped_distance(Ticks from, Ticks to, int bits)
{
    const uint64_t difference = static_cast<uint64_t>(to) - static_cast<uint64_t>(from);
    return static_cast<Ticks>(difference << (64 - bits)) >> (64 - bits);
}

/// The steps that the ffmpeg command takes for a new clock. It keeps shorter ones as gaps, and so
/// must we, or subtitles extracted alone would not fit the video that it converts.
constexpr bool is_jump(Ticks step)
{
    return step < -one_second / 10 || step > 10 * one_second;
}

/// Caption and teletext characters have seven bits and odd parity.
constexpr bool has_odd_parity(uint8_t byte)
{
    return std::popcount(byte) % 2 == 1;
}

constexpr uint8_t with_odd_parity(uint8_t value)
{
    return has_odd_parity(value) ? value : value ^ 0x80;
}

} // namespace detile::vbi
