// SPDX-License-Identifier: BSD-2-Clause
// Detection as the reader and the filter use it.
#include "tests/detect/reading.hpp"
#include "tiling/layout/geometry.hpp"

#include <gtest/gtest.h>

namespace detile::test {
namespace {

class EveryRule : public testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(Detect, EveryRule, testing::ValuesIn(tiling_names()),
                         [](const auto &row) { return row.param; });

/// What is asked of a dump whose tiling may be left out: Cr first cannot be seen.
std::vector<DetileLayout> ways_to_ask(const DetileLayout &truth)
{
    std::vector<DetileLayout> ways{{truth.tiling, truth.width, truth.height}};
    if (!tiling_of(truth.tiling).cr_first)
        ways.push_back(any_tiling(truth.width, truth.height));
    return ways;
}

TEST_P(EveryRule, IsFoundInACaptureThatEndsInMidFrame)
{
    // An odd size, at which no two rules agree, and which has a seam between the highest tiles.
    const int height = GetParam() == "nv12_block_linear" ? 299 : 199;
    const std::vector<Candidate> rules = candidates(request(GetParam(), 329, height), Log());
    for (const Candidate &truth : rules) {
        const Bytes dump = head(dump_of(truth.layout, 3), truth.layout.frame_bytes * 5 / 2 + 1);
        for (const DetileLayout &asked : ways_to_ask(truth.layout)) {
            const Source source(dump, Medium::file);
            Reading reading(asked, source);
            EXPECT_EQ(reading.layout, text_of(truth.layout));
            EXPECT_EQ(reading.log.warnings, "");
            if (&truth != rules.data())
                break;
        }
    }
}

TEST_P(EveryRule, CanBeBrokenAndThePaddingIsStillFound)
{
    const Tiling &tiling = tiling_of(request(GetParam(), 0, 0).tiling);
    DetileLayout truth = complete(GetParam(), 410, 298);
    truth.width = 330;
    truth.height = 200;
    if (tiling.arrangement != Arrangement::shared_columns &&
        tiling.arrangement != Arrangement::interleaved) {
        truth.chroma_offset += 1000;
        truth.frame_bytes += 1000;
    }
    truth.frame_bytes += 12345;
    for (const auto &[dump, medium] :
         {std::pair(dump_of(truth, 3), Medium::pipe), {junk_dump_of(truth, 3), Medium::file}}) {
        const Source source(dump, medium);
        // The pipe has what a driver reports, and the file has all measured.
        DetileLayout reported{truth.tiling, truth.width, truth.height};
        (tiling.has_columns() ? reported.column_height : reported.stride) =
            tiling.has_columns() ? truth.column_height : truth.stride;
        Reading reading(medium == Medium::pipe ? reported : ways_to_ask(truth).back(), source);
        EXPECT_TRUE(pictures_of(reading) == pictures_of(dump, truth))
            << text_of(truth) << " as " << reading.layout;
        EXPECT_EQ(reading.log.warnings, "");
    }
}

TEST(Detect, BarsAndRepeatedEdgesHideNoBorder)
{
    using enum Scene::Shape;
    const std::pair<const char *, Scene> cases[] = {
        {"yuv420p:stride=340:buffer_height=232:chroma_offset=80002:frame_bytes=121234",
         {.shape = letterbox}},
        {"m420:buffer_height=216:frame_bytes=108002", {.shape = letterbox}},
        {"nv12mt_col128:column_height=240:buffer_height=240", {.shape = letterbox}},
        {"nv12:stride=380:chroma_offset=76122:frame_bytes=115011", {.shape = pillarbox}},
        {"nv12_col128", {.shape = pillarbox}},
        {"nv12:stride=333:buffer_height=210", {.shape = slanting}},
        {"yuv420p10le:stride=660:buffer_height=212:chroma_offset=150378:frame_bytes=230302",
         {Scene::Colour::gray}},
        {"p010:chroma_offset=140006:frame_bytes=206100", {.shape = letterbox}},
        {"mm21:buffer_height=288:frame_bytes=150003", {Scene::Colour::gray}}};
    for (const auto &[options, scene] : cases) {
        const DetileLayout truth = complete(options, 330, 200);
        const bool can_repeat = truth.stride % 2 == 0 && truth.tiling->depth == 8;
        const Bytes dump =
            can_repeat ? repeating_dump_of(truth, 3, scene) : dump_of(truth, 3, scene);
        for (const Medium medium : {Medium::file, Medium::pipe}) {
            const Source source(dump, medium);
            Reading reading({truth.tiling, 330, 200}, source);
            EXPECT_TRUE(pictures_of(reading) == pictures_of(dump, truth))
                << options << " as " << reading.layout;
            EXPECT_EQ(reading.log.warnings, "") << options;
        }
    }
}

TEST(Detect, GrayChromaThatJustMissesARoundOffsetIsNotRounded)
{
    const DetileLayout truth =
        complete("hm12:stride=352:chroma_offset=116161:frame_bytes=174017", 352, 288);
    const Source source(dump_of(truth, 3, {Scene::Colour::gray}), Medium::file);
    EXPECT_TRUE(contains(Reading({truth.tiling, 352, 288}, source).layout, "chroma_offset=116161"));
}

TEST(Detect, AnOnlyRuleThatNothingBearsOutIsSaidToBeAssumed)
{
    const int64_t frame = complete("m420", 352, 288).frame_bytes;
    const Source odd(grain_bytes(3 * frame + 1000), Medium::file);
    EXPECT_TRUE(contains(Reading(request("m420", 352, 288), odd).log.warnings,
                         "cannot tell how the buffer is padded"));
    const Source whole(grain_bytes(3 * frame), Medium::file);
    EXPECT_EQ(Reading(request("m420", 352, 288), whole).log.warnings, "");
    const Source unnamed(grain_bytes(3 * frame), Medium::file);
    EXPECT_EQ(Reading(any_tiling(352, 288), unnamed).status, DETILE_ERROR_UNDECIDED);
}

TEST(Detect, APictureIsFoundAfterTwoFramesOfSnow)
{
    for (const char *name : {"nv12", "nv12_4l4"}) {
        const DetileLayout truth = complete(name, 320, 192);
        const Source source(grain_bytes(2 * truth.frame_bytes) + dump_of(truth, 5), Medium::pipe);
        EXPECT_EQ(Reading(any_tiling(320, 192), source).layout, text_of(truth));
    }
}

TEST(Detect, ACommonSizeKeepsAFewLastColumnsThatAreAlike)
{
    const Source source(
        repeating_dump_of(complete("nv12:stride=640:buffer_height=360", 636, 360), 2),
        Medium::file);
    EXPECT_TRUE(contains(Reading({}, source).log.notes, "size=640x360"));
}

TEST(Detect, RowsThatAreBlackInFullRangeAreNotTrimmed)
{
    Bytes picture = picture_of({}, DETILE_FORMAT_YUV420P, 320, 192);
    std::fill_n(&picture[320 * 188], 320 * 4, 0);
    const Source source(picture + picture, Medium::file);
    Reading reading({}, source);
    EXPECT_TRUE(pictures_of(reading) ==
                pictures_of(picture + picture, complete("yuv420p", 320, 192)))
        << reading.layout;
}

TEST(Detect, ThePartOfASecondFrameIsNotTakenForMoreChroma)
{
    const DetileLayout truth = complete("yuv420p:frame_bytes=99777", 330, 200);
    const Source source(head(junk_dump_of(truth, 2), 99777 + 40000), Medium::file);
    EXPECT_EQ(Reading(any_tiling(330, 200), source).layout, text_of(truth));
}

TEST(Detect, ACaptureMayStartInMidFrame)
{
    for (const auto &[name, lost] : {std::pair("mm21", 4096), {"nv12", 30000}}) {
        const DetileLayout truth = complete(name, 320, 192);
        const Source source(without(dump_of(truth, 5), 0, lost), Medium::pipe);
        Reading reading({truth.tiling, 320, 192}, source);
        ASSERT_TRUE(reading.reader) << reading.layout;
        EXPECT_TRUE(reading.all_frames() == dump_of(truth, 4, {}, 1))
            << name << ": " << reading.layout;
        EXPECT_TRUE(contains(reading.log.warnings, std::to_string(truth.frame_bytes - lost)))
            << reading.log.warnings;
    }
}

TEST(Detect, NeedsNoOptionAtAll)
{
    for (const char *name :
         {"hm12", "m420", "nv12_col128", "nv12mt_10_col128", "nv12:stride=384"}) {
        const DetileLayout truth = complete(name, 332, 214);
        const Bytes dump = dump_of(truth, 3);
        const Source source(dump, Medium::file);
        Reading reading({}, source);
        EXPECT_TRUE(pictures_of(reading) == pictures_of(dump, truth))
            << name << ": " << reading.log.notes;
        EXPECT_TRUE(contains(reading.log.notes, "size=332x214")) << reading.log.notes;
    }
}

TEST(Detect, SaysWhenOnlyTheBuffersSizeCanBeTold)
{
    // The last columns are alike, as padding that repeats the edge would leave them.
    const Source padded(repeating_dump_of(complete("nv12_32l32", 412, 224), 2), Medium::file);
    const Reading reading({}, padded);
    EXPECT_TRUE(contains(reading.log.warnings, "only the buffer's size can be told"));
    EXPECT_TRUE(contains(reading.log.warnings, "416x224")) << reading.log.warnings;

    for (const auto &[width, height] : {std::pair(416, 224), {352, 288}}) {
        const Source tight(dump_of(complete("nv12_32l32", width, height), 2), Medium::file);
        EXPECT_EQ(Reading({}, tight).log.warnings, "") << width;
    }
}

TEST(Detect, StopsWhenItIsInterrupted)
{
    int calls = 0;
    const DetileInterrupt interrupt{
        [](void *count) { return ++*static_cast<int *>(count) > 3 ? 1 : 0; }, &calls};
    const Source source(dump_of(complete("mm21", 320, 192), 3), Medium::file);
    EXPECT_EQ(Reading({.interrupt = &interrupt}, source).status, DETILE_ERROR_INTERRUPTED);
    EXPECT_EQ(calls, 4);
}

TEST(Detect, AHeaderIsLeftOutAndNamedWithWhatWasSkippedAlready)
{
    const DetileLayout truth = complete("nv12_32l32", 320, 192);
    for (const Bytes &header : {Bytes(8), random_bytes(1000)}) {
        const Bytes dump = dump_of(truth, 2);
        const Source source(header + dump, Medium::pipe);
        Reading reading(any_tiling(320, 192), source, {.skipped_bytes = 10});
        EXPECT_TRUE(reading.all_frames() == dump);
        EXPECT_TRUE(
            contains(reading.log.warnings, concat("-skip_initial_bytes ", header.size() + 10)))
            << reading.log.warnings;
    }
}

TEST(Detect, TheLastFrameCountsWhenEachHasAHeader)
{
    const DetileLayout truth = complete("hm12:stride=320", 320, 192);
    const Bytes header(64);
    const Source source(header + dump_of(truth, 1) + header + dump_of(truth, 1, {}, 1),
                        Medium::file);
    Reading reading(any_tiling(320, 192), source);
    EXPECT_TRUE(pictures_of(reading) == pictures_of(dump_of(truth, 2), truth));
}

TEST(Detect, ThePictureOverrulesTheFilesSize)
{
    // This is a whole number of tight frames, and not of the card's.
    const DetileLayout truth = complete("hm12", 640, 96);
    const Source source(head(dump_of(truth, 3), 3 * 640 * 144), Medium::file);
    EXPECT_EQ(Reading(request("hm12", 640, 96), source).layout, text_of(truth));
}

TEST(Detect, FourTwoTwoIsNeverCalledFourTwoZero)
{
    for (const Scene::Colour colour : {Scene::Colour::natural, Scene::Colour::gray}) {
        const Bytes frame = picture_of({colour}, DETILE_FORMAT_NV12, 320, 192);
        Bytes nv16 = head(frame, 320 * 192);
        for (ptrdiff_t row = 0; row < 192; row++)
            nv16.insert(nv16.end(), frame.begin() + 320 * (192 + row / 2),
                        frame.begin() + 320 * (193 + row / 2));
        for (const Bytes &dump : {nv16, nv16 + nv16 + nv16}) {
            const Source source(dump, Medium::file);
            Reading reading(any_tiling(320, 192), source);
            // One gray frame is the same picture either way, and the rest of it is pointed out.
            if (colour == Scene::Colour::gray && dump == nv16) {
                EXPECT_TRUE(reading.all_frames() == frame);
                EXPECT_TRUE(contains(reading.log.warnings, "the last 30720 bytes"));
                continue;
            }
            EXPECT_EQ(reading.status, DETILE_ERROR_UNDECIDED);
            EXPECT_TRUE(contains(reading.log.errors, "4:2:2")) << reading.layout;
        }
    }
}

TEST(Detect, ThePictureSettlesASizeThatDividesBothWays)
{
    // Nine tight frames are as long as eight of a card.
    for (const auto &[options, frames] :
         {std::pair("hm12:stride=720", 8), {"hm12:stride=640", 9}}) {
        const DetileLayout truth = complete(options, 640, 96);
        const Source source(dump_of(truth, frames), Medium::file);
        Reading reading(request("hm12", 640, 96), source);
        EXPECT_EQ(reading.layout, text_of(truth));
        EXPECT_TRUE(contains(reading.log.notes, "chosen by the picture")) << reading.log.notes;
    }
}

TEST(Detect, BlackAndBlankFramesAreSkippedAndNotLost)
{
    const DetileLayout truth = complete("mm21:stride=384:buffer_height=256", 336, 200);
    const Bytes black = black_dump_of(truth, 21);
    for (const Bytes &lead_in : {black, Bytes(black.size())}) {
        for (const Medium medium : {Medium::file, Medium::pipe}) {
            const Bytes dump = lead_in + dump_of(truth, 3);
            const Source source(dump, medium);
            Reading reading(any_tiling(336, 200), source);
            ASSERT_EQ(reading.layout, text_of(truth));
            EXPECT_TRUE(reading.all_frames() == dump);
        }
    }
}

TEST(Detect, ALiveCaptureIsReadNoFurtherThanNeeded)
{
    const DetileLayout truth = complete("hm12", 352, 288);
    for (const Bytes &dump : {dump_of(truth, 2), black_dump_of(truth, 2)}) {
        const Source named(dump, Medium::pipe, INT64_MAX);
        Reading reading(request("hm12", 352, 288), named);
        ASSERT_EQ(reading.layout, text_of(truth));
        Bytes frame(static_cast<size_t>(truth.frame_bytes));
        for (int64_t count = 1; count < 20; count++) {
            ASSERT_EQ(detile_reader_read(reading.reader.get(), frame.data(), frame.size(), nullptr),
                      DETILE_OK);
            ASSERT_EQ(named.bytes_read, count * truth.frame_bytes);
        }
    }

    const Source late(black_dump_of(truth, 10) + dump_of(truth, 10), Medium::pipe, INT64_MAX);
    EXPECT_EQ(Reading(any_tiling(352, 288), late).layout, text_of(truth));
    EXPECT_LE(late.bytes_read, 14 * truth.frame_bytes);

    const Source noise(random_bytes(1 << 20), Medium::pipe, INT64_MAX);
    EXPECT_EQ(Reading(any_tiling(352, 288), noise).status, DETILE_ERROR_UNDECIDED);
    EXPECT_LE(noise.bytes_read, 10 * truth.frame_bytes);
}

TEST(Detect, NoiseFailsAutoWithTheCandidatesAndANamedTilingFallsBack)
{
    const Bytes noise = random_bytes(1'000'003);
    const Source first(noise, Medium::file);
    const Reading automatic(any_tiling(352, 288), first);
    EXPECT_EQ(automatic.status, DETILE_ERROR_UNDECIDED);
    EXPECT_TRUE(contains(automatic.log.errors, "candidates:\n  tiling=")) << automatic.log.errors;

    const Source second(noise, Medium::file);
    const Reading named(request("hm12", 352, 288), second);
    EXPECT_EQ(named.layout, text_of(complete("hm12", 352, 288)));
    EXPECT_TRUE(contains(named.log.warnings, "stride=352")) << named.log.warnings;
}

TEST(Detect, AllBlackIsSaidToBeSo)
{
    const Source source(black_dump_of(complete("nv12_col128", 336, 200), 6), Medium::file);
    Reading reading(any_tiling(336, 200), source);
    EXPECT_EQ(reading.status, DETILE_ERROR_UNDECIDED);
    EXPECT_TRUE(contains(reading.log.errors, "black or flat")) << reading.log.errors;
}

TEST(Detect, TheBuffersSizeWillDoForThePictures)
{
    const DetileLayout truth = complete("nv12_32l32", 330, 200);
    const Source source(dump_of(truth, 2), Medium::file);
    EXPECT_EQ(Reading(any_tiling(352, 224), source).layout, text_of(truth));
}

TEST(Detect, LayoutsThatGiveTheSamePicturesAreNoTie)
{
    const DetileLayout truth = complete("mt2110r", 320, 192);
    const Source source(dump_of(truth, 2, {.eight_bits = true}), Medium::file);
    EXPECT_EQ(Reading(any_tiling(320, 192), source).layout, text_of(complete("mt2110t", 320, 192)));
}

TEST(Detect, ColourLaterInAFileSettlesWhatAGrayTitleCannot)
{
    // Its chroma tiles are all that sets it apart from hm12, which comes first.
    const DetileLayout truth = complete("nv12mt_16x16", 320, 192);
    const Source source(dump_of(truth, 6, {Scene::Colour::gray}) + dump_of(truth, 2), Medium::file);
    EXPECT_EQ(Reading(any_tiling(320, 192), source).layout, text_of(truth));
}

TEST(Detect, ChromaThatIsOnlyGrainIsATie)
{
    const Source source(dump_of(complete("nv12mt_16x16", 320, 192), 2, {Scene::Colour::grain}),
                        Medium::file);
    Reading reading(any_tiling(320, 192), source);
    EXPECT_EQ(reading.status, DETILE_ERROR_UNDECIDED);
    EXPECT_TRUE(contains(reading.log.errors, "tiling=hm12:stride=320")) << reading.log.errors;
    EXPECT_TRUE(contains(reading.log.errors, "tiling=nv12mt_16x16")) << reading.log.errors;
}

TEST(Detect, LinearDataIsReadWithAWordOnTheOrderOfChroma)
{
    for (const auto &[format, twin] :
         {std::pair(DETILE_FORMAT_NV12, "tiling=nv21"), {DETILE_FORMAT_YUV420P, "tiling=yvu420"}}) {
        const Source source(picture_of({}, format, 330, 200), Medium::file);
        Reading reading(any_tiling(330, 200), source);
        EXPECT_TRUE(pictures_of(reading) == picture_of({}, DETILE_FORMAT_YUV420P, 330, 200));
        EXPECT_TRUE(contains(reading.log.notes, twin)) << reading.log.notes;
    }
}

TEST(Detect, ACarrierWaitsWhileItIsBlack)
{
    const DetileLayout truth = complete("nv12_4l4", 320, 192);
    const Bytes black = black_dump_of(truth, 1);
    const Bytes frame = dump_of(truth, 1);
    DetileLayout layout = any_tiling(320, 192);
    EXPECT_EQ(detile_layout_from_frame(&layout, black.data(), black.size(), 1, nullptr),
              DETILE_AGAIN);
    EXPECT_EQ(detile_layout_from_frame(&layout, black.data(), black.size(), 0, nullptr),
              DETILE_ERROR_UNDECIDED);
    EXPECT_EQ(detile_layout_from_frame(&layout, frame.data(), frame.size(), 1, nullptr), DETILE_OK);
    EXPECT_EQ(text_of(layout), text_of(truth));
}

TEST(Detect, FindsTheRealMm21Frame)
{
    SKIP_WITHOUT_SAMPLES();
    const Source source(read_file(samples() / "mm21/puppets-480x288.mm21"), Medium::file);
    EXPECT_EQ(Reading(any_tiling(480, 288), source).layout, text_of(complete("mm21", 480, 288)));
}

} // namespace
} // namespace detile::test
