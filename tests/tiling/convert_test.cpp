// SPDX-License-Identifier: BSD-2-Clause
// Whole frames and slices of every tiling, in both directions, against the formulas.
#include "tests/support/formulas.hpp"
#include "tests/support/guarded_buffer.hpp"
#include "tests/support/pictures.hpp"
#include "tiling/layout/geometry.hpp"

#include <gtest/gtest.h>

namespace detile::test {
namespace {

constexpr std::pair<int, int> sizes[] = {{2, 2},    {3, 3},    {17, 5},  {97, 33},
                                         {130, 67}, {40, 271}, {801, 9}, {2210, 4}};

int plane_rows(int plane, int height)
{
    return plane == 0 ? height : (height + 1) / 2;
}

/// A picture whose planes each end or start at a protected page, with junk between the rows.
class PaddedPicture {
public:
    enum class Strides { odd, negative, cache_lines, ffmpeg_x86, ffmpeg_arm };

    PaddedPicture(DetileFormat format, int width, int height, Strides strides) : height_(height)
    {
        detile_picture_packed(&packed_, format, width, height, nullptr);
        DetilePicture wide{};
        detile_picture_packed(&wide, format, round_up(width, 128), height, nullptr);
        picture.format = format;
        for (int i = 0; i < 3 && packed_.stride[i] != 0; i++) {
            const ptrdiff_t row = packed_.stride[i];
            const ptrdiff_t choices[] = {row + 2 * i + 1, row + 3, round_up(row, 64) + 64 * i,
                                         wide.stride[i], round_up(row, 16)};
            const ptrdiff_t stride = choices[static_cast<int>(strides)];
            const ptrdiff_t last_row = stride * (plane_rows(i, height) - 1);
            const bool pads_last_row = strides >= Strides::ffmpeg_x86;
            const ptrdiff_t size = last_row + (pads_last_row ? stride : row);
            const bool at_end = strides == Strides::odd || pads_last_row;
            used_[i] = buffers_[i].emplace(size).place(size, at_end ? Guard::end : Guard::start);
            std::ranges::fill(used_[i], junk);
            picture.data[i] = used_[i].data() + (strides == Strides::negative ? last_row : 0);
            picture.stride[i] = strides == Strides::negative ? -stride : stride;
        }
    }

    /// Exchanges the rows with those of a packed picture.
    void swap_rows(Bytes &packed)
    {
        uint8_t *next = packed.data();
        for (int i = 0; i < 3 && packed_.stride[i] != 0; i++) {
            for (int r = 0; r < plane_rows(i, height_); r++, next += packed_.stride[i])
                std::swap_ranges(next, next + packed_.stride[i],
                                 picture.data[i] + r * picture.stride[i]);
        }
    }

    bool is_all_junk() const
    {
        return std::ranges::all_of(
            used_, [](auto bytes) { return std::ranges::count(bytes, junk) == std::ssize(bytes); });
    }

    static constexpr uint8_t junk = 0x5c;
    DetilePicture picture{};

private:
    int height_;
    DetilePicture packed_{};
    std::optional<GuardedBuffer> buffers_[3];
    std::span<uint8_t> used_[3];
};

class EachTiling : public testing::TestWithParam<std::string> {
protected:
    static int depth() { return request(GetParam(), 2, 2).tiling->depth; }

