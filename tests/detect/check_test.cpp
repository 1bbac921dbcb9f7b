// SPDX-License-Identifier: BSD-2-Clause
// What is given is obeyed, and checked.
#include "tests/detect/reading.hpp"

#include <gtest/gtest.h>

namespace detile::test {
namespace {

class Checking : public testing::TestWithParam<Medium> {
protected:
    /// The warnings, but for that of a part of a frame at the end.
    static std::string warnings_of(const Bytes &dump, const DetileLayout &asked)
    {
        const Source source(dump, GetParam());
        Reading reading(asked, source);
        if (!reading.reader)
            return reading.log.errors;
        const Bytes frames = reading.all_frames();
        if (asked.frame_bytes != 0) {
            EXPECT_TRUE(frames ==
                        head(dump, std::ssize(dump) / asked.frame_bytes * asked.frame_bytes));
        }
        std::string warnings = reading.log.warnings;
        if (const size_t at = warnings.find("the input ends"); at != std::string::npos)
            warnings.erase(at, warnings.find('\n', at) + 1 - at);
        return warnings;
    }

    static void expect_one(const std::string &warnings, const std::string &part)
    {
        EXPECT_EQ(std::ranges::count(warnings, '\n'), 1) << warnings;
        EXPECT_TRUE(contains(warnings, part)) << "no " << part << " in: " << warnings;
    }
};
INSTANTIATE_TEST_SUITE_P(, Checking, testing::Values(Medium::file, Medium::pipe),
                         [](const auto &test) {
                             return test.param == Medium::file ? "file" : "pipe";
                         });

TEST_P(Checking, AWrongSizeIsPointedOut)
{
    for (const char *name : {"nv12_32l32", "nv12_col128", "m420", "yuv420p"}) {
        const Bytes dump = dump_of(complete(name, 384, 288), 5);
        for (const auto &[width, height] : {std::pair(384, 192), {512, 288}}) {
            SCOPED_TRACE(testing::Message() << name << " as " << width << 'x' << height);
            // Between them, the two media have each size with and without padding options.
            const bool is_bare = (width == 384) == (GetParam() == Medium::file);
            expect_one(warnings_of(dump, is_bare ? request(name, width, height)
                                                 : complete(name, width, height)),
                       "size=384x288");
        }
    }
}

TEST_P(Checking, AWrongTilingIsPointedOut)
{
    for (const auto &[truth, given] : {std::pair("nv12", "nv12_4l4"),
                                       {"mm21", "m420"},
                                       {"yuv420p", "nv12"},
                                       {"nv12mt_16x16", "hm12:stride=320"},
                                       {"mt2110r", "mt2110t"}}) {
        const Bytes dump = dump_of(complete(truth, 320, 192), 3);
        expect_one(warnings_of(dump, complete(given, 320, 192)),
                   std::string("tiling=") + truth + ':');
    }
}

TEST_P(Checking, TheOnlyFrameIsCheckedToo)
{
    // One frame of the given tiling takes two of these.
    const Bytes dump = dump_of(complete("mm21", 320, 192), 2);
    expect_one(warnings_of(dump, request("p010_4l4", 320, 192)), "tiling=mm21:");
}

TEST_P(Checking, WrongPaddingIsPointedOut)
{
    const DetileLayout given = complete("nv12_32l32", 320, 192);
    for (const char *padding : {"frame_bytes=94208", "stride=384", "chroma_offset=65536"}) {
        const Bytes dump = dump_of(complete(std::string("nv12_32l32:") + padding, 320, 192), 4);
        expect_one(warnings_of(dump, given), padding);
    }
    expect_one(warnings_of(Bytes(44) + dump_of(given, 4), given), "-skip_initial_bytes 44");
}

TEST_P(Checking, FramesThatAreTooLongAreNotTakenForLostBytes)
{
    const DetileLayout truth = complete("mm21", 320, 192);
    const DetileLayout given = complete("mm21:frame_bytes=96256", 320, 192);
    expect_one(warnings_of(black_dump_of(truth, 1) + dump_of(truth, 4), given),
               "frame_bytes=92160");
    expect_one(warnings_of(dump_of(truth, 2), given), "frame_bytes=92160");
}

TEST_P(Checking, ThePictureAfterBlackFramesIsChecked)
{
    const DetileLayout truth = complete("nv12_4l4", 320, 192);
    const Bytes dump = black_dump_of(truth, 5) + dump_of(truth, 6);
    expect_one(warnings_of(dump, complete("nv12_32l32", 320, 192)), "tiling=nv12_4l4");
}

TEST_P(Checking, WhatIsRightOrShowsNothingDrawsNoWarning)
{
    for (const std::string &name : tiling_names()) {
        const DetileLayout layout = complete(name, 330, 200);
        EXPECT_EQ(warnings_of(dump_of(layout, 2), layout), "") << name;
        EXPECT_EQ(warnings_of(black_dump_of(layout, 2), layout), "") << name;
        EXPECT_EQ(warnings_of(random_bytes(2 * layout.frame_bytes), layout), "") << name;
    }
}

TEST_P(Checking, ACropThatThePaddingAsksForDrawsNone)
{
    DetileLayout layout = complete("nv12_32l32", 384, 288);
    const Bytes dump = dump_of(layout, 3);
    layout.width = 320;
    layout.height = 192;
    EXPECT_EQ(warnings_of(dump, layout), "");
}

TEST(Checker, JudgesByOneFrameWhenItIsClosed)
{
    const DetileLayout given = complete("nv12_4l4", 320, 192);
    const Bytes frame = dump_of(complete("nv12_32l32", 320, 192), 1);
    LogRecorder log;
    DetileChecker *checker = nullptr;
    ASSERT_EQ(detile_checker_open(&checker, &given, &given, log.get()), DETILE_OK);
    detile_checker_see(checker, frame.data(), frame.size());
    EXPECT_EQ(log.warnings, "");
    detile_checker_close(checker);
    EXPECT_TRUE(contains(log.warnings, "tiling=nv12_32l32")) << log.warnings;
}

} // namespace
} // namespace detile::test
