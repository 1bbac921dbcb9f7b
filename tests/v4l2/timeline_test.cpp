// SPDX-License-Identifier: BSD-2-Clause
// Frames' numbers and times, from drivers that count and stamp their buffers well or badly.
#include "tests/support/log_recorder.hpp"
#include "v4l2/arrivals.hpp"
#include "v4l2/timeline.hpp"

#include <gtest/gtest.h>

namespace detile::v4l2 {
namespace {

using enum Delivery::Kind;

struct Buffer {
    uint32_t sequence;
    int64_t milliseconds;
    Delivery::Kind kind = frame;
};

class V4l2Timeline : public testing::Test {
protected:
    /// Each frame as index@milliseconds, at 25 frames a second.
    std::string placed(const std::vector<Buffer> &buffers, Pace pace = Pace::nominal)
    {
        Timeline timeline({25, 1}, pace, Log(log.get()));
        std::string text;
        for (const Buffer &buffer : buffers) {
            if (const auto place =
                    timeline.add({buffer.kind, buffer.sequence, buffer.milliseconds * 1000}))
                text += concat(text.empty() ? "" : " ", place->index, '@', place->time / 1000);
        }
        timeline.report();
        return text;
    }

    bool said(const char *words) const { return log.warnings.find(words) != std::string::npos; }

    test::LogRecorder log;
};

TEST_F(V4l2Timeline, ASlowCameraLosesNothing)
{
    EXPECT_EQ(placed({{7, 1000}, {8, 1120}, {9, 1240}}), "0@1000 1@1120 2@1240");
    EXPECT_EQ(log.warnings, "");
}

TEST_F(V4l2Timeline, GapsAndSkippedBuffersKeepTheirPlaces)
{
    EXPECT_EQ(placed({{0, 960, damaged}, {1, 1000}, {2, 0, cut_short}, {3, 1080}, {7, 1240}}),
              "0@1000 2@1080 6@1240");
    EXPECT_TRUE(said("lost 3 frames after 2 frames"));
    EXPECT_TRUE(said("captured 3 frames; skipped 1 damaged buffer; skipped 1 short buffer; the "
                     "driver lost 3 frames"));
}

TEST_F(V4l2Timeline, WithoutASequenceTheStampsShowALoss)
{
    EXPECT_EQ(placed({{0, 1000}, {0, 1060}, {0, 1080}, {0, 1200}}), "0@1000 1@1060 2@1080 5@1200");
    EXPECT_TRUE(said("lost 2 frames"));
}

TEST_F(V4l2Timeline, WithoutARateTheyDoNot)
{
    EXPECT_EQ(placed({{0, 1000}, {0, 1200}}, Pace::unknown), "0@1000 1@1200");
}

TEST_F(V4l2Timeline, WithoutStampsTheSequenceGivesTheTimes)
{
    EXPECT_EQ(placed({{0, 0}, {1, 0}, {5, 0}}), "0@0 1@40 5@200");
    EXPECT_EQ(placed({{0, 1000}, {1, 1000}, {2, 500}, {3, 1141}}), "0@1000 1@1040 2@1080 3@1141");
}

TEST_F(V4l2Timeline, ACounterThatWrapsOrIsResetIsNoLoss)
{
    EXPECT_EQ(placed({{UINT32_MAX, 1000}, {0, 1040}, {900000, 1080}, {3, 1120}}),
              "0@1000 1@1040 2@1080 3@1120");
    EXPECT_EQ(log.warnings, "");
}

TEST_F(V4l2Timeline, ALongGapIsBelievedWhenTheStampsAgree)
{
    EXPECT_EQ(placed({{0, 1000}, {5000, 201000}}), "0@1000 5000@201000");
}

TEST_F(V4l2Timeline, EndlessFaultsAreOnlyCounted)
{
    placed(std::vector<Buffer>(500, {0, 0, damaged}));
    EXPECT_TRUE(said("skipped 500 damaged buffers"));
    EXPECT_LT(log.warnings.size(), 1000U);
}

TEST_F(V4l2Timeline, OnATvInputTheStampsShowWhatTheSequenceHides)
{
    EXPECT_EQ(placed({{0, 1000}, {1, 1040}, {2, 4080}}, Pace::fixed), "0@1000 1@1040 77@4080");
    EXPECT_TRUE(said("lost 75 frames"));
}

TEST_F(V4l2Timeline, ABadBuffersNumberIsNotBelieved)
{
    EXPECT_EQ(placed({{898, 1000}, {0, 0, damaged}, {900, 1080}}), "0@1000 2@1080");
    EXPECT_FALSE(said("lost"));
}

TEST_F(V4l2Timeline, JitterIsSteadiedAndLosesNothing)
{
    EXPECT_EQ(placed({{0, 1000}, {1, 1055}, {2, 1068}, {3, 1134}}, Pace::fixed),
              "0@1000 1@1040 2@1080 3@1120");
    EXPECT_EQ(log.warnings, "");
}

/// An hour of frames, each read when `time` says, unless that is negative.
template <typename Time>
int64_t lost_in_an_hour(Time time)
{
    Arrivals arrivals;
    int64_t lost = 0;
    for (int frame = 0; frame < 90000; frame++) {
        if (time(frame) >= 0)
            lost +=
                arrivals.add(time(frame), time(frame) < frame + 1 || time(frame + 1) > time(frame));
    }
    return lost;
}

TEST(V4l2Arrivals, ATapeOrAReaderThatIsLateLosesNothing)
{
    EXPECT_EQ(lost_in_an_hour([](int frame) { return frame * 1.01; }), 0);
    EXPECT_EQ(lost_in_an_hour([](int frame) { return frame + (frame % 7 == 3 ? 0.95 : 0); }), 0);
    const auto in_bursts = [](int frame) {
        return frame % 50 > 46 ? frame - frame % 50 + 49.9 : frame;
    };
    EXPECT_EQ(lost_in_an_hour(in_bursts), 0);
}

TEST(V4l2Arrivals, EverySingleLossIsCounted)
{
    for (const double pace : {0.998, 1.0, 1.002})
        EXPECT_EQ(
            lost_in_an_hour([=](int frame) { return frame % 900 == 450 ? -1 : frame * pace; }),
            100);
}

} // namespace
} // namespace detile::v4l2
