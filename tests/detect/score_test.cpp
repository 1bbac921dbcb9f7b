// SPDX-License-Identifier: BSD-2-Clause
// The one measure of a reading.
#include "tests/detect/scene.hpp"
#include "tiling/measure/refine.hpp"
#include "tiling/measure/sheet.hpp"

#include <gtest/gtest.h>

namespace detile::measure {
namespace {

using test::complete;
using test::dump_of;
using test::operator+; // NOLINT(misc-unused-using-decls): it is used.

Score score_of(const test::Bytes &dump, const Reading &reading)
{
    HeldEvidence evidence(dump, HeldEvidence::Part::all);
    const Window window(evidence, Range{0, std::ssize(dump)});
    Effort effort;
    return score(reading, window, window.range(), effort);
}

Reading as(const std::string &options)
{
    return {complete(options, 330, 200)};
}

TEST(Sheets, GiveWhatUntilingDoes)
{
    for (const std::string &name : test::tiling_names()) {
        const Reading reading = as(name);
        const test::Bytes frame = test::random_bytes(reading.layout.frame_bytes);
        const bool is_deep = reading.layout.tiling->depth > 8;
        const test::Bytes picture = test::untiled(
            frame, reading.layout, detile_format_for_depth(reading.layout.tiling->depth));
        HeldEvidence evidence(frame, HeldEvidence::Part::all);
        const Window window(evidence, Range{0, std::ssize(frame)});
        Sheet luma(window, reading.channels().front(), 0);
        Line line(luma.columns());
        int wrong = 0;
        for (size_t at = 0; at < size_t{330} * 200; at++) {
            if (at % 330 == 0)
                luma.read(static_cast<int>(at / 330), line);
            wrong += line.data()[at % 330] !=
                             (is_deep ? picture[2 * at] | picture[2 * at + 1] << 8 : picture[at])
                         ? 1
                         : 0;
        }
        EXPECT_EQ(wrong, 0) << name;
    }
}

TEST(Score, IsLeastInTheTrueTiling)
{
    for (const std::string &truth : test::tiling_names()) {
        const test::Bytes dump = dump_of(as(truth).layout, 1);
        const Bits own = score_of(dump, as(truth)).bits();
        for (const std::string &other : test::tiling_names()) {
            if (other != truth && !as(other).format().tiling->cr_first &&
                !as(truth).format().tiling->cr_first) {
                EXPECT_LT(own, score_of(dump, as(other)).bits()) << truth << " as " << other;
            }
        }
    }
}

TEST(Score, CodesEveryByte)
{
    const test::Bytes noise = test::random_bytes(300'000);
    for (const std::string &name : test::tiling_names())
        EXPECT_NEAR(score_of(noise, as(name)).coded / 300'000, 8.2, 0.3) << name;
}

TEST(Score, TakesZerosForNothingAndASkippedFrameForMuch)
{
    const Reading tight = as("nv12");
    const test::Bytes one = dump_of(tight.layout, 1);
    EXPECT_NEAR(score_of(one + test::Bytes(99000), as("nv12:frame_bytes=198000")).coded,
                score_of(one, tight).coded, 1);
    const test::Bytes two = dump_of(tight.layout, 2);
    EXPECT_GT(score_of(two, as("nv12:frame_bytes=198000")).coded, 1.5 * score_of(two, tight).coded);
}

TEST(Score, TellsAnOffsetToTheSample)
{
    const test::Bytes dump = dump_of(as("nv12:chroma_offset=66010:frame_bytes=99020").layout, 2);
    const Bits own = score_of(dump, as("nv12:chroma_offset=66010:frame_bytes=99020")).bits();
    for (const char *other : {"nv12:chroma_offset=66008:frame_bytes=99020",
                              "nv12:chroma_offset=66010:frame_bytes=99022"})
        EXPECT_LT(own, score_of(dump, as(other)).bits()) << other;
}

TEST(Score, GainsNothingByCuttingAFrameIntoNarrowerOnes)
{
    // Every other row repeats the one above it, but only in the left half.
    const DetileLayout whole = complete("nv12_col128", 512, 192);
    test::Bytes picture = test::picture_of({}, DETILE_FORMAT_YUV420P, 512, 192);
    for (size_t row = 1; row < 192; row += 2)
        std::copy_n(&picture[512 * (row - 1)], 256, &picture[512 * row]);
    const test::Bytes dump = test::tiled(picture, whole, DETILE_FORMAT_YUV420P);
    EXPECT_LT(score_of(dump, {whole}).bits(),
              score_of(dump, {complete("nv12_col128", 256, 192)}).bits());
}

TEST(Score, GainsNothingByEndingAFrameAtALetterbox)
{
    const DetileLayout whole = complete("m420", 320, 240);
    const test::Bytes dump = dump_of(whole, 2, {.shape = test::Scene::Shape::letterbox});
    const Bits own = score_of(dump, {whole}).bits();
    for (int height = 160; height < 300; height += 2)
        EXPECT_GT(score_of(dump, {complete("m420", 320, height)}).bits(), own - 320) << height;
}

TEST(Score, DoubtsColourInOnlyOneOfCbAndCr)
{
    const Reading planar = as("yuv420p");
    test::Bytes dump = dump_of(planar.layout, 1);
    const auto doubt_with = [&](uint8_t cr) {
        std::fill(dump.end() - 165L * 100, dump.end(), cr);
        return score_of(dump, planar).doubt;
    };
    EXPECT_GT(doubt_with(128), doubt_with(129) + 1000);
}

TEST(Score, DoubtsFieldsInChromaAlone)
{
    const Reading planar = as("yuv420p");
    test::Bytes dump = dump_of(planar.layout, 1);
    const auto comb = [&](size_t first, size_t end, size_t stride) {
        for (size_t row = first; row < end; row += 2 * stride)
            std::reverse(dump.data() + row, dump.data() + row + stride);
        return score_of(dump, planar).doubt;
    };
    const Bits own = score_of(dump, planar).doubt;
    const Bits chroma_alone = comb(66000, 99000, 165);
    EXPECT_GT(chroma_alone, own + 5000);
    EXPECT_LT(comb(0, 66000, 330), chroma_alone - 5000);
}

TEST(Estimates, OfTinyFramesSeeMoreThanABlackStart)
{
    const test::Bytes dump = test::Bytes(500'000) + test::random_bytes(500'000);
    HeldEvidence evidence(dump, HeldEvidence::Part::all);
    const Window window(evidence, Range{0, std::ssize(dump)});
    Effort effort;
    const Reading tiny{complete("nv12", 64, 64)};
    EXPECT_NEAR(estimate(tiny, window, window.range(), 96 << 10, effort).coded / 500'000, 8, 1);
}

/// The best reading of a dump after a search has `found` another.
Reading refined(const test::Bytes &dump, const Reading &found)
{
    HeldEvidence evidence(dump, HeldEvidence::Part::all);
    const Window window(evidence, Range{0, std::ssize(dump)});
    const DetileLayout request{nullptr, found.layout.width, found.layout.height};
    Effort effort;
    Pool pool(request, evidence, window, window.range(), effort);
    Entry entry{found};
    entry.is_searched = entry.is_sized = true;
    pool.add(entry);
    refine(pool);
    std::vector<Entry> all = pool.entries();
    for (Entry &one : all)
        pool.score_again(one, window.range(), true);
    return std::ranges::min(all, {}, &Entry::total);
}

TEST(Refining, MendsANearMissAndLeavesTheTruthAlone)
{
    for (const auto &[truth, found] :
         {std::pair("mm21:chroma_offset=76800:frame_bytes=120320",
                    "mm21:chroma_offset=76804:frame_bytes=120324"),
          {"nv12_tile4:frame_bytes=140018", "nv12_tile4:frame_bytes=140050"},
          {"nv12_4l4:stride=340:chroma_offset=70001:frame_bytes=110003",
           "nv12_4l4:stride=336:chroma_offset=70001:frame_bytes=110003"},
          {"nv12_y_tiled:frame_bytes=140018", "mm21:stride=384:frame_bytes=140018"}}) {
        const Reading right = as(truth);
        const test::Bytes dump =
            test::head(dump_of(right.layout, 3), right.layout.frame_bytes * 5 / 2);
        EXPECT_TRUE(refined(dump, as(found)).has_buffer_of(right)) << found;
        EXPECT_TRUE(refined(dump, right).has_buffer_of(right)) << truth;
    }
}

TEST(Refining, TakesWhatIsLeftOverForAHeaderOnlyWhereItIsOne)
{
    const Reading reading = as("nv12_4l4");
    const test::Bytes frames = dump_of(reading.layout, 2);
    EXPECT_EQ(refined(test::random_bytes(8) + frames, reading).header, 8);
    EXPECT_EQ(refined(frames + test::random_bytes(8), reading).header, 0);
}

} // namespace
} // namespace detile::measure
