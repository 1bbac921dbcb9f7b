// SPDX-License-Identifier: BSD-2-Clause
// libdetile-av's filter, on carriers and DRM frames.
#include "tests/av/fixtures.hpp"
#include "tests/detect/scene.hpp"
#include "tests/support/drm_av_frames.hpp"
#include "tests/support/formulas.hpp"

#include <drm_fourcc.h>

#include <functional>

namespace detile::test {
namespace {

/// Its rows are padded, as a decoder's would be.
av::Frame carrier_of(Bytes bytes, AVPixelFormat format, int width, int height)
{
    av::Frame packed = av::make_frame();
    bytes.resize(av_image_get_buffer_size(format, width, height, 1));
    av_image_fill_arrays(packed->data, packed->linesize, bytes.data(), format, width, height, 1);
    packed->format = format;
    packed->width = width;
    packed->height = height;
    return av::Frame(av::allocated(av_frame_clone(packed.get())));
}

class Filtering : public AvTest {
protected:
    void open()
    {
        DetileAvFilter *opened = nullptr;
        av::check(detile_av_filter_open(&opened, &config), "no filter");
        filter.reset(opened);
    }
    int send(const AVFrame *input) const { return detile_av_filter_send(filter.get(), input); }
    int receive() const { return detile_av_filter_receive(filter.get(), frame.get()); }
    int pass(const av::Frame &input) const
    {
        const int sent = send(input.get());
        return sent < 0 ? sent : receive();
    }

