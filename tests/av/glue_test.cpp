// SPDX-License-Identifier: BSD-2-Clause
// The inline headers, and the decisions that they leave to the library.
#include "tests/av/fixtures.hpp"
#include "tests/detect/scene.hpp"

#include <detile/avformat.h>

#include <drm_fourcc.h>
#include <unistd.h>

#include <fstream>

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

using GlueOnAFile = AvTest;

TEST_F(GlueOnAFile, ASeekPastTheEndFindsTheLastFrameOfFramesWithHeaders)
{
    const DetileLayout layout = complete("hm12:stride=320", 320, 192);
    const Bytes header(64);
    const Bytes file = header + dump_of(layout, 1) + header + dump_of(layout, 1, {}, 1) + header +
                       dump_of(layout, 1, {}, 2);
    const std::string path = testing::TempDir() + concat("headers-", getpid());
    std::ofstream(path, std::ios::binary)
        .write(reinterpret_cast<const char *>(file.data()), std::ssize(file));
    config.layout = request("hm12", 320, 192);
    DetileAvReader *opened = nullptr;
    const int status = detile_av_reader_open(&opened, path.c_str(), &config);
    unlink(path.c_str());
    ASSERT_EQ(status, 0) << log.errors;
    const std::unique_ptr<DetileAvReader, av::Release<detile_av_reader_close>> reader(opened);

    for (const auto &[asked, found] : {std::pair{99, 2}, {2, 2}, {-5, 0}}) {
        const av::Packet packet = av::make_packet();
        ASSERT_EQ(detile_av_reader_seek(reader.get(), asked), 0);
        ASSERT_EQ(detile_av_reader_read(reader.get(), packet.get()), 0);
        EXPECT_EQ(packet->pts, found);
    }
}

TEST(Glue, ValuesOfALaterLibraryAreNotLookedUp)
{
    const auto later_order = static_cast<DetileFieldOrder>(DETILE_FIELDS_BOTTOM_FIRST + 1);
    EXPECT_EQ(detile_av_from_field_order(later_order), AV_FIELD_UNKNOWN);
    EXPECT_EQ(detile_av_pix_fmt(static_cast<DetileFormat>(1000)), AV_PIX_FMT_NONE);
}

} // namespace
} // namespace detile::test
