// SPDX-License-Identifier: BSD-2-Clause
// The inline headers, and the decisions that they leave to the library.
#include "av/handles.hpp"

#include <detile/avformat.h>

#include <drm_fourcc.h>
#include <gtest/gtest.h>

#include <vector>

namespace detile::test {
namespace {

TEST(Glue, AFilterWaitsForABoundedNumberOfFramesAndBytes)
{
    EXPECT_TRUE(detile_av_can_wait(0, INT_MAX));
    EXPECT_TRUE(detile_av_can_wait(249, 1000));
    EXPECT_FALSE(detile_av_can_wait(250, 1000));
    EXPECT_TRUE(detile_av_can_wait(15, 16 << 20));
    EXPECT_FALSE(detile_av_can_wait(16, 16 << 20));
    EXPECT_FALSE(detile_host_can_wait(2, SIZE_MAX / 2 + 1));
}

TEST(Glue, ThreeFormatsAreCarriers)
{
    std::vector<int> carriers;
    for (int format = AV_PIX_FMT_NONE; format <= AV_PIX_FMT_NB; format++)
        if (detile_av_is_carrier(format))
            carriers.push_back(format);
    EXPECT_EQ(carriers, (std::vector<int>{AV_PIX_FMT_YUV420P, AV_PIX_FMT_GRAY8, AV_PIX_FMT_NV12}));
}

TEST(Glue, LayersOfOnePlaneMakeAWholeFormat)
{
    EXPECT_EQ(detile_host_drm_format(DRM_FORMAT_R8, 2), DRM_FORMAT_NV12);
    EXPECT_EQ(detile_host_drm_format(DRM_FORMAT_R8, 3), DRM_FORMAT_YUV420);
    EXPECT_EQ(detile_host_drm_format(DRM_FORMAT_R16, 2), DRM_FORMAT_P010);
    EXPECT_EQ(detile_host_drm_format(DRM_FORMAT_R8, 1), DRM_FORMAT_R8);
    EXPECT_EQ(detile_host_drm_format(DRM_FORMAT_NV21, 2), DRM_FORMAT_NV21);
}

TEST(Glue, ACardsColoursAreFFmpegsOfTheSameName)
{
    const av::CodecParameters par(avcodec_parameters_alloc());
    const DetileVideoTags tags{.smpte170m = 1};
    DetileColor color;
    ASSERT_TRUE(detile_host_color(&color, &tags));
    detile_av_set_color(par.get(), &color);
    EXPECT_EQ(par->color_primaries, AVCOL_PRI_SMPTE170M);
    EXPECT_EQ(par->color_trc, AVCOL_TRC_SMPTE170M);
    EXPECT_EQ(par->color_space, AVCOL_SPC_SMPTE170M);
    EXPECT_EQ(par->color_range, AVCOL_RANGE_MPEG);
}

TEST(Glue, ValuesOfALaterLibraryAreNotLookedUp)
{
    const auto later_order = static_cast<DetileFieldOrder>(DETILE_FIELDS_BOTTOM_FIRST + 1);
    EXPECT_EQ(detile_av_from_field_order(later_order), AV_FIELD_UNKNOWN);
    EXPECT_EQ(detile_av_pix_fmt(static_cast<DetileFormat>(1000)), AV_PIX_FMT_NONE);
}

} // namespace
} // namespace detile::test
