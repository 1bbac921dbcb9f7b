// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/first_picture.hpp"

#include "base/bytes.hpp"

#include <cstdlib>

namespace detile::measure {
namespace {

/// In every packing, and in RGB, a byte and the one this far on hold the same bits of two nearby
/// samples.
constexpr size_t lags[] = {3, 4, 5, 8};
/// Steps of this size join one pair of random bytes in twenty, and one in four of gravel's.
constexpr int small_step = 6;
/// Of packed 10-bit samples, only one byte in five has all top bits.
constexpr double least_share = 0.14;
/// A file is scanned in steps of this part of the way so far, so that any size takes few reads.
constexpr int64_t step_divisor = 64;
/// No row of tiles in a picture worth measuring is much smaller.
constexpr int64_t least_step = 2 * block_bytes;

/// Ten bits at the bottom of 16-bit words have no byte with a sample's top bits.
bool has_low_words(Bytes bytes)
{
    size_t words = 0;
    for (size_t i = 1; i < bytes.size(); i++)
        words +=
            bytes[i] < 4 && bytes[i - 1] >= 4 && (bytes[i - 1] & (bytes[i - 1] - 1)) != 0 ? 1 : 0;
    // Half of the bytes in such data, and a fifth or so in other packings of dark colours.
    return 3 * words > bytes.size();
}

bool has_alike(Bytes bytes, int least)
{
    return has_low_words(bytes) || std::ranges::any_of(lags, [&](size_t lag) {
               int alike = 0;
               for (size_t i = lag; i < bytes.size(); i++) {
                   // Black and gray are powers of two at any depth, and so is each byte that packs
                   // them.
                   const bool has_two_bits = (bytes[i] & (bytes[i] - 1)) != 0;
                   const bool is_near = std::abs(bytes[i] - bytes[i - lag]) <= small_step;
                   alike += has_two_bits && is_near ? 1 : 0;
               }
               return alike > least;
           });
}

/// Every packing repeats a flat colour after 80 bytes.
bool is_mostly_noise(Bytes block)
{
    constexpr size_t period = 80;
    size_t repeats = 0;
    for (size_t i = period; i < block.size(); i++)
        repeats += block[i] == block[i - period] ? 1 : 0;
    return 4 * repeats < block.size();
}

} // namespace

bool shows_picture(Bytes block)
{
    return has_alike(block, static_cast<int>(least_share * block_bytes));
}

bool is_smooth(Bytes bytes)
{
    return has_alike(bytes, static_cast<int>(least_share * static_cast<double>(bytes.size())));
}

Scan find_picture(Evidence &evidence, int64_t from, int64_t patience)
{
    const auto step_at = [&](int64_t at) {
        return evidence.has_random_access() ? std::max(least_step, (at - from) / step_divisor)
                                            : least_step;
    };
    int noise_over_flat = 0;
    int64_t last_flat = from;
    for (int64_t at = from;; at += step_at(at)) {
        const Bytes block = evidence.read(at, block_bytes);
        if (block.empty() || (!evidence.has_random_access() && at - last_flat > patience))
            return {std::nullopt, noise_over_flat > 0};
        if (shows_picture(block)) {
            // The last steps may have passed the picture's start, or landed in its padding.
            int64_t dull = std::max(from, at - 16 * step_at(at));
            const int64_t fine = std::max(block_bytes, (at - dull) / 1024);
            while (dull < at && !shows_picture(evidence.read(dull, block_bytes)))
                dull += fine;
            return {std::min(dull, at)};
        }
        const bool is_noise = is_mostly_noise(block);
        noise_over_flat += is_noise ? 1 : -1;
        last_flat = is_noise ? last_flat : at;
    }
}

} // namespace detile::measure
