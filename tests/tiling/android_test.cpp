// SPDX-License-Identifier: BSD-2-Clause
// Android's buffers, which end at their last sample.
#include "base/bytes.hpp"
#include "base/text.hpp"
#include "tests/support/guarded_buffer.hpp"
#include "tests/support/pictures.hpp"

#include <gtest/gtest.h>

namespace detile::test {
namespace {

/// The buffers of an Image, one after another, from NV12 without padding.
Bytes android_frame(const Bytes &nv12, int width, int height, int stride, int buffers)
{
    const auto plane = [&](int first, int rows) {
        Bytes bytes(static_cast<size_t>((rows - 1) * stride + width));
        for (int row = 0; row < rows; row++)
            std::copy_n(nv12.begin() + (first + row) * width, width, bytes.begin() + row * stride);
        return bytes;
    };
    Bytes frame = plane(0, height);
    const Bytes pairs = plane(height, height / 2);
    frame.insert(frame.end(), pairs.begin(), pairs.end() - 1);
    if (buffers == 3)
        frame.insert(frame.end(), pairs.begin() + 1, pairs.end());
    return frame;
}

TEST(Android, BothDirectionsKeepWithinTheBuffers)
{
    GuardedBuffer guarded(65536);
    for (const auto &[width, height, stride] :
         {std::tuple{128, 72, 128}, {70, 34, 96}, {4, 2, 4}, {6, 4, 64}}) {
        for (const int buffers : {2, 3}) {
            const DetileLayout layout = complete(
                concat("nv12:stride=", stride, ":padding=android_", buffers), width, height);
            Bytes picture = random_bytes(width * height * 3 / 2);
            const Bytes frame = android_frame(picture, width, height, stride, buffers);
            ASSERT_EQ(layout.frame_bytes, std::ssize(frame));
            const std::span<uint8_t> bytes = guarded.place(frame.size(), Guard::end);
            std::ranges::fill(bytes, 0xa5);
            const PackedPicture from(DETILE_FORMAT_NV12, width, height, picture);
            for (int row = round_down(height - 1, 8); row >= 0; row -= 8) {
                const DetileOptions slice{.first_row = row, .row_count = std::min(8, height - row)};
                must([&](auto *log) {
                    return detile_tile(bytes.data(), bytes.size(), &from.picture, &layout, &slice,
                                       log);
                });
            }
            EXPECT_TRUE(std::ranges::equal(bytes, frame)) << text_of(layout);

            if (buffers == 2)
                picture.back() = picture.end()[-3];
            // The stored layout has no rule's name.
            const DetileLayout stored = complete(text_of(layout).substr(7), width, height);
            EXPECT_TRUE(untiled(bytes, stored, DETILE_FORMAT_NV12) == picture) << text_of(layout);
        }
    }
}

TEST(Android, OneByteLessIsRefused)
{
    EXPECT_THROW(complete("nv12:frame_bytes=" + std::to_string(64 * 48 * 3 / 2 - 2), 64, 48),
                 std::runtime_error);
    EXPECT_THROW(complete("nv12:stride=96:chroma_offset=" + std::to_string(96 * 47 + 63), 64, 48),
                 std::runtime_error);
}

} // namespace
} // namespace detile::test
