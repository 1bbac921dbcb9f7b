// SPDX-License-Identifier: BSD-2-Clause
// Against Intel's own swizzler, which its gmmlib installs as a source file.
#include "tests/support/pictures.hpp"

#include <gtest/gtest.h>

#include <GmmLib/Utility/CpuSwizzleBlt/CpuSwizzleBlt.c> // NOLINT(bugprone-suspicious-include)

namespace detile::test {
namespace {

TEST(Gmmlib, AgreesOnEveryByteOfIntelsTilings)
{
    for (const auto &[name, swizzle] : {std::pair{"nv12_y_tiled", &INTEL_TILE_Y},
                                        {"p010_y_tiled", &INTEL_TILE_Y},
                                        {"nv12_tile4", &INTEL_TILE_4},
                                        {"p010_tile4", &INTEL_TILE_4}}) {
        for (const auto &[width, height] : {std::pair{202, 70}, {1920, 1080}}) {
            const DetileLayout layout = complete(name, width, height);
            const int size = layout.tiling->depth == 8 ? 1 : 2;
            PackedPicture picture(size == 1 ? DETILE_FORMAT_NV12 : DETILE_FORMAT_P010LE, width,
                                  height);
            fill_randomly(picture.bytes);
            for (size_t i = 0; size == 2 && i < picture.bytes.size(); i += 2)
                picture.bytes[i] &= 0xc0;

            Bytes theirs(layout.frame_bytes);
            const auto stride = static_cast<int>(layout.stride);
            const int rows = static_cast<int>(layout.frame_bytes) / stride;
            for (const int plane : {0, 1}) {
                CPU_SWIZZLE_BLT_SURFACE from{picture.picture.data[plane], size * width,
                                             height >> plane};
                CPU_SWIZZLE_BLT_SURFACE to{
                    theirs.data(), stride, rows,
                    swizzle,       0,      plane * static_cast<int>(layout.buffer_height)};
                CpuSwizzleBlt(&to, &from, from.Pitch, from.Height);
            }
            Bytes ours(layout.frame_bytes, 0x5c);
            ASSERT_EQ(
                detile_tile(ours.data(), ours.size(), &picture.picture, &layout, nullptr, nullptr),
                DETILE_OK);
            EXPECT_TRUE(ours == theirs) << name << ' ' << width;
            EXPECT_TRUE(untiled(theirs, layout, picture.picture.format) == picture.bytes)
                << name << ' ' << width;
        }
    }
}

} // namespace
} // namespace detile::test
