// SPDX-License-Identifier: BSD-2-Clause
// Hardware frames, described with libdrm's own names.
#include "tests/support/drm_frames.hpp"
#include "tests/support/formulas.hpp"

#include <drm_fourcc.h>
#include <fcntl.h>
#include <gtest/gtest.h>
#include <linux/dma-buf.h>

#include <cerrno>

namespace {

std::vector<uint64_t> syncs;
int sync_error = 0;

} // namespace

// The linker sends the library's ioctl calls here, so that a memfd can act as a dma-buf.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" int __wrap_ioctl(int /*fd*/, unsigned long request, const dma_buf_sync *sync)
{
    EXPECT_EQ(request, DMA_BUF_IOCTL_SYNC);
    syncs.push_back(sync->flags);
    errno = sync_error;
    sync_error = sync_error == EINTR ? 0 : sync_error;
    return errno ? -1 : 0;
}

namespace detile::test {
namespace {

constexpr uint64_t mediatek = 0x0b00000000000001;
constexpr int width = 202;
constexpr int height = 70;

Bytes untiled(const DetileDrmFrame &frame, DetileFormat format)
{
    DetileMapping *mapping = nullptr;
    must([&](auto *log) { return detile_drm_map(&mapping, &frame, log); });
    const PackedPicture to(format, frame.width, frame.height);
    for (const DetileOptions slice : {DetileOptions{0, 31}, DetileOptions{31, 0}})
        EXPECT_EQ(detile_drm_untile(&to.picture, mapping, &slice, nullptr), DETILE_OK);
    detile_drm_unmap(mapping);
    return to.bytes;
}

void expect_samples(const DetileDrmFrame &frame, int depth, const SampleSource &sample)
{
    for (const DetileFormat format : output_formats(depth))
        EXPECT_TRUE(untiled(frame, format) == picture_from(sample, depth, width, height, format));
}

void expect_layout(const DetileDrmFrame &frame, const Bytes &bytes, const DetileLayout &layout)
{
    for (const DetileFormat format : output_formats(layout.tiling->depth))
        EXPECT_TRUE(untiled(frame, format) == expected_picture(bytes, layout, format))
            << text_of(layout);
}

TEST(Drm, EveryModifierGivesItsTiling)
{
    const std::tuple<const char *, uint32_t, uint64_t> cases[] = {
        {"nv12_4l4:stride=256", DRM_FORMAT_NV12, DRM_FORMAT_MOD_VIVANTE_TILED},
        {"nv15_4l4", DRM_FORMAT_NV15, DRM_FORMAT_MOD_VIVANTE_TILED},
        {"p010_4l4", DRM_FORMAT_P010, DRM_FORMAT_MOD_VIVANTE_TILED},
        {"nv12_32l32", DRM_FORMAT_NV12, DRM_FORMAT_MOD_ALLWINNER_TILED},
        {"nv12mt", DRM_FORMAT_NV12, DRM_FORMAT_MOD_SAMSUNG_64_32_TILE},
        {"nv12mt_16x16", DRM_FORMAT_NV12, DRM_FORMAT_MOD_SAMSUNG_16_16_TILE},
        {"mm21:buffer_height=128", DRM_FORMAT_NV12, mediatek},
        {"mt2110t", DRM_FORMAT_NV15, mediatek | 1 << 16},
        {"mt2110r", DRM_FORMAT_NV15, mediatek | 2 << 16},
        {"NC12", DRM_FORMAT_NV12, DRM_FORMAT_MOD_BROADCOM_SAND128_COL_HEIGHT(120)},
        {"NC30:column_height=131", DRM_FORMAT_P030,
         DRM_FORMAT_MOD_BROADCOM_SAND128_COL_HEIGHT(131)},
        {"nv12_y_tiled", DRM_FORMAT_NV12, I915_FORMAT_MOD_Y_TILED},
        {"p010_y_tiled", DRM_FORMAT_P010, I915_FORMAT_MOD_Y_TILED},
        {"nv12_tile4", DRM_FORMAT_NV12, I915_FORMAT_MOD_4_TILED},
        {"p010_tile4", DRM_FORMAT_P010, I915_FORMAT_MOD_4_TILED},
        {"nv12_block_linear:padding=gobs_1", DRM_FORMAT_NV12, DRM_FORMAT_MOD_NVIDIA_16BX2_BLOCK(0)},
        {"nv12_block_linear:padding=gobs_2", DRM_FORMAT_NV12,
         DRM_FORMAT_MOD_NVIDIA_BLOCK_LINEAR_2D(0, 0, 0, 0xfe, 1)},
        {"nv12_block_linear", DRM_FORMAT_NV12, DRM_FORMAT_MOD_NVIDIA_16BX2_BLOCK(4)},
        {"nv12_block_linear:column_height=256", DRM_FORMAT_NV12,
         DRM_FORMAT_MOD_NVIDIA_16BX2_BLOCK(5)},
        {"nv15", fourcc_code('N', 'A', '1', '2'), DRM_FORMAT_MOD_LINEAR},
        {"nv12:stride=211", DRM_FORMAT_NV12, DRM_FORMAT_MOD_LINEAR},
        {"nv21:stride=211", DRM_FORMAT_NV21, DRM_FORMAT_MOD_LINEAR},
        {"p010", DRM_FORMAT_P010, DRM_FORMAT_MOD_LINEAR},
        {"nv15", DRM_FORMAT_NV15, DRM_FORMAT_MOD_LINEAR},
    };
    for (const auto &[options, format, modifier] : cases) {
        const DetileLayout layout = complete(options, width, height);
        const Bytes bytes = random_bytes(layout.frame_bytes);
        const MemoryObject object(bytes);
        expect_layout(drm_frame(layout, format, object.with(modifier)), bytes, layout);
    }
}

TEST(Drm, MediaTeksPitchMayCountSamples)
{
    const DetileLayout layout = complete("mt2110t:stride=320", width, height);
    const Bytes bytes = random_bytes(layout.frame_bytes);
    const MemoryObject object(bytes);
    DetileDrmFrame frame = drm_frame(layout, DRM_FORMAT_NV15, object.with(mediatek | 1 << 16));
    frame.planes[0].pitch = frame.planes[1].pitch = 256;
    expect_layout(frame, bytes, layout);
}

TEST(Drm, SandInTwoObjectsHasItsHeightsInThePitches)
{
    for (const auto &[name, format] :
         {std::pair{"Nc12", DRM_FORMAT_NV12}, {"Nc30", DRM_FORMAT_P030}}) {
        const DetileLayout layout = complete(name, width, height);
        const Bytes bytes = random_bytes(layout.frame_bytes);
        const MemoryObject luma(bytes); // Larger than its plane, as objects may be.
        const MemoryObject chroma(
            Bytes(bytes.begin() + static_cast<ptrdiff_t>(layout.chroma_offset), bytes.end()));
        constexpr uint64_t sand = DRM_FORMAT_MOD_BROADCOM_SAND128;
        expect_layout({width,
                       height,
                       format,
                       2,
                       {luma.with(sand), chroma.with(sand)},
                       2,
                       {{0, 0, layout.column_height}, {1, 0, layout.column_height / 2}}},
                      bytes, layout);
    }
}

TEST(Drm, SandOfOtherWidths)
{
    const std::pair<int, uint64_t> cases[] = {
        {32, DRM_FORMAT_MOD_BROADCOM_SAND32_COL_HEIGHT(105)},
        {64, DRM_FORMAT_MOD_BROADCOM_SAND64_COL_HEIGHT(105)},
        {256, DRM_FORMAT_MOD_BROADCOM_SAND256_COL_HEIGHT(105)}};
    for (const auto &[column, modifier] : cases) {
        const int64_t w = column;
        const Bytes bytes = random_bytes((width + w - 1) / w * w * 105);
        const MemoryObject object(bytes);
        expect_samples({width,
                        height,
                        DRM_FORMAT_NV12,
                        1,
                        {object.with(modifier)},
                        2,
                        {{0, 0, 0}, {0, w * height, 0}}},
                       8, [&](int plane, int64_t s, int64_t r) {
                           return bytes[static_cast<size_t>(s / w * w * 105 +
                                                            (plane * height + r) * w + s % w)];
                       });
    }
}

TEST(Drm, LinearFramesAreCopied)
{
    const Bytes bytes = random_bytes(50000);
    const MemoryObject object(bytes);
    const auto at = [&](int64_t offset) { return unsigned{bytes[static_cast<size_t>(offset)]}; };
    DetileDrmFrame frame{width,
                         height,
                         DRM_FORMAT_NV12,
                         1,
                         {object.with(DRM_FORMAT_MOD_LINEAR)},
                         2,
                         {{0, 3, 411}, {0, 30003, 411}, {0, 30204, 411}}};
    expect_samples(frame, 8, [&](int plane, int64_t s, int64_t r) {
        return at(3 + 30000 * plane + 411 * r + s);
    });
    frame.format = DRM_FORMAT_P010;
    expect_samples(frame, 10, [&](int plane, int64_t s, int64_t r) {
        const int64_t offset = 3 + 30000 * plane + 411 * r + 2 * s;
        return (at(offset) | at(offset + 1) << 8) >> 6;
    });
    frame.format = DRM_FORMAT_YUV420;
    frame.plane_count = 3;
    expect_samples(frame, 8, [&](int plane, int64_t s, int64_t r) {
        return at(411 * r + (plane == 0 ? 3 + s : 30003 + s % 2 * 201 + s / 2));
    });
    frame.format = DRM_FORMAT_YVU420;
    expect_samples(frame, 8, [&](int plane, int64_t s, int64_t r) {
        return at(411 * r + (plane == 0 ? 3 + s : 30204 - s % 2 * 201 + s / 2));
    });
    frame.format = drm_format_s010;
    frame.planes[2] = {0, 101, 333};
    expect_samples(frame, 10, [&](int plane, int64_t s, int64_t r) {
        const DetileDrmPlane &in = frame.planes[plane == 0 ? 0 : 1 + s % 2];
        const int64_t offset = in.offset + in.pitch * r + 2 * (s >> plane);
        return (at(offset) | at(offset + 1) << 8) & 1023;
    });
}

class DrmFrame : public testing::Test {
protected:
    DrmFrame()
    {
        syncs.clear();
        sync_error = 0;
    }
    ~DrmFrame() override { sync_error = 0; }