    std::unique_ptr<DetileAvFilter, av::Release<detile_av_filter_close>> filter;
};

TEST_F(Filtering, EachKindOfCarrierKeepsItsProperties)
{
    const DetileLayout layout = complete("m420", 202, 70);
    const Bytes bytes = random_bytes(layout.frame_bytes);
    config.layout = request("m420", 202, 70);
    open();
    for (const auto &[format, height] :
         {std::pair{AV_PIX_FMT_NV12, 70}, {AV_PIX_FMT_YUV420P, 70}, {AV_PIX_FMT_GRAY8, 105}}) {
        const av::Frame input = carrier_of(bytes, format, 202, height);
        input->pts = 77;
        input->color_range = AVCOL_RANGE_JPEG;
        av_dict_set(&input->metadata, "key", "value", 0);
        ASSERT_EQ(pass(input), 0);
        EXPECT_TRUE(bytes_of(*frame) == expected_picture(bytes, layout, DETILE_FORMAT_YUV420P));
        EXPECT_EQ(frame->pts, 77);
        EXPECT_NE(av_dict_get(frame->metadata, "key", nullptr, 0), nullptr);
        EXPECT_EQ(frame->color_range,
                  format == AV_PIX_FMT_GRAY8 ? AVCOL_RANGE_UNSPECIFIED : AVCOL_RANGE_JPEG);
        EXPECT_EQ(receive(), AVERROR(EAGAIN));
    }
}

TEST_F(Filtering, FollowsFfmpegsRulesForSendingAndEnding)
{
    config.layout = request("m420", 0, 0);
    open();
    const av::Frame input = carrier_of({}, AV_PIX_FMT_NV12, 16, 16);
    EXPECT_EQ(send(input.get()), 0);
    EXPECT_EQ(send(input.get()), AVERROR(EAGAIN));
    EXPECT_EQ(send(nullptr), 0);
    EXPECT_EQ(send(input.get()), AVERROR_EOF);
    EXPECT_EQ(receive(), 0);
    EXPECT_EQ(receive(), AVERROR_EOF);
    detile_av_filter_flush(filter.get());
    EXPECT_EQ(pass(input), 0);
}

TEST_F(Filtering, ABadFrameIsDroppedWithItsCause)
{
    config.layout = request("hm12", 64, 64);
    open();
    EXPECT_EQ(pass(carrier_of({}, AV_PIX_FMT_RGB24, 64, 64)), AVERROR(EINVAL));
    EXPECT_EQ(pass(carrier_of({}, AV_PIX_FMT_GRAY8, 64, 64)), AVERROR_INVALIDDATA);
    EXPECT_NE(log.errors.find("not rgb24"), std::string::npos) << log.errors;
    EXPECT_NE(log.errors.find("4096 bytes is too small"), std::string::npos) << log.errors;
    EXPECT_EQ(pass(carrier_of({}, AV_PIX_FMT_NV12, 64, 64)), 0);
}

TEST_F(Filtering, BlackFramesWaitForOneThatTellsTheTiling)
{
    const DetileLayout layout = complete("nv12_32l32", 320, 256);
    const Bytes black = black_dump_of(layout, 1);
    const Bytes scene = dump_of(layout, 1);
    const auto carrier = [](const Bytes &bytes) {
        return carrier_of(bytes, AV_PIX_FMT_NV12, 320, 256);
    };
    open();
    EXPECT_EQ(pass(carrier(black)), AVERROR(EAGAIN));
    EXPECT_EQ(pass(carrier(black)), AVERROR(EAGAIN));
    ASSERT_EQ(send(carrier(scene).get()), 0);
    for (const Bytes &bytes : {black, black, scene}) {
        ASSERT_EQ(receive(), 0) << log.errors;
        EXPECT_TRUE(bytes_of(*frame) == expected_picture(bytes, layout, DETILE_FORMAT_YUV420P));
    }
    EXPECT_EQ(receive(), AVERROR(EAGAIN));
}

TEST_F(Filtering, ADrmFrameGivesItsOwnLayoutAndDepth)
{
    const DetileLayout layout = complete("sand30", 202, 70);
    const Bytes bytes = random_bytes(layout.frame_bytes);
    const MemoryObject memory(bytes);
    const av::Frame input = av_frame_of(drm_frame(
        layout, DRM_FORMAT_P030, memory.with(DRM_FORMAT_MOD_BROADCOM_SAND128_COL_HEIGHT(120))));
    input->pts = 5;
    auto &descriptor = *reinterpret_cast<AVDRMFrameDescriptor *>(input->data[0]);
    descriptor.layers[0].planes[0].pitch = descriptor.layers[0].planes[1].pitch = 0;
    open();
    ASSERT_EQ(pass(input), 0) << log.errors;
    EXPECT_EQ(frame->pts, 5);
    EXPECT_TRUE(bytes_of(*frame) == expected_picture(bytes, layout, DETILE_FORMAT_YUV420P10LE));

    descriptor.layers[0].nb_planes = 9;
    EXPECT_EQ(pass(input), AVERROR_INVALIDDATA);
    descriptor.layers[0].nb_planes = 2;
    descriptor.objects[0].format_modifier = DRM_FORMAT_MOD_QCOM_COMPRESSED;
    EXPECT_EQ(pass(input), AVERROR(ENOSYS));
    EXPECT_NE(log.errors.find("UBWC"), std::string::npos);
}

/// As VAAPI and Vulkan export a frame that holds `sw_format`.
av::Frame in_layers(const DetileDrmFrame &drm, AVPixelFormat sw_format,
                    std::initializer_list<uint32_t> formats)
{
    av::Frame frame = av_frame_of(drm);
    auto &descriptor = *reinterpret_cast<AVDRMFrameDescriptor *>(frame->data[0]);
    const AVDRMLayerDescriptor whole = descriptor.layers[0];
    descriptor.nb_layers = 0;
    for (const uint32_t format : formats) {
        const int i = descriptor.nb_layers++;
        descriptor.layers[i] = {format, 1, {whole.planes[std::min(i, 1)]}};
    }
    frame->hw_frames_ctx = av::allocated(av_buffer_allocz(sizeof(AVHWFramesContext)));
    reinterpret_cast<AVHWFramesContext *>(frame->hw_frames_ctx->data)->sw_format = sw_format;
    return frame;
}

TEST_F(Filtering, LayersAreTakenOnlyIfTheyAre420)
{
    const DetileLayout layout = complete("nv21:stride=128:frame_bytes=16384", 64, 32);
    const Bytes bytes = random_bytes(layout.frame_bytes);
    const MemoryObject memory(bytes);
    const DetileDrmFrame drm = drm_frame(layout, 0, memory.with(0));
    open();
    ASSERT_EQ(pass(in_layers(drm, AV_PIX_FMT_NV21, {DRM_FORMAT_R8, DRM_FORMAT_GR88})), 0)
        << log.errors;
    EXPECT_TRUE(bytes_of(*frame) == expected_picture(bytes, layout, DETILE_FORMAT_YUV420P));

    const std::pair<av::Frame, const char *> refused[] = {
        {in_layers(drm, AV_PIX_FMT_NV16, {DRM_FORMAT_R8, DRM_FORMAT_GR88}), "is nv16"},
        {in_layers(drm, AV_PIX_FMT_YUV444P, {DRM_FORMAT_R8, DRM_FORMAT_R8, DRM_FORMAT_R8}),
         "is yuv444p"},
        {in_layers(drm, AV_PIX_FMT_P016LE, {DRM_FORMAT_R16, DRM_FORMAT_GR1616}), "is p016le"},
        {in_layers(drm, AV_PIX_FMT_NONE, {DRM_FORMAT_R8, DRM_FORMAT_R8}), "the layers R8, R8,"}};
    for (const auto &[input, cause] : refused) {
        EXPECT_EQ(pass(input), AVERROR(ENOSYS));
        EXPECT_NE(log.errors.find(cause), std::string::npos) << log.errors;
    }
}

TEST_F(Filtering, ASizeKeepsWhatIsLeftOfTheCrop)
{
    const DetileLayout layout = complete("nv12", 64, 48);
    const MemoryObject memory(random_bytes(layout.frame_bytes));
    const av::Frame input = av_frame_of(drm_frame(layout, DRM_FORMAT_NV12, memory.with(0)));
    std::tie(input->crop_left, input->crop_top, input->crop_right, input->crop_bottom) =
        std::tuple(4, 6, 10, 8);
    config.layout = {nullptr, 60, 36};
    open();
    ASSERT_EQ(pass(input), 0) << log.errors;
    EXPECT_EQ(std::tie(frame->crop_left, frame->crop_top, frame->crop_right, frame->crop_bottom),
              std::tuple(4U, 6U, 6U, 0U));
}

TEST_F(Filtering, TheTilingSaysWhatAFrameWithoutAModifierIs)
{
    for (const char *options : {"nv12", "hm12", "nv12_tile4", "NC12:column_height=120",
                                "nv12_block_linear:column_height=16"}) {
        const DetileLayout layout = complete(options, 202, 70);
        const Bytes bytes = random_bytes(layout.frame_bytes);
        const MemoryObject memory(bytes);
        const av::Frame input =
            av_frame_of(drm_frame(layout, DRM_FORMAT_NV12, memory.with(DRM_FORMAT_MOD_INVALID)));
        for (const char *wrong : {"auto", "p010"}) {
            config.layout = request(wrong, 0, 0);
            log.errors.clear();
            open();
            EXPECT_LT(pass(input), 0);
            EXPECT_NE(log.errors.find("tiling="), std::string::npos) << log.errors;
        }
        config.layout = request(options, 0, 0);
        open();
        ASSERT_EQ(pass(input), 0) << log.errors;
        EXPECT_TRUE(bytes_of(*frame) == expected_picture(bytes, layout, DETILE_FORMAT_YUV420P))
            << options;
    }
}

TEST_F(Filtering, APoolStaysMappedUntilItIsDoneWith)
{
    const DetileLayout layout = complete("nv12", 64, 32);
    const MemoryObject memory(random_bytes(layout.frame_bytes));
    const av::Frame input = av_frame_of(drm_frame(layout, DRM_FORMAT_NV12, memory.with(0)));
    const std::function<void()> endings[] = {[&] { detile_av_filter_flush(filter.get()); },
                                             [&] { filter.reset(); },
                                             [&] { EXPECT_EQ(pass(nullptr), AVERROR_EOF); },
                                             [&] { pass(carrier_of({}, AV_PIX_FMT_NV12, 64, 32)); },
                                             [&] {
                                                 input->hw_frames_ctx = av_buffer_allocz(1);
                                                 EXPECT_EQ(pass(input), 0);
                                             }};
    for (const auto &end : endings) {
        open();
        for (int i = 0; i < 3; i++)
            ASSERT_EQ(pass(input), 0) << log.errors;
        EXPECT_EQ(mapped_objects(), 1);
        end();
        EXPECT_EQ(mapped_objects(), 0);
    }
}

} // namespace
} // namespace detile::test