    static void expect_untiled(std::span<const uint8_t> frame, const DetileLayout &layout,
                               DetileFormat format)
    {
        using enum PaddedPicture::Strides;
        const Bytes expected = expected_picture(frame, layout, format);
        for (const auto strides : {odd, negative, cache_lines}) {
            for (const DetileCpu level : cpu_levels()) {
                PaddedPicture to(format, layout.width, layout.height, strides);
                const DetileOptions options{.max_cpu = level, .stores = DETILE_STORES_STREAMING};
                ASSERT_EQ(detile_untile(&to.picture, frame.data(), frame.size(), &layout, &options,
                                        nullptr),
                          DETILE_OK);
                Bytes actual(expected.size(), PaddedPicture::junk);
                to.swap_rows(actual);
                ASSERT_TRUE(actual == expected && to.is_all_junk())
                    << layout.width << 'x' << layout.height << ' ' << text_of(layout) << " to "
                    << detile_format_name(format) << " with " << detile_cpu_name(level);
            }
        }
    }
};

TEST_P(EachTiling, UntilesToEveryFormatAtAnyStride)
{
    for (const auto &[width, height] : sizes) {
        const DetileLayout layout = complete(GetParam(), width, height);
        const GuardedBuffer source(static_cast<size_t>(layout.frame_bytes));
        fill_randomly(source.all());
        for (const DetileFormat format : output_formats(depth()))
            expect_untiled(source.place(static_cast<size_t>(layout.frame_bytes),
                                        format % 2 == 0 ? Guard::end : Guard::start),
                           layout, format);
    }
}

TEST_P(EachTiling, StaysWithinTheStrideWhenItOwnsThePadding)
{
    using enum PaddedPicture::Strides;
    for (const auto &[width, height, strides] : {std::tuple{200, 37, ffmpeg_x86},
                                                 {720, 70, ffmpeg_x86},
                                                 {200, 37, ffmpeg_arm},
                                                 {720, 70, ffmpeg_arm}}) {
        const DetileLayout layout = complete(GetParam(), width, height);
        const GuardedBuffer source(static_cast<size_t>(layout.frame_bytes));
        const auto frame = source.place(static_cast<size_t>(layout.frame_bytes), Guard::end);
        fill_randomly(frame);
        for (const DetileFormat format : output_formats(depth())) {
            const Bytes expected = untiled(frame, layout, format);
            for (const DetileStores stores : {DETILE_STORES_CACHED, DETILE_STORES_STREAMING}) {
                PaddedPicture to(format, width, height, strides);
                const DetileOptions options{.stores = stores, .owns_padding = 1};
                ASSERT_EQ(detile_untile(&to.picture, frame.data(), frame.size(), &layout, &options,
                                        nullptr),
                          DETILE_OK);
                Bytes actual(expected.size());
                to.swap_rows(actual);
                ASSERT_TRUE(actual == expected) << width << ' ' << detile_format_name(format);
            }
        }
    }
}

TEST_P(EachTiling, WorksBothWaysUnderEveryRuleAndWithMorePadding)
{
    std::vector<Candidate> all = candidates(request(GetParam(), 201, 70), Log());
    DetileLayout padded = request(GetParam(), 201, 70);
    const auto rare = rare_candidates(padded, Log());
    all.insert(all.end(), rare.begin(), rare.begin() + std::min<ptrdiff_t>(std::ssize(rare), 3));
    padded.stride = all[0].layout.stride + 2 * tiling_of(padded.tiling).stride_unit();
    padded.buffer_height = 256;
    padded.column_height = tiling_of(padded.tiling).has_columns() ? 390 : 0;
    all.push_back(candidates(padded, Log()).front());
    all.back().layout.frame_bytes += 77;

    const DetileFormat format = detile_format_for_depth(depth());
    for (const auto &[layout, rule] : all) {
        const Bytes frame = random_bytes(layout.frame_bytes);
        const Bytes picture = expected_picture(frame, layout, format);
        EXPECT_TRUE(untiled(frame, layout, format) == picture) << text_of(layout);
        EXPECT_TRUE(tiled(picture, layout, format) == without_padding(frame, layout))
            << text_of(layout);
    }
}

TEST_P(EachTiling, TilesEveryFormatAndZeroesThePadding)
{
    for (const auto &[width, height] : sizes) {
        const DetileLayout layout = complete(GetParam(), width, height);
        const GuardedBuffer buffer(static_cast<size_t>(layout.frame_bytes));
        const auto frame = buffer.place(static_cast<size_t>(layout.frame_bytes), Guard::end);
        const Bytes noise = random_bytes(8192);
        for (const DetileFormat format : all_formats) {
            const int bits =
                format == DETILE_FORMAT_YUV420P || format == DETILE_FORMAT_NV12 ? 8 : 10;
            const SampleSource sample = [&](int plane, int64_t s, int64_t r) {
                const auto at = static_cast<size_t>((plane * 977 + r * 131 + s) % 8191);
                return (noise[at] | noise[at + 1] << 8) & ((1U << bits) - 1);
            };
            Bytes packed = picture_from(sample, bits, width, height, format);
            PaddedPicture from(format, width, height, PaddedPicture::Strides::odd);
            from.swap_rows(packed);
            std::ranges::fill(frame, 0xa5);
            const DetileOptions streaming{.stores = DETILE_STORES_STREAMING};
            ASSERT_EQ(detile_tile(frame.data(), frame.size(), &from.picture, &layout, &streaming,
                                  nullptr),
                      DETILE_OK);

            Bytes portably(frame.size(), 0x5a);
            const DetileOptions scalar{.max_cpu = DETILE_CPU_SCALAR};
            detile_tile(portably.data(), portably.size(), &from.picture, &layout, &scalar, nullptr);
            ASSERT_TRUE(std::ranges::equal(frame, portably));

            const DetileFormat own = detile_format_for_depth(depth());
            ASSERT_TRUE(expected_picture(frame, layout, own) ==
                        picture_from(sample, bits, width, height, own))
                << width << 'x' << height << " from " << detile_format_name(format);
            ASSERT_TRUE(std::ranges::equal(frame, without_padding(frame, layout)));
        }
    }
}

TEST_P(EachTiling, ASliceWritesItsOwnRowsAndNoOthers)
{
    const DetileLayout layout = complete(GetParam(), 150, 71);
    const Bytes frame = random_bytes(layout.frame_bytes);
    const Bytes whole = untiled(frame, layout, DETILE_FORMAT_NV12);
    for (const auto &[first, count] :
         {std::pair{0, 1}, {1, 2}, {3, 30}, {33, 37}, {70, 1}, {6, 0}}) {
        const int end = count ? first + count : 71;
        Bytes expected(whole.size());
        const auto keep_rows = [&](int from, int to) {
            std::copy(&whole[150 * from], whole.data() + 150 * to, &expected[150 * from]);
        };
        keep_rows(first, end);
        keep_rows(71 + (first + 1) / 2, 71 + (end + 1) / 2);
        EXPECT_TRUE(untiled(frame, layout, DETILE_FORMAT_NV12, {first, count}) == expected)
            << first;
    }
}

TEST_P(EachTiling, TilingInSlicesEqualsTilingAtOnce)
{
    const DetileLayout layout = complete(GetParam(), 150, 71);
    const PackedPicture from(DETILE_FORMAT_P010LE, 150, 71, random_bytes(40000));
    Bytes frame(static_cast<size_t>(layout.frame_bytes), 0xa5);
    for (const DetileOptions slice : {DetileOptions{48, 23}, {0, 8}, {8, 40}})
        ASSERT_EQ(detile_tile(frame.data(), frame.size(), &from.picture, &layout, &slice, nullptr),
                  DETILE_OK);
    EXPECT_TRUE(frame == tiled(from.bytes, layout, DETILE_FORMAT_P010LE));
}

TEST_P(EachTiling, ReachesTheLimitOfEachSide)
{
    for (const auto &[width, height] : {std::pair{DETILE_MAX_SIZE, 2}, {2, DETILE_MAX_SIZE}}) {
        const DetileLayout layout = complete(GetParam(), width, height);
        Bytes frame(static_cast<size_t>(layout.frame_bytes));
        for (size_t i = 0; i < frame.size(); i++)
            frame[i] = static_cast<uint8_t>(i % 251);
        EXPECT_TRUE(untiled(frame, layout, DETILE_FORMAT_NV12) ==
                    expected_picture(frame, layout, DETILE_FORMAT_NV12));
    }
}

INSTANTIATE_TEST_SUITE_P(, EachTiling, testing::ValuesIn(tiling_names()),
                         [](const auto &test) { return test.param; });

/// Every sample that lacks a bit is gray.
Bytes expected_of_cut(const Bytes &whole, const DetileLayout &layout, DetileFormat format)
{
    Bytes missing(whole.size(), 0xff);
    std::fill_n(missing.begin(), layout.frame_bytes, 0);
    const Bytes lacks = expected_picture(missing, layout, format);
    Bytes picture = expected_picture(whole, layout, format);
    const bool is_deep = layout.tiling->depth > 8;
    for (size_t i = 0; i < picture.size(); i += 1 + is_deep) {
        if (!is_deep && lacks[i] != 0)
            picture[i] = 128;
        if (is_deep && load<uint16_t>(&lacks[i]) != 0)
            store<uint16_t>(&picture[i], format == DETILE_FORMAT_P010LE ? 0x8000 : 0x200);
    }
    return picture;
}

void expect_cut(const Bytes &whole, const DetileLayout &layout, DetileFormat format)
{
    SCOPED_TRACE(text_of(layout));
    const auto size = static_cast<size_t>(layout.frame_bytes);
    const GuardedBuffer buffer(size);
    const auto frame = buffer.place(size, Guard::end);
    std::copy_n(whole.begin(), size, frame.begin());

    const PackedPicture to(format, layout.width, layout.height);
    const DetileOptions slices[] = {{0, 64}, {64, 8}, {72, 0}};
    for (const DetileOptions &slice : slices)
        ASSERT_EQ(detile_untile(&to.picture, frame.data(), size, &layout, &slice, nullptr), 0);
    EXPECT_TRUE(to.bytes == expected_of_cut(whole, layout, format));

    const PackedPicture from(format, layout.width, layout.height,
                             expected_picture(whole, layout, format));
    for (const DetileOptions &slice : slices)
        ASSERT_EQ(detile_tile(frame.data(), size, &from.picture, &layout, &slice, nullptr), 0);
    EXPECT_TRUE(std::equal(frame.begin(), frame.end(), without_padding(whole, layout).begin()));
}

TEST(CutFrames, KeepWhatIsThereAndAreGrayElsewhere)
{
    for (const Tiling &tiling : tilings()) {
        if (tiling.chroma_tile_rows == 1)
            continue;
        // In Z order the last row of tiles must have no partner.
        const int height = tiling.arrangement == Arrangement::z_order ? 141 : 77;
        DetileLayout layout = complete(concat(tiling.name, ":chroma_offset=50001"), 90, height);
        const Bytes whole = random_bytes(layout.frame_bytes);
        const int64_t band = layout.stride * tiling.chroma_tile_rows;
        for (const int64_t lost : {int64_t{1}, band / 2 + 7, band - 3, band}) {
            layout.frame_bytes = std::ssize(whole) - lost;
            for (const DetileFormat format : output_formats(tiling.depth).last(2))
                expect_cut(whole, layout, format);
        }
    }
}

TEST(Narrowing, RoundsAndSaturatesEveryValue)
{
    const DetileLayout layout = complete("sand30", 1024, 2);
    const SampleSource ramp = [](int, int64_t s, int64_t) { return static_cast<unsigned>(s); };
    const Bytes frame = tiled(picture_from(ramp, 10, 1024, 2, DETILE_FORMAT_YUV420P10LE), layout,
                              DETILE_FORMAT_YUV420P10LE);
    for (const DetileCpu level : cpu_levels()) {
        const Bytes narrow = untiled(frame, layout, DETILE_FORMAT_NV12, {.max_cpu = level});
        for (int v = 0; v < 1024; v++)
            ASSERT_EQ(narrow[v], std::min(255, (v + 2) >> 2)) << detile_cpu_name(level);
    }
}

TEST(Slices, CoverThePictureWithoutGapsOrEmptyOnes)
{
    for (const int height : {2, 63, 64, 65, 576, 1080, 2160, DETILE_MAX_SIZE}) {
        for (const int threads : {-1, 0, 1, 2, 7, 1000}) {
            const int count = detile_slice_count(DETILE_MAX_SIZE, height, threads);
            ASSERT_LE(count, std::max(threads, 1));
            int next = 0;
            for (int i = 0; i < count; i++) {
                DetileOptions slice{};
                detile_slice_select(&slice, height, i, count);
                ASSERT_EQ(slice.first_row, next);
                ASSERT_GT(slice.row_count, 0);
                next += slice.row_count;
            }
            ASSERT_EQ(next, height);
        }
    }
    EXPECT_EQ(detile_slice_count(1920, 1088, 16), 1);
    EXPECT_EQ(detile_slice_count(3840, 2160, 2), 2);
}

class Refusal : public testing::Test {
protected:
    void expect(DetileStatus status, const char *cause)
    {
        const Bytes before = to.bytes;
        LogRecorder log;
        EXPECT_EQ(
            detile_untile(&to.picture, frame.data(), frame.size(), &layout, &options, log.get()),
            status);
        EXPECT_NE(log.errors.find(cause), std::string::npos) << log.errors;
        EXPECT_EQ(to.bytes, before);
    }

