// SPDX-License-Identifier: BSD-2-Clause
// The streams that a host gets, and when it gets their packets.
#include "tests/vbi/host.hpp"

#include <gtest/gtest.h>

namespace detile::test {
namespace {

using Titles = std::vector<std::string>;
constexpr auto file = Host::Input::file;
constexpr auto pipe = Host::Input::pipe;

int64_t stamp(int64_t frame)
{
    return Script{}.start + frame * ntsc;
}

/// A caption from frame 30 to frame 80 of every hundred.
Script steady(int frames)
{
    Script script{.frames = frames};
    for (int frame = 0; frame < frames; frame += 100)
        script.pop_on(frame + 30, frame + 80, std::to_string(frame));
    return script;
}

TEST(Demuxer, FirstStreamOfEachKindNeedsNoContent)
{
    Host host({Script{}}, pipe, 15);
    host.play(1);
    EXPECT_EQ(host.titles(), Titles{});
    host.play(8);
    EXPECT_EQ(host.titles(), (Titles{"CC1", "CC1", "Teletext", "IVTV VBI"}));
}

TEST(Demuxer, NoVbiNoStreams)
{
    Host host({Script{.restamp = [](int, int64_t) { return std::nullopt; }}}, file, 15);
    EXPECT_TRUE(host.play().empty());
    EXPECT_EQ(host.titles(), Titles{});
}

TEST(Demuxer, WantedServiceComesFirst)
{
    Script script = steady(100);
    script.pop_on(50, 90, "THIRD", 1);
    Host host({script}, file, DETILE_VBI_STREAM_TEXT, 3);
    EXPECT_EQ(host.play().size(), 2U);
    EXPECT_EQ(host.titles(), (Titles{"CC3", "CC1"}));
    host.close();
    EXPECT_EQ(host.log.warnings, "");
}

TEST(Demuxer, AbsentServiceDrawsAWarning)
{
    Host host({steady(100)}, file, DETILE_VBI_STREAM_TEXT, 2);
    host.play();
    host.close();
    EXPECT_EQ(host.log.warnings, "no text was found in cc2; services with text: cc1\n");
}

TEST(Demuxer, AutoTakesThePageThatShowsText)
{
    if (!detile_vbi_has_zvbi())
        GTEST_SKIP() << "built without libzvbi";
    Script script{.period = pal};
    script.subtitle(10, 0x888, "");
    script.subtitle(50, 0x150, "Text", 1);
    Host host({script}, pipe, DETILE_VBI_STREAM_TEXT | DETILE_VBI_STREAM_TELETEXT);
    host.play(30);
    EXPECT_EQ(host.titles(), (Titles{"Teletext", "Teletext"}));
    host.play();
    EXPECT_EQ(host.titles(), (Titles{"Teletext 150", "Teletext"}));
    const DetileVbiStream &all = *host.stream(1);
    EXPECT_STREQ(all.language, "ger,und");
    EXPECT_EQ(Bytes(all.extradata, all.extradata + all.extradata_size),
              (Bytes{0x11, 0x50, 0x10, 0x88}));
}

/// The texts that the first stream gets.
Texts first_stream(Host &host)
{
    Texts texts;
    for (const Delivery &cue : host.play())
        if (cue.stream == 0)
            texts.push_back(cue.data.substr(cue.data.rfind('}') + 1));
    return texts;
}

TEST(Demuxer, AutoFindsAnyChannelHoweverLate)
{
    for (const auto input : {file, pipe})
        for (const int channel : {1, 2, 3}) {
            Script script{.frames = 2200};
            script.pop_on(2100, 2150, "ONLY", channel / 2, channel % 2 * 0x800);
            Host host({script}, input);
            EXPECT_EQ(first_stream(host), Texts{"ONLY"});
            EXPECT_EQ(host.titles(), Titles{"CC" + std::to_string(channel + 1)});
        }
}

TEST(Demuxer, AutoWaitsInAFileForCc1)
{
    Script script{.frames = 2400};
    script.pop_on(30, 60, "UNO", 1);
    script.pop_on(2100, 2150, "ONE");
    Host host({script}, file);
    EXPECT_EQ(first_stream(host), Texts{"ONE"});
}

TEST(Demuxer, ServiceThatStartsLateInAFileHasAStreamFromTheStart)
{
    Script script = steady(300);
    script.frames = 5000;
    for (int frame = 3700; frame < 4900; frame += 100)
        script.pop_on(frame, frame + 50, std::to_string(frame), 1);
    Host host({script}, file);
    host.play(10);
    EXPECT_EQ(host.titles(), (Titles{"CC1", "CC3"}));
}

TEST(Demuxer, AutoLeavesANoticeForTheDialogueInTheRightSet)
{
    if (!detile_vbi_has_zvbi())
        GTEST_SKIP() << "built without libzvbi";
    Script script{.frames = 400, .period = pal};
    script.subtitle(5, 0x150, "Notice");
    script.subtitle(100, 0x888, "da", 4);
    script.subtitle(150, 0x888, "net", 4);
    script.subtitle(200, 0x888, "");
    script.teletext(350, {teletext_extension(29, {0x24 << 7, 0})});
    for (const auto input : {file, pipe}) {
        Host host({script}, input);
        EXPECT_EQ(first_stream(host), (Texts{"да", "нет"}));
    }
}

TEST(Demuxer, AutoLeavesAPageOfListingsForTheDialogue)
{
    if (!detile_vbi_has_zvbi())
        GTEST_SKIP() << "built without libzvbi";
    Script script{.frames = 2600, .period = pal};
    for (int turn = 0; turn < 10; turn++)
        script.subtitle(5 + 250 * turn, 0x333, "Film at " + std::to_string(turn % 4), 1);
    for (int line = 0; line < 14; line++)
        script.subtitle(1800 + 50 * line, 0x888, "Line " + std::to_string(line), 1);
    Host from_file({script}, file);
    EXPECT_EQ(first_stream(from_file).front(), "Line 0");
    Host from_pipe({script}, pipe);
    EXPECT_EQ(first_stream(from_pipe).back(), "Line 13");
}

TEST(Demuxer, AutoThatChangesLosesNoDialogue)
{
    Script script{.frames = 500};
    script.pop_on(20, 50, "NOTICE");
    for (const int frame : {100, 200, 300, 400})
        script.pop_on(frame, frame + 50, std::to_string(frame), 1);
    Host host({script}, pipe);
    EXPECT_EQ(first_stream(host), (Texts{"NOTICE", "100", "200", "300", "400"}));
    EXPECT_EQ(host.titles(), (Titles{"CC3", "CC3", "CC1"}));
}

TEST(Demuxer, SeekIntoSwappedFieldsFindsTheSameChannel)
{
    Script script = steady(4000);
    script.swap_fields(2500, 4000);
    Host host({script}, file);
    host.play(100);
    host.seek(3700);
    EXPECT_EQ(first_stream(host), (Texts{"3700", "3800", "3900"}));
}

TEST(Demuxer, CuesComeBeforeTheirPicturesWithBoundedLookAhead)
{
    const Script script = steady(9000);
    Host host({script}, file);
    const std::vector<Delivery> cues = host.play(4500);
    ASSERT_GE(cues.size(), 45U);
    for (size_t i = 0; i < 45; i++) {
        EXPECT_EQ(cues[i].time, stamp(100 * i + 30));
        EXPECT_EQ(cues[i].duration, 50 * ntsc);
        EXPECT_LE(cues[i].before_frame, 100 * i + 30);
    }
    // It has searched all of so small a file once.
    EXPECT_LT(host.bytes_read, std::ssize(script.bytes()) * 153 / 100);
}

TEST(Demuxer, VeryLongCueIsSplitWithoutGaps)
{
    Script script{.frames = 6000};
    script.pop_on(30, 5900, "LONG");
    for (int frame = 600; frame < 5900; frame += 600)
        script.captions(frame, twice(0x1420));
    int64_t end = stamp(30);
    for (const Delivery &piece : Host({script}, file).play()) {
        EXPECT_EQ(piece.time, end);
        EXPECT_LE(piece.duration, 24 * 90000);
        EXPECT_LE(stamp(static_cast<int64_t>(piece.before_frame)), piece.time);
        end += piece.duration;
    }
    EXPECT_EQ(end, stamp(5900));
}

TEST(Demuxer, SeekBringsBackTheCueOnScreenAndNoOther)
{
    Host host({steady(3000)}, file);
    const std::vector<Delivery> straight = host.play();
    for (const size_t landing : {2050, 2090, 0, 550}) {
        host.seek(landing);
        const Delivery first = host.play(landing + 50).at(0);
        const Delivery &same = straight.at((landing + 20) / 100);
        EXPECT_EQ(first.time, same.time) << landing;
        EXPECT_EQ(first.data, same.data) << landing; // ReadOrder too
    }
}

TEST(Demuxer, SeekCanCutTheCueOnScreen)
{
    Host host({steady(300)}, file);
    host.seek(140, stamp(150));
    const Delivery first = host.play().at(0);
    EXPECT_EQ(first.time, stamp(150));
    EXPECT_EQ(first.duration, 30 * ntsc);
}

TEST(Demuxer, DamageIsCountedOnceHoweverOftenItIsRead)
{
    Script script = steady(3000);
    script.restamp = [](int frame, int64_t value) { return frame % 1000 == 500 ? 0 : value; };
    Host host({script}, file);
    host.play(1000);
    host.seek(0);
    host.play();
    host.seek(2000);
    host.play();
    host.close();
    EXPECT_EQ(host.log.warnings, "the VBI data has faults: 3 repaired time stamps\n");
}

TEST(Demuxer, JumpsAreFollowedOrTakenOut)
{
    Script second{};
    second.pop_on(10, 40, "NEW");
    const std::vector<Delivery> followed = Host({steady(100), second}, file).play();
    ASSERT_EQ(followed.size(), 2U);
    EXPECT_EQ(followed[1].time, stamp(10));
    EXPECT_GT(followed[1].before_frame, 101U);
    EXPECT_LE(followed[1].before_frame, 110U);
    EXPECT_EQ(Host({steady(100), second}, file).play(SIZE_MAX, 0).at(1).time, stamp(110));
}

TEST(Demuxer, PipedCueThatAJumpEndsGoesOutOnTheNewClock)
{
    Script first = steady(100);
    first.frames = 50;
    const Delivery cue = Host({first, Script{}}, pipe).play().at(0);
    EXPECT_EQ(cue.time, stamp(-20));
    EXPECT_EQ(cue.duration, 20 * ntsc);
}

TEST(Demuxer, SilentPipeIsKeptAliveOnRequest)
{
    Script script{.frames = 3000};
    script.pop_on(1000, 1100, "ONE");
    EXPECT_EQ(Host({script}, pipe).play().size(), 1U);
    EXPECT_EQ(Host({script}, file).play(SIZE_MAX, DETILE_VBI_KEEP_ALIVE).size(), 1U);

    std::vector<std::string> texts;
    int64_t end = 0;
    for (const Delivery &event : Host({script}, pipe).play(SIZE_MAX, DETILE_VBI_KEEP_ALIVE)) {
        texts.push_back(event.data.substr(event.data.size() - 3));
        EXPECT_GE(event.time, end);
        end = event.time + event.duration;
    }
    EXPECT_EQ(texts, (std::vector<std::string>{"0,,", "ONE", "0,,", "0,,"}));
}

TEST(Demuxer, FileThatIsStillGrowing)
{
    Host host({steady(400)}, file);
    host.record_up_to(150);
    EXPECT_EQ(host.play(140).size(), 2U);
    host.record_up_to(400);
    const std::vector<Delivery> rest = host.play();
    ASSERT_EQ(rest.size(), 3U);
    EXPECT_EQ(rest[0].time, stamp(150));
    EXPECT_EQ(rest[2].time, stamp(330));
}

TEST(Api, ServiceNames)
{
    int service = -1;
    for (const auto &[name, number] : {std::pair{"CC3", 3}, {"888", 888}, {"auto", 0}}) {
        EXPECT_EQ(detile_vbi_parse_service(name, &service, nullptr), DETILE_OK);
        EXPECT_EQ(service, number);
    }
    for (const char *name : {"", "cc0", "cc5", "99", "900", "88a", "0888", "-88", "1"}) {
        LogRecorder log;
        EXPECT_EQ(detile_vbi_parse_service(name, &service, log.get()), DETILE_ERROR_ARGUMENT);
        EXPECT_NE(log.errors.find("cc1 to cc4"), std::string::npos) << name;
    }
}

TEST(Api, RefusesBadArguments)
{
    DetileVbiDemuxer *demuxer = nullptr;
    EXPECT_EQ(detile_vbi_demuxer_create(16, 0, nullptr, nullptr, nullptr, &demuxer),
              DETILE_ERROR_ARGUMENT);
    EXPECT_EQ(detile_vbi_demuxer_create(1, 5, nullptr, nullptr, nullptr, &demuxer),
              DETILE_ERROR_ARGUMENT);
    EXPECT_EQ(detile_vbi_demuxer_feed(nullptr, nullptr, 0), DETILE_ERROR_ARGUMENT);
    EXPECT_EQ(detile_vbi_demuxer_create(1, 888, nullptr, nullptr, nullptr, &demuxer),
              detile_vbi_has_zvbi() ? DETILE_OK : DETILE_ERROR_UNSUPPORTED);
    EXPECT_EQ(detile_vbi_demuxer_seek(demuxer, -1, DETILE_VBI_NO_TIME), DETILE_ERROR_ARGUMENT);
    detile_vbi_demuxer_destroy(demuxer);
}

} // namespace
} // namespace detile::test