    void expect_refusal(DetileStatus status, const char *cause)
    {
        LogRecorder log;
        DetileMapping *mapping = nullptr;
        EXPECT_EQ(detile_drm_map(&mapping, &frame, log.get()), status);
        EXPECT_EQ(mapping, nullptr);
        EXPECT_NE(log.errors.find(cause), std::string::npos) << log.errors;
        frame = good;
    }

    const DetileLayout layout = complete("mm21", width, height);
    const Bytes bytes = random_bytes(layout.frame_bytes);
    const MemoryObject object{bytes};
    const DetileDrmFrame good = drm_frame(layout, DRM_FORMAT_NV12, object.with(mediatek));
    DetileDrmFrame frame = good;
};

TEST_F(DrmFrame, ReadsAreBracketedBySyncCalls)
{
    constexpr uint64_t start = DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ;
    sync_error = EINTR;
    DetileMapping *mapping = nullptr;
    ASSERT_EQ(detile_drm_map(&mapping, &frame, nullptr), DETILE_OK);
    EXPECT_EQ(syncs, (std::vector{start, start}));
    detile_drm_unmap(mapping);
    EXPECT_EQ(syncs, (std::vector<uint64_t>{start, start, DMA_BUF_SYNC_END | DMA_BUF_SYNC_READ}));

    sync_error = EIO;
    expect_refusal(DETILE_ERROR_IO, "cannot synchronise");
}

TEST_F(DrmFrame, AKeptMappingIsSynchronisedForEveryFrame)
{
    DetileDrmCache *cache = nullptr;
    ASSERT_EQ(detile_drm_cache_open(&cache, nullptr), DETILE_OK);
    for (int i = 0; i < 4; i++) {
        syncs.clear();
        DetileMapping *mapping = nullptr;
        EXPECT_EQ(detile_drm_map_cached(&mapping, cache, nullptr, &frame, nullptr), DETILE_OK);
        detile_drm_unmap(mapping);
        EXPECT_EQ(syncs, (std::vector<uint64_t>{DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ,
                                                DMA_BUF_SYNC_END | DMA_BUF_SYNC_READ}));
    }
    EXPECT_EQ(mapped_objects(), 1);
    detile_drm_cache_close(cache);
}

TEST_F(DrmFrame, AReadOnlyObjectOfUnstatedSizeWillDo)
{
    const std::string path = "/proc/self/fd/" + std::to_string(frame.objects[0].fd);
    frame.objects[0] = {open(path.c_str(), O_RDONLY), 0, mediatek};
    expect_layout(frame, bytes, layout);
    close(frame.objects[0].fd);
}

TEST_F(DrmFrame, NothingMayLieOutsideItsObject)
{
    frame.planes[1].offset++;
    expect_refusal(DETILE_ERROR_DATA, "plane 1 of the 202x70 DRM frame: it needs 9984 bytes from "
                                      "offset 19969, but object 0 has 29952");
    frame.planes[1].offset++;
    frame.objects[0].size *= 2; // Believing this would end in SIGBUS.
    expect_refusal(DETILE_ERROR_DATA, "has 29952");
    frame.planes[0].offset = -1;
    expect_refusal(DETILE_ERROR_DATA, "offset -1");
    for (const int64_t pitch : {int64_t{192}, int64_t{209}, int64_t{-208}, INT64_MAX - 15}) {
        frame.planes[0].pitch = pitch;
        expect_refusal(DETILE_ERROR_DATA, "it must be at least 208 and a multiple of 16");
    }
    frame.objects[0].modifier = DRM_FORMAT_MOD_BROADCOM_SAND128_COL_HEIGHT(69);
    expect_refusal(DETILE_ERROR_DATA, "column height 69");
    frame.planes[1].object = 1;
    expect_refusal(DETILE_ERROR_DATA, "in object 1");
    frame.plane_count = 1;
    expect_refusal(DETILE_ERROR_DATA, "has 2 planes, not 1");
    frame.object_count = 5;
    expect_refusal(DETILE_ERROR_DATA, "5 objects");
    frame.objects[0].fd = -1;
    expect_refusal(DETILE_ERROR_IO, "file descriptor -1");
}

TEST_F(DrmFrame, CompressedAndUnknownModifiersAreRefusedByName)
{
    const std::pair<uint64_t, const char *> cases[] = {
        {DRM_FORMAT_MOD_ARM_AFBC(AFBC_FORMAT_MOD_BLOCK_SIZE_16x16), "compressed with AFBC"},
        {DRM_FORMAT_MOD_QCOM_COMPRESSED, "compressed with UBWC"},
        {mediatek | 1 << 8, "compressed with MT21C"},
        {I915_FORMAT_MOD_Y_TILED_CCS, "compressed with CCS"},
        {I915_FORMAT_MOD_Y_TILED_GEN12_MC_CCS, "compressed with CCS"},
        {I915_FORMAT_MOD_4_TILED_DG2_MC_CCS, "compressed with CCS"},
        {0x0b10000000000001,
         "RFBC, which only its hardware can read: DRM modifier 0x0b10000000000001 (Rockchip)"},
        {DRM_FORMAT_MOD_NVIDIA_BLOCK_LINEAR_2D(1, 0, 0, 0xfe, 4), "compressed with NVIDIA"},
        // The desktop's sectors lie otherwise.
        {DRM_FORMAT_MOD_NVIDIA_BLOCK_LINEAR_2D(0, 1, 2, 0x06, 4), "(NVIDIA) is not a layout"},
        {I915_FORMAT_MOD_Yf_TILED, "NV12 with modifier 0x0100000000000003 (Intel)"},
        {DRM_FORMAT_MOD_INVALID, "DRM_FORMAT_MOD_INVALID"},
    };
    for (const auto &[modifier, name] : cases) {
        frame.objects[0].modifier = modifier;
        expect_refusal(DETILE_ERROR_UNSUPPORTED, name);
    }
    frame.format = DRM_FORMAT_XRGB8888;
    expect_refusal(DETILE_ERROR_UNSUPPORTED, "XR24");
}

} // namespace
} // namespace detile::test
