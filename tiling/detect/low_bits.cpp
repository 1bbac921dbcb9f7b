// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/low_bits.hpp"

#include "base/bytes.hpp"
#include "tiling/detect/tally.hpp"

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

bool differ_in_low_bits_only(const Hypothesis &a, const Hypothesis &b)
{
    const auto is_mediatek = [](const Tiling *tiling) {
        return tiling &&
               (tiling->packing == Packing::mt2110t || tiling->packing == Packing::mt2110r);
    };
    Hypothesis renamed = b;
    renamed.layout.tiling = a.layout.tiling;
    return is_mediatek(a.tiling()) && is_mediatek(b.tiling()) && a.tiling() != b.tiling() &&
           a.has_buffer_of(renamed);
}

Outcome compare_low_bits(const Hypothesis &a, const Hypothesis &b, Bytes frames)
{
    // Both are read at the size that they share.
    DetileLayout layouts[] = {a.layout, b.layout};
    for (DetileLayout &layout : layouts) {
        layout.width = std::min(a.layout.width, b.layout.width);
        layout.height = std::min(a.layout.height, b.layout.height);
    }
    constexpr int run = 32;
    Tally tally;
    bool differ = false;
    bool a_uses_them = false;
    bool b_uses_them = false;
    const auto frame_bytes = static_cast<size_t>(a.layout.frame_bytes);
    for (; frames.size() >= frame_bytes; frames = frames.subspan(frame_bytes)) {
        const std::vector<uint16_t> of_a = samples_of(layouts[0], frames);
        const std::vector<uint16_t> of_b = samples_of(layouts[1], frames);
        differ |= of_a != of_b;
        a_uses_them |= has_low_bits(of_a);
        b_uses_them |= has_low_bits(of_b);
        for (size_t at = 0; at + run + 2 <= of_a.size(); at += run) {
            // Smooth stretches show that best, so they weigh most.
            const double by_a = bend(&of_a[at], run);
            const double by_b = bend(&of_b[at], run);
            tally.add((by_b - by_a) / (by_a + by_b + 16 * run));
        }
    }
    if (!differ)
        return Outcome::same;
    // Widened 8-bit video, into which the wrong order has mixed bits of the padding.
    if (a_uses_them != b_uses_them)
        return b_uses_them ? Outcome::won : Outcome::lost;
    constexpr double significant = 5;
    if (std::abs(tally.significance()) < significant)
        return Outcome::tied;
    return tally.significance() > 0 ? Outcome::won : Outcome::lost;
}

} // namespace detile::detect
