// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/low_bits.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/raster.hpp"
#include "tiling/measure/tally.hpp"

#include <detile/convert.h>

namespace detile::detect {
namespace {

/// The samples of all three planes, one after another.
std::vector<uint16_t> samples_of(const DetileLayout &layout, Bytes frame)
{
    constexpr DetileFormat format = DETILE_FORMAT_YUV420P10LE;
    std::vector<uint16_t> samples(
        detile_picture_packed(nullptr, format, layout.width, layout.height, nullptr) / 2);
    DetilePicture picture;
    detile_picture_packed(&picture, format, layout.width, layout.height,
                          reinterpret_cast<uint8_t *>(samples.data()));
    if (detile_untile(&picture, frame.data(), frame.size(), &layout, nullptr, nullptr) < 0)
        throw Error(DETILE_ERROR_INTERNAL, "cannot untile a frame of ", layout.tiling->name);
    for (uint16_t &sample : samples)
        sample = load<uint16_t>(&sample);
    return samples;
}

/// The squares of the second differences. Bits from the wrong sample are noise, which adds 15 to
/// their mean whatever the picture.
double bend(const uint16_t *at, int count)
{
    int sum = 0;
    for (int i = 0; i < count; i++) {
        const int second = at[i] - 2 * at[i + 1] + at[i + 2];
        sum += second * second;
    }
    return sum;
}

bool has_low_bits(std::span<const uint16_t> samples)
{
    return std::ranges::any_of(samples, [](uint16_t sample) { return sample % 4 != 0; });
}

} // namespace

bool differ_in_low_bits(const Tiling &a, const Tiling &b)
{
    return is_mediatek10(a) && is_mediatek10(b) && &a != &b;
}

Outcome compare_low_bits(const DetileLayout &a, const DetileLayout &b, Bytes bytes)
{
    if (std::ssize(bytes) < std::max(a.frame_bytes, b.frame_bytes))
        return Outcome::same;
    const std::vector<uint16_t> of_a = samples_of(a, bytes);
    const std::vector<uint16_t> of_b = samples_of(b, bytes);
    if (of_a == of_b)
        return Outcome::same;
    // Widened 8-bit video, into which the wrong order has mixed bits of the padding.
    if (has_low_bits(of_a) != has_low_bits(of_b))
        return has_low_bits(of_b) ? Outcome::won : Outcome::lost;

    constexpr int run = 32;
    Tally tally;
    for (size_t at = 0; at + run + 2 <= of_a.size(); at += run) {
        // Smooth stretches show that best, so they weigh most.
        const double by_a = bend(&of_a[at], run);
        const double by_b = bend(&of_b[at], run);
        tally.add((by_b - by_a) / (by_a + by_b + 16 * run));
    }
    constexpr double beyond_chance = 4; // In standard deviations.
    if (std::abs(tally.significance()) < beyond_chance)
        return Outcome::tied;
    return tally.significance() > 0 ? Outcome::won : Outcome::lost;
}

} // namespace detile::detect
