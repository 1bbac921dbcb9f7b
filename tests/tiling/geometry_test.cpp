// SPDX-License-Identifier: BSD-2-Clause
// Names, the producers' rules, and the messages for geometry that cannot be.
#include "tests/support/pictures.hpp"
#include "tiling/layout/geometry.hpp"

#include <gtest/gtest.h>

namespace detile::test {
namespace {

std::string found(const char *name)
{
    LogRecorder log;
    const DetileTiling *tiling = nullptr;
    if (detile_tiling_find(&tiling, name, log.get()) != DETILE_OK)
        return log.errors;
    return tiling ? tiling->name : "auto";
}

TEST(Names, AliasesFourccsAndPrefixes)
{
    const std::pair<const char *, const char *> cases[] = {
        {"HM12", "hm12"},
        {"V4L2_PIX_FMT_NV12_16L16", "hm12"},
        {"v4l2_pix_fmt_M420", "m420"},
        {"SAND8", "nv12_col128"},
        {"sand30", "nv12_10_col128"},
        {"NC12", "nv12_col128"},
        {"Nc12", "nv12mt_col128"},
        {"NC30", "nv12_10_col128"},
        {"Nc30", "nv12mt_10_col128"},
        {"NV12_64Z32", "nv12mt"},
        {"NV12_16L32S", "mm21"},
        {"NV12_10LE40_4L4", "nv15_4l4"},
        {"NA12", "nv12_8l128"},
        {"NT12", "nv12_10be_8l128"},
        {"V4L2_PIX_FMT_YUV420", "yuv420p"},
        {"I420", "yuv420p"},
        {"YM21", "yvu420"},
        {"NM12", "nv12"},
        {"NV12_10LE40", "nv15"},
        {"p010le", "p010"},
        {"Auto", "auto"},
    };
    for (const auto &[name, tiling] : cases)
        EXPECT_EQ(found(name), tiling);
    for (const Tiling &tiling : tilings())
        EXPECT_EQ(found(*tiling.fourcc ? tiling.fourcc : tiling.name), tiling.name);
}

TEST(Names, AnUnknownOneListsThemAll)
{
    for (const char *name : {"nc12", "", "sand", "nv12m_8l128 NA12"}) {
        for (const std::string &known : tiling_names())
            EXPECT_NE(found(name).find(known + ','), std::string::npos) << name;
    }
    EXPECT_NE(found("MT21C").find("MT21C is a compressed format"), std::string::npos);
}

using Numbers = std::vector<int64_t>;

Numbers each(int64_t DetileLayout::*field, const std::string &options, int width, int height)
{
    Numbers numbers;
    for (const Candidate &candidate : candidates(request(options, width, height), Log()))
        numbers.push_back(candidate.layout.*field);
    return numbers;
}

Numbers frame_sizes(const std::string &options, int width, int height)
{
    return each(&DetileLayout::frame_bytes, options, width, height);
}

TEST(Rules, GiveTheSizesThatDriversReport)
{
    EXPECT_EQ(frame_sizes("hm12", 720, 576), Numbers{622080});
    EXPECT_EQ(frame_sizes("hm12", 640, 480), (Numbers{518400, 460800}));
    EXPECT_EQ(frame_sizes("hm12", 352, 288), (Numbers{311040, 152064}));
    EXPECT_EQ(frame_sizes("hm12", 1600, 1200), Numbers{1600 * (1200 + 608)});
    EXPECT_EQ(frame_sizes("m420", 1280, 720), Numbers{1382400});
    EXPECT_EQ(frame_sizes("NC12", 1920, 1080), (Numbers{3133440, 3110400}));
    EXPECT_EQ(frame_sizes("NC30", 1920, 1080), (Numbers{4177920, 4147200}));
    EXPECT_EQ(frame_sizes("Nc12", 1920, 1080), (Numbers{3110400, 3133440}));
    EXPECT_EQ(frame_sizes("Nc30", 1920, 1080), (Numbers{4147200, 4177920}));
    EXPECT_EQ(frame_sizes("nv12_4l4", 1920, 1080), (Numbers{3110400, 3133440, 3264000}));
    EXPECT_EQ(frame_sizes("nv15_4l4", 1920, 1080), (Numbers{3888000, 3916800, 4047360}));
    EXPECT_EQ(frame_sizes("mm21", 480, 288), (Numbers{207360, 245760, 276480}));
    EXPECT_EQ(each(&DetileLayout::chroma_offset, "nv12mt", 640, 480), (Numbers{307200, 311296}));
    EXPECT_EQ(each(&DetileLayout::stride, "mt2110t", 720, 480), (Numbers{900, 960}));
    EXPECT_EQ(each(&DetileLayout::stride, "nv12_10be_8l128", 1920, 1080), (Numbers{2400, 2560}));
}

TEST(Rules, LinearVideoIsTightOrPaddedToMacroblocks)
{
    EXPECT_EQ(frame_sizes("nv12", 1920, 1080), (Numbers{3110400, 3133440}));
    EXPECT_EQ(frame_sizes("yuv420p10le", 1280, 720), Numbers{2764800});
    EXPECT_EQ(frame_sizes("nv15", 1920, 1080), (Numbers{3888000, 3916800}));
    EXPECT_EQ(frame_sizes("yuv420p", 3, 3), (Numbers{9 + 4 + 4, 384}));
    EXPECT_EQ(frame_sizes("p010", 3, 3), (Numbers{2 * (9 + 8), 768}));
    EXPECT_EQ(frame_sizes("nv12_y_tiled", 720, 480), Numbers{768 * (480 + 256)});
}

struct DriversBuffer {
    const char *tiling;
    int width;
    int height;
    int64_t chroma_offset;
    int64_t frame_bytes;
    const char *producer;
};

constexpr DriversBuffer drivers_buffers[] = {
    {"nv12_4l4", 1920, 1080, 2088960, 3655680, "Hantro 8x32, VP9"},
    {"nv12_4l4", 360, 240, 384 * 256, 147456 + 24 * 1024, "Hantro 32x32, VP9"},
    {"nv12_4l4", 1920, 1080, 2088960, 3525632, "Hantro 16x16, AV1"},
    {"nv15_4l4", 1920, 1080, 2611200, 3916800 + 510 * 768 + 512, "Hantro 16x16, AV1"},
    {"nv12_32l32", 1920, 1080, 2088960, 3916800, "Cedrus, 10-bit HEVC"},
    {"nv12mt", 1280, 720, 1040384, 1581056, "Samsung MFC 5"},
    {"nv12mt_16x16", 1280, 720, 942080, 1433600, "Samsung MFC 6"},
    {"nv12_8l128", 1920, 1080, 2048 * 1280, 2048 * (1280 + 768), "Amphion, interlaced"},
};

void expect_rare(const DriversBuffer &buffer)
{
    for (const char *asked : {buffer.tiling, "auto"}) {
        const DetileLayout bare = request(asked, buffer.width, buffer.height);
        const auto is_it = [&](const Candidate &candidate) {
            return candidate.layout.tiling->name == std::string(buffer.tiling) &&
                   candidate.layout.chroma_offset == buffer.chroma_offset &&
                   candidate.layout.frame_bytes == buffer.frame_bytes;
        };
        const auto rare = rare_candidates(bare, Log());
        ASSERT_TRUE(std::ranges::any_of(rare, is_it)) << buffer.producer;
        EXPECT_STREQ(std::ranges::find_if(rare, is_it)->rule->producer, buffer.producer);
        EXPECT_TRUE(std::ranges::none_of(candidates(bare, Log()), is_it)) << buffer.producer;
    }
}

TEST(Rules, ARareOneIsAGuessUntilItsFrameSizeIsGiven)
{
    for (const DriversBuffer &buffer : drivers_buffers) {
        expect_rare(buffer);
        const std::string options = concat(buffer.tiling, ":frame_bytes=", buffer.frame_bytes);
        EXPECT_EQ(complete(options, buffer.width, buffer.height).chroma_offset,
                  buffer.chroma_offset)
            << buffer.producer;
    }
}

TEST(Rules, AnyMayBeRoundedToPages)
{
    expect_rare({"hm12", 720, 480, 345600, 520192, "a frame in pages of 4 KiB"});
    expect_rare({"mm21", 1920, 1080, 2088960, 3145728, "a frame in pages of 16 KiB"});
    expect_rare({"nv12mt_col128", 1920, 1080, 2076672, 3117056, "each plane in pages of 4 KiB"});
    expect_rare({"nv12mt_col128", 1920, 1080, 2080768, 3129344, "each plane in pages of 16 KiB"});
    expect_rare({"nv12_4l4", 1920, 1080, 2088960, 3657728, "a frame in pages of 4 KiB"});
}

Numbers heights(const std::string &options, int width, int height)
{
    return each(&DetileLayout::buffer_height, options, width, height);
}

TEST(Implications, ComeFirstAndLeaveTheOtherReadings)
{
    EXPECT_EQ(heights("NC12:column_height=1104", 1280, 720), (Numbers{736, 720}));
    EXPECT_EQ(heights("NC30:column_height=1104:frame_bytes=1978368", 1280, 720),
              (Numbers{736, 720}));
    EXPECT_EQ(heights("NC12:frame_bytes=1413120", 1280, 720), (Numbers{736, 720}));
    EXPECT_EQ(heights("Nc12:chroma_offset=942080", 1280, 720), (Numbers{736, 720}));
    EXPECT_EQ(heights("yuv420p:chroma_offset=942080", 1280, 720), (Numbers{736, 720}));
    EXPECT_EQ(frame_sizes("nv12:stride=2304:chroma_offset=2654208", 1920, 1080),
              (Numbers{2304 * 1728, 2304 * (1152 + 540), 2304 * (1152 + 544)}));
    EXPECT_EQ(heights("nv12:stride=1536:frame_bytes=1695744", 1280, 720), (Numbers{736, 720}));
    EXPECT_EQ(heights("hm12:frame_bytes=1484800", 1280, 720), Numbers{720});
    EXPECT_EQ(heights("hm12:frame_bytes=1454080", 1280, 720), (Numbers{752, 720}));
    EXPECT_EQ(complete("nv12:buffer_height=1088:chroma_offset=2506752", 1920, 1080).stride, 2304);
    EXPECT_EQ(complete("m420:chroma_offset=256", 64, 64).stride, 128);
}

TEST(Implications, NeedWholeRowsAndLittlePadding)
{
    EXPECT_EQ(each(&DetileLayout::stride, "hm12:buffer_height=512:chroma_offset=393216", 720, 512),
              Numbers{720});
    EXPECT_EQ(heights("NC12:column_height=1105", 1280, 720), Numbers{720});
    EXPECT_EQ(heights("NC12:column_height=2160", 1280, 720), (Numbers{720, 1440}));
    EXPECT_EQ(heights("nv12:chroma_offset=942081", 1280, 720), Numbers{720});
    EXPECT_EQ(heights("nv12_32l32:chroma_offset=962560", 1280, 720), Numbers{736});
    EXPECT_EQ(heights("NC12:buffer_height=720:column_height=1104", 1280, 720), Numbers{720});
}

TEST(CutFrames, AreAcceptedOnlyWithinAPartlyFilledLastRowOfTiles)
{
    constexpr int64_t least = 1600 * (1200 + 592);
    EXPECT_EQ(complete("hm12:frame_bytes=2880000", 1600, 1200).chroma_offset, 1920000);
    EXPECT_EQ(frame_sizes(concat("hm12:frame_bytes=", least), 1600, 1200), Numbers{least});
    EXPECT_THROW(complete(concat("hm12:frame_bytes=", least - 1), 1600, 1200), std::runtime_error);
    EXPECT_THROW(complete("hm12:frame_bytes=622079", 720, 576), std::runtime_error);
    EXPECT_THROW(complete("nv12:frame_bytes=3110398", 1920, 1080), std::runtime_error);
    EXPECT_THROW(complete("nv12mt:frame_bytes=471039", 640, 480), std::runtime_error);
    // A rule that fits whole leaves no room for one that does not: here the card's.
    EXPECT_EQ(each(&DetileLayout::stride, "hm12:frame_bytes=276000", 640, 250), Numbers{640});
}

TEST(CutFrames, DrawOneWarningThatSaysWhatIsLost)
{
    LogRecorder log;
    warn_if_cut(complete("hm12", 1600, 1200), Log(log.get()));
    EXPECT_EQ(log.warnings, "");
    warn_if_cut(complete("hm12:frame_bytes=2880000", 1600, 1200), Log(log.get()));
    for (const char *part : {"frame_bytes=2880000 ", "2892800 bytes", "row 1184 ", "gray"})
        EXPECT_NE(log.warnings.find(part), std::string::npos) << log.warnings;
}

TEST(Rules, WhatIsGivenPicksTheRuleThatAgreesWithIt)
{
    EXPECT_EQ(complete("hm12:stride=208", 202, 70).buffer_height, 80);
    EXPECT_EQ(complete("hm12:frame_bytes=460800", 640, 480).stride, 640);
    EXPECT_EQ(complete("NC12:column_height=1620", 1920, 1080).buffer_height, 1080);
    EXPECT_EQ(complete("NC12:column_height=2000", 1920, 1080).buffer_height, 1088);
    EXPECT_EQ(complete("NC12:chroma_offset=140800", 1920, 1080).buffer_height, 1100);
    EXPECT_EQ(complete("Nc12:column_height=1100", 1920, 1080).chroma_offset, 1920 * 1100);
    EXPECT_EQ(frame_sizes("NC12:frame_bytes=3133440", 1920, 1080).size(), 1);
}

TEST(Rules, ImpossibleGeometryNamesTheOptionTheValueAndAValueThatFits)
{
    const std::tuple<const char *, int, int, const char *> cases[] = {
        {"hm12:stride=640", 720, 576,
         "stride=640 is too small for hm12 at 720x576; the least that fits is stride=720"},
        {"hm12:stride=721", 720, 576, "stride=721 is not a multiple of 16"},
        {"hm12:buffer_height=570", 720, 576, "the least that fits is buffer_height=576"},
        {"hm12:chroma_offset=9", 640, 480, "the least that fits is chroma_offset=307200"},
        {"hm12:frame_bytes=9", 640, 480, "the least that fits is frame_bytes=460800"},
        {"hm12:column_height=9", 720, 576, "column_height=9 means nothing for hm12"},
        {"m420:chroma_offset=9", 64, 64, "what fits is chroma_offset=128"},
        {"NC12:column_height=1080", 1920, 1080, "the least that fits is column_height=1620"},
        {"NC12:stride=1632", 1920, 1080, "bytesperline for NC12 is column_height=1632"},
        {"nv12mt:stride=704", 640, 480, "the next that fits is stride=768"},
        {"mm21:stride=-16", 64, 64, "stride=-16 is out of range"},
        {"mm21:stride=9223372036854775807", 64, 64, "out of range"},
        {"mm21:stride=1073741824:buffer_height=1073741824", 64, 64, "the limit is 2147418112"},
        {"hm12", 1, 2, "1x2 is out of range"},
        {"hm12", 16385, 2, "from 2x2 to 16384x16384"},
        {"hm12", 0, 0, "size must be given"},
    };
    for (const auto &[options, width, height, message] : cases) {
        LogRecorder log;
        DetileLayout layout = request(options, width, height);
        EXPECT_EQ(detile_layout_complete(&layout, log.get()), DETILE_ERROR_ARGUMENT) << options;
        EXPECT_NE(log.errors.find(message), std::string::npos) << log.errors;
        EXPECT_EQ(text_of(layout), text_of(request(options, width, height)));
    }
}

TEST(Rules, TheLargestPictureFitsInEveryTiling)
{
    for (const std::string &name : tiling_names())
        EXPECT_GE(complete(name, 16384, 16384).frame_bytes, 16384 * 16384 / 2 * 3);
}

TEST(Text, IsSpeltForEachKindOfCommandLine)
{
    const DetileLayout layout = request("NC12:buffer_height=72", 202, 70);
    char text[DETILE_LAYOUT_TEXT_SIZE];
    detile_layout_print(text, sizeof text, &layout, DETILE_OPTIONS_FFMPEG);
    EXPECT_STREQ(text, "-tiling nv12_col128 -buffer_height 72");
    detile_layout_print(text, sizeof text, &layout, DETILE_OPTIONS_GNU);
    EXPECT_STREQ(text, "--tiling nv12_col128 --buffer-height 72");
    EXPECT_EQ(text_of(layout), "tiling=nv12_col128:buffer_height=72");
    EXPECT_EQ(request(std::string("hm12:stride=32\0\0", 16), 2, 2).stride, 32);
    EXPECT_THROW(request("hm12:stride=7x", 2, 2), std::runtime_error);
    EXPECT_THROW(request("hm12:pitch=7", 2, 2), std::runtime_error);
}

std::string tags_of(const std::string &options, int width, int height)
{
    const DetileLayout layout = complete(options, width, height);
    DetileVideoTags tags;
    detile_layout_video_tags(&tags, &layout);
    return concat(tags.rate_num, '/', tags.rate_den, ' ', tags.aspect_num, ':', tags.aspect_den,
                  ' ', "?tb"[tags.field_order], tags.smpte170m ? " 170m" : "");
}

TEST(VideoTags, AreTheCardsOnlyForItsGeometry)
{
    EXPECT_EQ(tags_of("hm12", 720, 576), "25/1 59:54 t 170m");
    EXPECT_EQ(tags_of("hm12", 720, 480), "30000/1001 10:11 b 170m");
    EXPECT_EQ(tags_of("hm12", 640, 480), "30000/1001 45:44 b 170m");
    EXPECT_EQ(tags_of("hm12", 352, 288), "25/1 295:264 ? 170m");
    EXPECT_EQ(tags_of("hm12", 1024, 576), "25/1 0:1 ?");
    EXPECT_EQ(tags_of("mm21", 720, 576), "25/1 0:1 ?");
}

} // namespace
} // namespace detile::test
