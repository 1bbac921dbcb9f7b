// SPDX-License-Identifier: BSD-2-Clause
// Detection as the reader and the filter use it.
#include "tests/detect/scene.hpp"
#include "tiling/geometry.hpp"

#include <gtest/gtest.h>

#include <memory>

namespace detile::test {
namespace {

struct Reading {
    Reading(const DetileLayout &asked, const Source &source)
    {
        DetileReader *opened = nullptr;
        status = detile_reader_open(&opened, &asked, source.get(), log.get());
        reader.reset(opened);
        layout = opened ? text_of(*detile_reader_layout(opened)) : log.errors;
    }

    Bytes all_frames() const
    {
        Bytes all;
        Bytes frame(static_cast<size_t>(detile_reader_layout(reader.get())->frame_bytes));
        while (detile_reader_read(reader.get(), frame.data(), frame.size(), nullptr) == DETILE_OK)
            all = std::move(all) + frame;
        return all;
    }

    LogRecorder log;
    DetileStatus status;
    std::string layout; ///< Or the error.
    std::unique_ptr<DetileReader, void (*)(DetileReader *)> reader{nullptr, detile_reader_close};
};

DetileLayout any_tiling(int width, int height)
{
    return {nullptr, width, height};
}

bool contains(const std::string &text, const std::string &part)
{
    return text.find(part) != std::string::npos;
}

class EveryRule : public testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(Detect, EveryRule, testing::ValuesIn(tiling_names()),
                         [](const auto &row) { return row.param; });

TEST_P(EveryRule, IsFoundInACaptureThatEndsInMidFrame)
{
    // An odd size, at which no two rules agree.
    const DetileLayout named = request(GetParam(), 329, 199);
    for (const Candidate &truth : candidates(named, Log())) {
        const Bytes dump = head(dump_of(truth.layout, 3), truth.layout.frame_bytes * 5 / 2 + 1);
        for (const DetileLayout &asked : {named, any_tiling(named.width, named.height)}) {
            const Source source(dump, Medium::file);
            const Reading reading(asked, source);
            EXPECT_EQ(reading.layout, text_of(truth.layout));
            EXPECT_EQ(reading.log.warnings, "");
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
        const Reading reading(request("hm12", 640, 96), source);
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
            const Reading reading(any_tiling(336, 200), source);
            ASSERT_EQ(reading.layout, text_of(truth));
            EXPECT_TRUE(reading.all_frames() == dump);
        }
    }
}

TEST(Detect, ALiveCaptureIsReadNoFurtherThanNeeded)
{
    const DetileLayout truth = complete("hm12", 352, 288);
    const Source named(dump_of(truth, 2), Medium::pipe, INT64_MAX);
    EXPECT_EQ(Reading(request("hm12", 352, 288), named).layout, text_of(truth));
    EXPECT_EQ(named.bytes_read, 2 * truth.frame_bytes);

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
    const Reading reading(any_tiling(336, 200), source);
    EXPECT_EQ(reading.status, DETILE_ERROR_UNDECIDED);
    EXPECT_TRUE(contains(reading.log.errors, "black or flat")) << reading.log.errors;
}

TEST(Detect, AWrongSizeGivesNoAnswer)
{
    for (const char *name : {"hm12:stride=384", "nv12_col128", "nv15_4l4", "m420", "nv12mt"}) {
        const Bytes dump = dump_of(complete(name, 384, 256), 4);
        for (const auto &[width, height] :
             {std::pair(256, 256), {512, 256}, {384, 192}, {384, 320}, {256, 384}}) {
            const Source source(dump, Medium::file);
            const Reading reading(any_tiling(width, height), source);
            EXPECT_EQ(reading.status, DETILE_ERROR_UNDECIDED)
                << name << " as " << width << 'x' << height << ": " << reading.layout;
        }
    }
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
    const Reading reading(any_tiling(320, 192), source);
    EXPECT_EQ(reading.status, DETILE_ERROR_UNDECIDED);
    EXPECT_TRUE(contains(reading.log.errors, "tiling=hm12:stride=320")) << reading.log.errors;
    EXPECT_TRUE(contains(reading.log.errors, "tiling=nv12mt_16x16")) << reading.log.errors;
}

TEST(Detect, LinearDataIsRefusedByName)
{
    for (const DetileFormat format : all_formats) {
        const Source source(picture_of({}, format, 330, 200), Medium::file);
        const Reading reading(any_tiling(330, 200), source);
        EXPECT_EQ(reading.status, DETILE_ERROR_UNDECIDED);
        EXPECT_TRUE(
            contains(reading.log.errors, concat("linear ", detile_format_name(format), ' ')))
            << reading.log.errors;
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
