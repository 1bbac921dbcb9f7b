// SPDX-License-Identifier: BSD-2-Clause
// Eight samples in a line, and what can be told of one or two such segments.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>

namespace detile::measure::search {

/// Long enough for grain to average out, and no longer than the narrowest tile but one.
constexpr int segment_length = 8;
using Segment = std::array<uint8_t, segment_length>;

/// Every cost and score in this folder is in bits: roughly what it takes to code a sample from its
/// neighbour. The logarithm lets many small agreements outweigh a few edges.
using Bits = float;

/// By the weighted sum of steps that join_cost() makes.
using Costs = std::array<Bits, 3 * 255 * segment_length + 1>;
extern const Costs costs;

inline Bits cost_of_steps(int weighted)
{
    return costs[static_cast<size_t>(weighted)];
}

/// The sum of the differences between two segments.
inline int distance(const Segment &a, const Segment &b)
{
    int sum = 0;
    // Left as a loop, this becomes one instruction.
#pragma GCC unroll 1
    for (int i = 0; i < segment_length; i++)
        sum += std::abs(a[i] - b[i]);
    return sum;
}

inline int sum_of(const Segment &segment)
{
    constexpr uint64_t even_bytes = 0x00ff00ff00ff00ff;
    const auto all = std::bit_cast<uint64_t>(segment);
    return static_cast<int>(((all & even_bytes) + (all >> 8 & even_bytes)) * 0x0001000100010001 >>
                            48);
}

/// How badly two parallel segments join. A difference in level counts twice as much as one in
/// detail, because grain cancels in the first.
inline Bits join_cost(const Segment &a, const Segment &b)
{
    return cost_of_steps(distance(a, b) + 2 * std::abs(sum_of(a) - sum_of(b)));
}

/// The sum of the steps along a segment.
inline int steps_along(const Segment &segment)
{
    static_assert(std::endian::native == std::endian::little);
    const auto all = std::bit_cast<uint64_t>(segment);
    return distance(segment, std::bit_cast<Segment>(all << 8 | (all & 0xff)));
}

inline int mean_of(const Segment &segment)
{
    return (sum_of(segment) + segment_length / 2) / segment_length;
}

inline bool is_zero(const Segment &segment)
{
    return std::bit_cast<uint64_t>(segment) == 0;
}

/// Random bytes, or samples cut at the wrong bits.
inline bool is_noise(const Segment &segment)
{
    // Random bytes are 85 apart on average, and the samples of gravel or small print about 25.
    constexpr int least_mean_step = 42;
    // One or two sharp edges can make that mean; random bytes have no two alike in a row.
    constexpr int large_step = 16;
    constexpr int least_large_steps = 5;
    if (steps_along(segment) < least_mean_step * (segment_length - 1))
        return false;
    int large = 0;
    for (int i = 1; i < segment_length; i++)
        large += std::abs(segment[i] - segment[i - 1]) > large_step ? 1 : 0;
    return large >= least_large_steps;
}

/// Whether samples are far nearer to the next but one than to the next, as they are down a column
/// in which two fields have moved apart.
inline bool is_combed(const Segment &segment)
{
    const auto all = std::bit_cast<uint64_t>(segment);
    return 2 * distance(segment, std::bit_cast<Segment>(all << 16 | (all & 0xffff))) <
           steps_along(segment);
}

/// What padding is filled with when it does not repeat the picture's edge.
inline bool is_filler(const Segment &segment)
{
    return is_zero(segment) || is_noise(segment);
}

/// The chroma of gray.
constexpr int no_colour = 128;

} // namespace detile::measure::search
