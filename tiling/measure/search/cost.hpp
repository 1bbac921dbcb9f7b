// SPDX-License-Identifier: BSD-2-Clause
// How badly bytes join, sixteen at a time. The searches compare bytes of the same kind, such as
// those of a sample and of the one below it, so they need not know how samples are packed.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace detile::measure::search {

constexpr int segment_bytes = 16;
using Segment = uint8_t __attribute__((vector_size(segment_bytes)));

/// Costs are roughly the logarithm of a step, so that many small agreements outweigh a few edges
/// and the bytes that hold low bits. This much makes a bit.
constexpr float cost_of_bit = 5.5F;
constexpr uint8_t most_cost = 31;
/// The mean cost of a step between random bytes,
constexpr float cost_of_junk = 28.2F;
/// and more than that of any picture, over a few hundred bytes.
constexpr float most_picture_cost = 26.7F;

inline Segment segment_at(const uint8_t *bytes)
{
    Segment segment;
    std::memcpy(&segment, bytes, sizeof segment);
    return segment;
}

inline Segment lesser(Segment a, Segment b)
{
    return a < b ? a : b;
}

inline bool is_zero(Segment bytes)
{
    const auto halves = std::bit_cast<std::array<uint64_t, 2>>(bytes);
    return (halves[0] | halves[1]) == 0;
}

/// For each byte, up to `most_cost`.
inline Segment costs_of(const uint8_t *a, const uint8_t *b)
{
    const Segment one = segment_at(a);
    const Segment other = segment_at(b);
    const Segment step = (one < other ? other : one) - lesser(one, other);
    const auto upto = [&](uint8_t most) { return lesser(step, Segment{} + most); };
    return upto(1) + 2 * (upto(1) + upto(4)) + (upto(16) >> 1) + (upto(48) >> 2);
}

/// Of costs.
inline int sum_of(Segment costs)
{
    constexpr uint64_t ones = 0x0101010101010101;
    const auto halves = std::bit_cast<std::array<uint64_t, 2>>(costs);
    return static_cast<int>((halves[0] * ones >> 56) + (halves[1] * ones >> 56));
}

inline int cost_of(const uint8_t *a, const uint8_t *b)
{
    return sum_of(costs_of(a, b));
}

} // namespace detile::measure::search
