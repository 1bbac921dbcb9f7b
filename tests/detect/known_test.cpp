// SPDX-License-Identifier: BSD-2-Clause
// A dump that is what its owner says comes out exactly, whatever it shows.
#include "base/bytes.hpp"
#include "base/text.hpp"
#include "tests/detect/reading.hpp"

#include <gtest/gtest.h>

namespace detile::test {
namespace {

using Dice = std::minstd_rand;

int roll(Dice &dice, int least, int most)
{
    return least + static_cast<int>(dice() % static_cast<unsigned>(most - least + 1));
}

enum class Content { flat, bars, checks, stripes, ramp, screen, noise, photograph, count };

/// A still picture in yuv420p.
Bytes draw(Content content, int width, int height, Dice &dice)
{
    const int period = 1 << roll(dice, 0, 5);
    const int slant = roll(dice, -2, 2);
    const Bytes colours = random_bytes(64, static_cast<unsigned>(dice()));
    const auto sample = [&](size_t plane, int x, int y) -> int {
        const int shade = x * 7 / width + (3 * y > 2 * height ? 8 : 0);
        const bool is_print = y % 24 < 10 && x > 16 && x < width / 2 + y % 97 && dice() % 3 == 0;
        const bool is_gray =
            content != Content::flat && content != Content::bars && content != Content::noise;
        if (is_gray && plane > 0)
            return 128;
        switch (content) {
        case Content::flat:
            return colours[plane];
        case Content::bars:
            return colours[16 * plane + static_cast<size_t>(shade)];
        case Content::noise:
            return static_cast<int>(dice() >> 12);
        case Content::checks:
            return (x / period + y / period) % 2 * 219 + 16;
        case Content::stripes:
            return (x + slant * y + 2 * height) / period % 2 * 255;
        case Content::ramp:
            return 16 + 219 * (slant > 0 ? y * width / height : x) / width;
        default:
            return is_print ? 40 : 235;
        }
    };
    Bytes picture;
    for (const auto &[plane, step] : {std::pair(size_t{0}, 1), {1, 2}, {2, 2}}) {
        for (int y = 0; y < height; y += step) {
            for (int x = 0; x < width; x += step)
                picture.push_back(static_cast<uint8_t>(sample(plane, x, y)));
        }
    }
    return picture;
}

/// One frame may have been written in part, not at all, or with noise.
Bytes any_dump(const DetileLayout &layout, Content content, Dice &dice)
{
    const int frames = roll(dice, 1, 6);
    const int broken = roll(dice, 0, 12);
    const Bytes still = draw(content, layout.width, layout.height, dice);
    Bytes dump;
    for (int i = 0; i < frames; i++) {
        Bytes frame = content == Content::photograph ? dump_of(layout, 1, {}, i)
                                                     : tiled(still, layout, DETILE_FORMAT_YUV420P);
        const auto rest =
            std::span(frame).subspan(frame.size() / 3 * static_cast<size_t>(roll(dice, 0, 2)));
        if (i == broken && roll(dice, 0, 2) == 0)
            fill_randomly(rest, static_cast<unsigned>(dice()));
        else if (i == broken || (broken == 12 && i > 0))
            std::ranges::fill(rest, 0);
        dump = std::move(dump) + frame;
    }
    return dump;
}

TEST(Known, AnyContentByTheFirstRuleIsReadExactly)
{
    const char *seed = std::getenv("DETILE_SEED"); // NOLINT(concurrency-mt-unsafe)
    Dice dice(seed ? std::stoul(seed) : 1);
    for (const std::string &name : tiling_names()) {
        for (int content = 0; content < static_cast<int>(Content::count); content++) {
            const int most = std::array{8, 70, 200, 400}.at(static_cast<size_t>(roll(dice, 0, 3)));
            const DetileLayout layout = complete(name, roll(dice, std::max(most / 3, 2), most),
                                                 roll(dice, std::max(most / 4, 2), most * 3 / 4));
            const Bytes dump = any_dump(layout, Content{content}, dice);
            for (const Medium medium : {Medium::file, Medium::pipe}) {
                SCOPED_TRACE(
                    concat(name, ' ', layout.width, 'x', layout.height, ", content ", content, ", ",
                           std::ssize(dump) / layout.frame_bytes,
                           medium == Medium::file ? " frames in a file" : " frames in a pipe"));
                const Source source(dump, medium);
                Reading reading(request(name, layout.width, layout.height), source);
                EXPECT_TRUE(pictures_of(reading) == pictures_of(dump, layout))
                    << reading.layout << '\n'
                    << reading.log.warnings;
                // Where two rules divide the dump and it shows nothing, that is said.
                if (!reading.log.warnings.starts_with("cannot tell how the buffer is padded")) {
                    EXPECT_EQ(reading.log.warnings, "");
                }
            }
        }
    }
}

TEST(Known, ARuleThatFitsGivesWayToAFarBetterLayoutWithBothSetsOfOptions)
{
    // Three of these frames are as long as four tight ones.
    const DetileLayout truth = complete("nv12_4l4:stride=512", 384, 192);
    const Bytes dump = dump_of(truth, 3);
    for (const Medium medium : {Medium::file, Medium::pipe}) {
        const Source source(dump, medium);
        Reading reading(request("nv12_4l4", 384, 192), source);
        EXPECT_TRUE(reading.all_frames() == dump);
        for (const char *options : {"stride=512", "stride=384", "padding=tight"})
            EXPECT_TRUE(contains(reading.log.warnings, options)) << reading.log.warnings;
    }
}

TEST(Known, AHeaderBeforeEachFrameLosesNone)
{
    const DetileLayout layout = complete("hm12", 352, 288);
    for (const size_t header : {12, 64, 4096}) {
        Bytes dump;
        for (int i = 0; i < 4; i++)
            dump = std::move(dump) + Bytes(header) + dump_of(layout, 1, {}, i);
        for (const Medium medium : {Medium::file, Medium::pipe}) {
            const Source source(dump, medium);
            Reading reading(request("hm12", 352, 288), source);
            EXPECT_TRUE(pictures_of(reading) == pictures_of(dump_of(layout, 4), layout)) << header;
            EXPECT_EQ(reading.log.errors, "");
        }
    }
}

TEST(Known, APipeThatFadesInLosesNoFrame)
{
    const DetileLayout truth = complete("nv12mt:chroma_offset=114688:frame_bytes=176128", 352, 288);
    Bytes dump;
    for (int i = 0; i < 12; i++) {
        Bytes picture = picture_of({}, DETILE_FORMAT_YUV420P, 352, 288, i);
        for (size_t at = 0; at < picture.size(); at++) {
            const int black = at < size_t{352} * 288 ? 16 : 128;
            picture[at] = static_cast<uint8_t>(black + (picture[at] - black) * i / 11);
        }
        dump = std::move(dump) + tiled(picture, truth, DETILE_FORMAT_YUV420P);
    }
    const Source source(dump, Medium::pipe);
    Reading reading(request("nv12mt", 352, 288), source);
    EXPECT_TRUE(pictures_of(reading) == pictures_of(dump, truth)) << reading.layout;
}

} // namespace
} // namespace detile::test