    DetileLayout layout = complete("mm21", 32, 32);
    Bytes frame = random_bytes(layout.frame_bytes);
    PackedPicture to{DETILE_FORMAT_YUV420P, 32, 32};
    DetileOptions options{};
};

TEST_F(Refusal, AShortSource)
{
    frame.pop_back();
    expect(DETILE_ERROR_DATA, "has 1535 bytes, but a frame of mm21 at 32x32 has 1536");
}

TEST_F(Refusal, AnIncompleteLayout)
{
    layout.chroma_offset = 0;
    expect(DETILE_ERROR_ARGUMENT, "no chroma_offset");
}

TEST_F(Refusal, ALayoutThatWasAltered)
{
    layout.height = 33;
    expect(DETILE_ERROR_ARGUMENT, "buffer_height=32 is too small");
}

TEST_F(Refusal, AForeignTiling)
{
    const DetileTiling copy = *layout.tiling;
    layout.tiling = &copy;
    expect(DETILE_ERROR_ARGUMENT, "did not come from");
    layout.tiling = nullptr;
    expect(DETILE_ERROR_ARGUMENT, "must be named");
}

TEST_F(Refusal, ABadPlane)
{
    to.picture.stride[2] = 15;
    expect(DETILE_ERROR_ARGUMENT, "plane 2 of the picture has stride 15, but a row is 16");
    to.picture.data[1] = nullptr;
    expect(DETILE_ERROR_ARGUMENT, "plane 1 of the picture is NULL");
}

TEST_F(Refusal, MoreBitsThanTheTilingHas)
{
    to.picture.format = DETILE_FORMAT_P010LE;
    expect(DETILE_ERROR_ARGUMENT, "mm21 has 8 bits");
}

TEST_F(Refusal, ASliceOutsideThePicture)
{
    options = {31, 2};
    expect(DETILE_ERROR_ARGUMENT, "outside");
}

TEST_F(Refusal, ASliceThatSharesBytesWithAnother)
{
    options = {4, 8};
    EXPECT_EQ(detile_tile(frame.data(), frame.size(), &to.picture, &layout, &options, nullptr),
              DETILE_ERROR_ARGUMENT);
}

} // namespace
} // namespace detile::test
