// SPDX-License-Identifier: BSD-2-Clause
// Bytes that are lost in mid-file.
#include "tests/detect/reading.hpp"

#include <gtest/gtest.h>

namespace detile::test {
namespace {

using Numbers = std::vector<int64_t>;

class LostBytes : public testing::TestWithParam<Medium> {};
INSTANTIATE_TEST_SUITE_P(, LostBytes, testing::Values(Medium::file, Medium::pipe),
                         [](const auto &test) {
                             return test.param == Medium::file ? "file" : "pipe";
                         });

DetileLayout bare(const DetileLayout &layout)
{
    return {layout.tiling, layout.width, layout.height};
}

TEST_P(LostBytes, AreReportedOnceAndMendedByResync)
{
    for (const char *name : {"hm12", "m420", "nv12_col128", "nv15_4l4", "yuv420p"}) {
        const DetileLayout layout = complete(name, 352, 224);
        const int64_t frame = layout.frame_bytes;
        const Bytes whole = dump_of(layout, 9);
        for (const auto &[from, count] : {std::pair(frame / 3, 32768), {frame * 7 / 8, 4100}}) {
            SCOPED_TRACE(testing::Message() << name << ": " << count << " bytes at " << from);
            const Bytes dump = without(whole, 4 * frame + from, count);

            const Source first(dump, GetParam());
            Reading told(bare(layout), first);
            EXPECT_TRUE(told.all_frames() == head(dump, 8 * frame));
            EXPECT_TRUE(told.log.warnings.starts_with(std::to_string(count) +
                                                      " bytes are missing in frame 4, so"))
                << told.log.warnings;
            EXPECT_EQ(told.log.warnings.find("resync=1"), told.log.warnings.rfind("resync=1"));

            const Source second(dump, GetParam());
            Reading mended(bare(layout), second, {.resync = 1});
            EXPECT_TRUE(mended.all_frames() == without(whole, 4 * frame, frame));
            EXPECT_EQ(mended.numbers, (Numbers{0, 1, 2, 3, 5, 6, 7, 8}));
        }
    }
}

TEST_P(LostBytes, AreSeenThoughFewOrEarlyOrWholeRows)
{
    for (const auto &[name, from, count] : {std::tuple("m420", 20000, 352 * 3 * 40),
                                            {"yvu420", 20000, 188},
                                            {"nv12", 20000, 24},
                                            {"mm21", 11500, 4096},
                                            {"mt2110t", 50000, 188},
                                            {"nv12mt", 70000, 4096}}) {
        const DetileLayout layout = complete(name, 352, 224);
        const int64_t frame = layout.frame_bytes;
        const Bytes whole = dump_of(layout, 9);
        const Source source(without(whole, 4 * frame + from, count), GetParam());
        Reading mended(bare(layout), source, {.resync = 1});
        EXPECT_TRUE(mended.all_frames() == without(whole, 4 * frame, frame))
            << name << ": " << mended.log.warnings;
    }
}

TEST_P(LostBytes, MayLieInTwoFramesAndComeAgain)
{
    const DetileLayout layout = complete("nv12_32l32", 352, 224);
    const int64_t frame = layout.frame_bytes;
    const Bytes dump =
        without(without(dump_of(layout, 14), 10 * frame + 20000, 8192), 4 * frame - 10000, 32768);
    const Source source(dump, GetParam());
    Reading reading(bare(layout), source, {.resync = 1});
    const Bytes frames = reading.all_frames();
    ASSERT_EQ(reading.numbers, (Numbers{0, 1, 2, 5, 6, 7, 8, 9, 11, 12, 13}));
    EXPECT_TRUE(frames ==
                dump_of(layout, 3) + dump_of(layout, 5, {}, 5) + dump_of(layout, 3, {}, 11));
}

TEST_P(LostBytes, AreNotSeenInCutsBlackOrSnow)
{
    const DetileLayout layout = complete("hm12", 352, 224);
    const Bytes dump =
        dump_of(layout, 3) + dump_of(layout, 2, {.seed = 7}) + black_dump_of(layout, 2) +
        random_bytes(3 * layout.frame_bytes) + dump_of(layout, 2, {Scene::Colour::gray}) +
        Bytes(static_cast<size_t>(layout.frame_bytes)) + dump_of(layout, 3, {.seed = 3});
    for (const int resync : {0, 1}) {
        const Source source(dump, GetParam());
        Reading reading(bare(layout), source, {.resync = resync});
        EXPECT_TRUE(reading.all_frames() == dump);
        EXPECT_EQ(reading.log.warnings, "");
    }
}

TEST_P(LostBytes, AreNotWhatAChangeOfSizeIsCalled)
{
    for (const auto &[name, width] :
         {std::pair("nv12_4l4", 192), {"yuv420p", 240}, {"mm21", 240}}) {
        const DetileLayout layout = complete(name, 384, 256);
        const Source source(dump_of(layout, 5) + dump_of(complete(name, width, 128), 20),
                            GetParam());
        Reading reading(bare(layout), source);
        reading.all_frames();
        EXPECT_TRUE(
            reading.log.warnings.starts_with("the size looks to change at about frame 5:") ||
            reading.log.warnings.starts_with("the size looks to change at about frame 6:"))
            << name << ": " << reading.log.warnings;
    }
}

TEST(LostBytesInAFile, AreMadeUpForAfterASeekPastThem)
{
    const DetileLayout layout = complete("hm12", 352, 224);
    const Source source(without(dump_of(layout, 12), 3 * layout.frame_bytes + 50000, 32768),
                        Medium::file);
    Reading reading(bare(layout), source, {.resync = 1});
    ASSERT_EQ(detile_reader_seek(reading.reader.get(), 7), DETILE_OK);
    EXPECT_TRUE(reading.all_frames() == dump_of(layout, 5, {}, 7));
    EXPECT_EQ(reading.numbers, (Numbers{7, 8, 9, 10, 11}));
}

} // namespace
} // namespace detile::test
