// SPDX-License-Identifier: BSD-2-Clause
// What must hold for any mixture of faults. RC_PARAMS holds the seed.
#include "tests/vbi/host.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace detile::test {
namespace {

int between(int least, int limit)
{
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, limit));
}

/// Captions at random places, and the cues that they should give.
Script random_captions(Cues &cues)
{
    Script script{.period = between(0, 2) ? ntsc : pal,
                  .start = (int64_t{between(1, 3)} << 32) - between(0, 2000000)};
    int frame = 0;
    for (int count = between(1, 6); count > 0; count--) {
        const int from = frame + between(15, 60);
        frame = from + between(2, 90);
        cues.push_back({1, from, frame, "CUE " + std::to_string(count)});
        script.pop_on(from, frame, cues.back().text);
    }
    script.frames = frame + 10;
    return script;
}

TEST(Property, BadStampsAndLostFramesMoveNoCue)
{
    EXPECT_TRUE(rc::check([] {
        Cues cues;
        Script script = random_captions(cues);
        std::map<int, int> faults;
        for (int frame = 1; frame < script.frames; frame += between(2, 20))
            faults[frame] = between(0, script.lines.contains(frame) ? 3 : 4);
        script.restamp = [&](int frame, int64_t stamp) -> std::optional<int64_t> {
            const std::optional<int64_t> wrong[] = {0, stamp - script.period, stamp ^ 1 << 28, {}};
            return faults.contains(frame) ? wrong[faults[frame]] : stamp;
        };
        RC_ASSERT(decode(script).cues == cues);
    }));
}

TEST(Property, FileAndPipeGiveTheSameCuesAcrossJoins)
{
    EXPECT_TRUE(rc::check([] {
        Cues cues;
        const std::vector<Script> parts{random_captions(cues), random_captions(cues)};
        const auto from_file = Host(parts, Host::Input::file).play(SIZE_MAX, 0);
        const auto from_pipe = Host(parts, Host::Input::pipe).play(SIZE_MAX, 0);
        RC_ASSERT(from_file.size() == cues.size());
        RC_ASSERT(from_pipe.size() == cues.size());
        for (size_t i = 0; i < cues.size(); i++) {
            RC_ASSERT(from_file[i].time == from_pipe[i].time);
            RC_ASSERT(from_file[i].data == from_pipe[i].data);
        }
    }));
}

TEST(Property, NoPacketIsDroppedOrReorderedForItsStamp)
{
    EXPECT_TRUE(rc::check([] {
        Script script;
        for (int frame = 0; frame < script.frames; frame++)
            script.lines[frame][0] = {0, static_cast<uint8_t>(frame)};
        const int spread = 1 << between(8, 30);
        script.restamp = [=](int, int64_t stamp) { return stamp + between(-spread, spread); };
        const auto packets = Host({script}, Host::Input::pipe, DETILE_VBI_STREAM_DATA).play();
        RC_ASSERT(std::ssize(packets) == script.frames);
        for (int frame = 0; frame < script.frames; frame++) {
            RC_ASSERT(bytes_of(packets[frame].data) == itv0(script.lines[frame]));
            RC_ASSERT(packets[frame].time >
                      (frame > 0 ? packets[frame - 1].time : script.start - 1));
        }
    }));
}

} // namespace
} // namespace detile::test
