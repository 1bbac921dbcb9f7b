// SPDX-License-Identifier: BSD-2-Clause
// Times, whatever the stamps say.
#include "tests/vbi/synth.hpp"

#include <gtest/gtest.h>

namespace detile::test {
namespace {

using Stamp = std::optional<int64_t>;

const Cues expected{{1, 30, 60, "ONE"}, {1, 230, 260, "TWO"}};

Script two_captions(int64_t start = 90000, int64_t period = ntsc)
{
    Script script{.frames = 300, .period = period, .start = start};
    script.pop_on(30, 60, "ONE");
    script.pop_on(230, 260, "TWO");
    return script;
}

Cues twice_over()
{
    return {expected[0], expected[1], {1, 330, 360, "ONE"}, {1, 530, 560, "TWO"}};
}

TEST(Clock, WrapsAreNoDamage)
{
    constexpr int64_t wrap = int64_t{1} << 32;
    for (const int64_t start :
         {wrap - 45 * ntsc, wrap - 100, wrap + 500000, 2 * wrap - 45 * ntsc}) {
        const Decoded decoded = decode(two_captions(start));
        EXPECT_EQ(decoded.cues, expected) << start;
        EXPECT_EQ(decoded.damage, "") << start;
    }
}

TEST(Clock, ZeroStamps)
{
    for (const int64_t period : {ntsc, pal})
        for (const int every : {1, 2, 30}) {
            Script script = two_captions(45000, period);
            script.restamp = [=](int frame, int64_t stamp) { return frame % every ? stamp : 0; };
            const Decoded decoded = decode(script);
            EXPECT_EQ(decoded.cues, expected) << period << ' ' << every;
            EXPECT_EQ(decoded.counts.repaired_stamps, 300 / every);
            EXPECT_EQ(decoded.counts.missing_packets, 0);
        }
}

TEST(Clock, RepeatedStamps)
{
    for (const int run : {2, 7, 300}) {
        Script script = two_captions();
        script.restamp = [=](int frame, int64_t stamp) { return stamp - frame % run * ntsc; };
        EXPECT_EQ(decode(script).cues, expected) << run;
    }
}

TEST(Clock, StampsBunchedByAStallAreNoLoss)
{
    for (const int first : {20, 29, 31})
        for (const int length : {2, 4, 30}) {
            Script script = two_captions();
            script.restamp = [=](int frame, int64_t stamp) {
                const int early = first + length - 1 - frame;
                return stamp + (early > 0 && early < length ? early * ntsc : 0);
            };
            const Decoded decoded = decode(script);
            EXPECT_EQ(decoded.cues, expected) << first << '+' << length;
            EXPECT_EQ(decoded.counts.missing_packets, 0);
        }
}

TEST(Clock, OneWrongStamp)
{
    for (const int64_t error : {-40000, 40000, 150000, 900000000}) {
        Script script = two_captions();
        script.restamp = [=](int frame, int64_t stamp) {
            return stamp + (frame == 30 ? error : 0);
        };
        const Decoded decoded = decode(script);
        EXPECT_EQ(decoded.cues, expected) << error;
        EXPECT_EQ(decoded.damage, "the VBI data has faults: 1 repaired time stamp") << error;
    }
}

TEST(Clock, LostFramesAreCountedAndDoNotShift)
{
    Script script = two_captions();
    script.restamp = [](int frame, int64_t stamp) {
        return (frame >= 100 && frame < 190) || frame == 200 ? Stamp{} : stamp;
    };
    const Decoded decoded = decode(script);
    EXPECT_EQ(decoded.cues, expected);
    EXPECT_EQ(decoded.damage, "the VBI data has faults: 91 missing packets");
}

TEST(Clock, StaysTiedToTheVideoWithLossAndNoStamps)
{
    Script script = two_captions();
    script.restamp = [](int frame, int64_t) { return frame >= 100 && frame < 150 ? Stamp{} : 0; };
    EXPECT_EQ(decode(script).cues, expected);
}

TEST(Clock, JoinedRecordings)
{
    for (const int64_t second_start : {int64_t{90000}, int64_t{900000}, int64_t{5} << 30}) {
        const Decoded decoded = decode(two_captions().bytes() + two_captions(second_start).bytes());
        EXPECT_EQ(decoded.cues, twice_over()) << second_start;
        EXPECT_EQ(decoded.damage, "the VBI data has faults: 1 clock jump");
        EXPECT_EQ(decoded.counts.duration, 600 * ntsc);
    }
}

TEST(Clock, VbiMayCrossAJumpBeforeTheVideo)
{
    const Bytes early = pes(0xBD, 5000000 - ntsc, itv0({}));
    const Decoded decoded = decode(two_captions().bytes() + early + two_captions(5000000).bytes());
    EXPECT_EQ(decoded.cues, twice_over());
    EXPECT_EQ(decoded.counts.repaired_stamps, 0);
}

TEST(Clock, ShortGapIsKeptAsFFmpegKeepsIt)
{
    const Cues cues =
        decode(two_captions().bytes() + two_captions(90000 + 450 * ntsc).bytes()).cues;
    EXPECT_EQ(cues.at(2), (SeenCue{1, 480, 510, "ONE"}));
}

TEST(Clock, JumpEndsTheCueOnScreen)
{
    Script first = two_captions();
    first.frames = 45;
    EXPECT_EQ(decode(first.bytes() + Script{}.bytes()).cues, (Cues{{1, 30, 45, "ONE"}}));
}

TEST(Clock, WrongVideoStampShiftsNothing)
{
    const Script script = two_captions();
    Bytes bytes;
    for (int frame = 0; frame < 300; frame++)
        bytes =
            bytes + script.frame_bytes(frame) + (frame == 99 ? pes(0xE0, 1 << 30, {1}) : Bytes{});
    EXPECT_EQ(decode(bytes).cues, expected);
}

TEST(Clock, VideoStampsThatJitterAreNoDamage)
{
    Script script = two_captions();
    Bytes bytes;
    for (int frame = 0; frame < 300; frame++)
        bytes = bytes + pes(0xE0, 90000 + frame * ntsc + frame * frame % 97, {1}) +
                pes(0xBD, 90000 + frame * ntsc, itv0(script.lines[frame]));
    const Decoded decoded = decode(bytes);
    EXPECT_EQ(decoded.cues, expected);
    EXPECT_EQ(decoded.damage, "");
}

TEST(Clock, FramesThatACutRepeatsDelayNoOthers)
{
    const Script script = two_captions();
    Bytes bytes;
    for (int frame = 0; frame < 300; frame++) {
        bytes = bytes + script.frame_bytes(frame);
        for (int again = 220; again <= frame && frame == 229; again++)
            bytes = bytes + pes(0xBD, 90000 + again * ntsc, itv0({}));
    }
    EXPECT_EQ(decode(bytes).cues, expected);
}

TEST(Clock, VbiFarFromItsPicture)
{
    const Script script = two_captions();
    for (const int lag : {-20, 20}) {
        Bytes bytes;
        for (int step = -20; step < 320; step++) {
            if (step >= 0 && step < 300)
                bytes = bytes + pes(0xE0, 90000 + step * ntsc, {1});
            const int frame = step - lag;
            const auto lines = script.lines.find(frame);
            if (frame >= 0 && frame < 300)
                bytes = bytes + pes(0xBD, 90000 + frame * ntsc,
                                    itv0(lines == script.lines.end() ? Lines{} : lines->second));
        }
        const Decoded decoded = decode(bytes);
        EXPECT_EQ(decoded.cues, expected) << lag;
        EXPECT_EQ(decoded.damage, "") << lag;
    }
}

TEST(Clock, NoVideoAtAll)
{
    Script script = two_captions();
    Bytes bytes;
    for (int frame = 0; frame < 300; frame++)
        bytes = bytes + pes(0xBD, 7000000 + frame * ntsc, itv0(script.lines[frame]));
    EXPECT_EQ(decode(bytes).cues, expected);
}

} // namespace
} // namespace detile::test
