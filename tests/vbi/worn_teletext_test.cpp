// SPDX-License-Identifier: BSD-2-Clause
// Teletext from tapes, and live: repeats that vote, lost headers, snow, and growing rows.
#include "tests/vbi/with_zvbi.hpp"

#include <random>

namespace detile::test {
namespace {

class Pages : public WithZvbi {
protected:
    Pages() { script.frames = 250; }

    static Bytes row(int number, const std::string &text)
    {
        return teletext_row(8, number, "\013\013" + text + "\012\012");
    }

    void send(int frame, std::vector<Bytes> rows, int flags = fresh_subtitle)
    {
        rows.insert(rows.begin(), teletext_header(0x888, flags));
        rows.push_back(teletext_header(0x8FF, 0));
        rows.back()[1] ^= is_worn ? 1 : 0; // Its Hamming code corrects that.
        script.teletext(frame, rows);
    }

    /// One copy every `period` frames from frame 10, with | between its rows; then a clear.
    Texts read(const Texts &copies, int period = 25, unsigned flags = 0)
    {
        script.lines.clear();
        int frame = 10;
        for (const std::string &copy : copies) {
            const size_t bar = copy.find('|');
            std::vector<Bytes> rows;
            if (bar != std::string::npos && bar > 0)
                rows.push_back(row(20, copy.substr(0, bar)));
            if (bar + 1 != copy.size())
                rows.push_back(row(22, copy.substr(bar + 1)));
            send(frame, rows);
            frame += period;
        }
        send(frame + 25, {});
        script.frames = frame + 50;
        return decode(script, {flags}).texts();
    }

    bool is_worn = true;
};

TEST_F(Pages, OutvoteALetterThatParityMisses)
{
    const std::string right = "Open the door";
    EXPECT_EQ(read({"Open the dlor", right, right}), Texts{right});
    EXPECT_EQ(read({right, "Open the dlor", right}), Texts{right});
    EXPECT_EQ(read({right, right, "Open the dlor"}), Texts{right});
    EXPECT_EQ(read({"Opdn the door", "Open the dlor", "Open tie door"}), Texts{right});
    EXPECT_EQ(decode(script).cues, (Cues{{888, 10, 110, right}}));
}

TEST_F(Pages, ThatLookAlikeStayApart)
{
    const Texts two{"It is a cat", "It is a bat"};
    EXPECT_EQ(read(two), two);
    EXPECT_EQ(read({two[0], two[0], two[1], two[1]}), two);
    EXPECT_EQ(decode(script).cues.at(1).from, 60);
    EXPECT_EQ(read({"Gate 1", "Gate 1", "Gate 2"}), (Texts{"Gate 1", "Gate 2"}));
    EXPECT_EQ(read({"Gate 1", "Gate 2", "Gate 1"}, 50).size(), 3U);
    EXPECT_EQ(read({"No", "Nobody"}), (Texts{"No", "Nobody"}));
}

TEST_F(Pages, GetALostRowFromAnotherCopy)
{
    for (const int period : {2, 25})
        for (const Texts &copies : {Texts{"up|down", "up|"}, Texts{"down", "up|down"},
                                    Texts{"up|down", "down", "up|down"}})
            EXPECT_EQ(read(copies, period), Texts{"up\ndown"}) << period << ' ' << copies[1];
    EXPECT_EQ(read({"one", "one", "", "one"}), Texts{"one"});
}

TEST_F(Pages, MayAddOrRemoveARowOnPurpose)
{
    EXPECT_EQ(read({"up|", "up|", "up|down", "up|down"}), (Texts{"up", "up\ndown"}));
    EXPECT_EQ(read({"up|down", "up|down", "down", "down"}), (Texts{"up\ndown", "down"}));
    EXPECT_EQ(read({"up|", "up|down"}, 50), (Texts{"up", "up\ndown"}));
    EXPECT_EQ(read({"again", "", "again"}, 50), (Texts{"again", "again"}));
}

TEST_F(Pages, InAHealthySignalAreTakenAsTheyCome)
{
    is_worn = false;
    for (const Texts &sent :
         {Texts{"It is a cat", "It is a bat", "It is a bat."}, Texts{"One.", "Two.", "One."},
          Texts{"Yes", "No", "It is a cat", "It is a bat", "It is a cat"}, Texts{"No", "No way"}})
        EXPECT_EQ(read(sent), sent);
    EXPECT_EQ(read({"ship", "shop", "ship"}, 50).size(), 3U);
    EXPECT_EQ(read({"up|", "up|down", "up|"}), (Texts{"up", "up\ndown", "up"}));
    EXPECT_EQ(read({"one", "one", "", "one"}), (Texts{"one", "one"}));
}

TEST_F(Pages, InAHealthySignalLoseOnlyWhatNobodyMeant)
{
    is_worn = false;
    EXPECT_EQ(read({"the door", "the dlor", "the door"}), Texts{"the door"});
    EXPECT_EQ(read({"up|down", "down"}, 2), Texts{"up\ndown"});
}

TEST_F(Pages, VoteOnlyNearDamage)
{
    send(10, {row(22, "cat")});
    send(35, {row(22, "cat")});
    send(60, {row(22, "bat")});
    send(85, {});
    is_worn = false;
    send(410, {row(22, "cat")});
    send(435, {row(22, "cat")});
    send(460, {row(22, "bat")});
    script.frames = 500;
    EXPECT_EQ(decode(script).texts(), (Texts{"cat", "cat", "bat"}));
}

TEST_F(Pages, MayCorrectARowUnderOneHeader)
{
    script.teletext(10, {teletext_header(0x888, fresh_subtitle), row(22, "To late")});
    script.teletext(15, {row(22, "Too late")});
    EXPECT_EQ(decode(script).cues, (Cues{{888, 10, 15, "To late"}, {888, 15, 250, "Too late"}}));
}

TEST_F(Pages, CloseABoxAtADamagedPair)
{
    for (const size_t code : {0, 1}) {
        Bytes line = row(22, "In\012\012out \013\013too");
        line[3 + 4 + code] ^= 1;
        script.lines.clear();
        send(10, {line});
        EXPECT_EQ(decode(script).texts(), Texts{"In too"}) << code;
    }
}

TEST_F(Pages, GetALostAccentFromAnotherCopy)
{
    const Bytes accent = teletext_extension(26, {62 | 4 << 6, 2 | 0x1F << 6 | 's' << 11, 0x3FFFF});
    for (const int whole : {10, 35, 60}) {
        script.lines.clear();
        for (const int frame : {10, 35, 60})
            send(frame, frame == whole ? std::vector<Bytes>{accent, row(22, "sest")}
                                       : std::vector<Bytes>{row(22, "sest")});
        EXPECT_EQ(decode(script).cues, (Cues{{888, 10, 250, "šest"}})) << whole;
    }
}

TEST_F(Pages, AreOneCueThoughErasedBeforeEachCopy)
{
    is_worn = false;
    for (const int frame : {10, 35, 60}) {
        send(frame - 2, {});
        send(frame, {row(22, "Same")});
    }
    send(100, {});
    EXPECT_EQ(decode(script).cues, (Cues{{888, 10, 100, "Same"}}));
}

TEST_F(Pages, SurviveAnotherWhoseHeaderIsLost)
{
    const Bytes accent = teletext_extension(26, {62 | 4 << 6, 2 | 0x12 << 6 | 'e' << 11, 0x3FFFF});
    for (const std::vector<Bytes> &other :
         {std::vector<Bytes>{accent, teletext_row(8, 1, "Weather"), teletext_row(8, 21, "\015Tall"),
                             teletext_row(8, 22, "")},
          std::vector<Bytes>{teletext_row(8, 22, "")},
          std::vector<Bytes>{row(22, "Another language")}}) {
        script.lines.clear();
        script.teletext(10, {teletext_header(0x888, fresh_subtitle), row(22, "Ours")});
        script.lines[10].begin()->second[1] ^= 1;
        script.teletext(11, other);
        EXPECT_EQ(decode(script).cues, (Cues{{888, 10, 250, "Ours"}}));
    }
}

TEST_F(Pages, ThatGrowMakeACueForEachRow)
{
    const Texts live{
        "we",         "we are",         "we are back", "we are back|in", "we are back|in town",
        "in town|at", "in town|at last"};
    EXPECT_EQ(read(live, 6), (Texts{"we are back", "we are back\nin town", "in town\nat last"}));
    EXPECT_EQ(read(live, 6, DETILE_VBI_NO_ROLL), (Texts{"we are back", "in town", "at last"}));
    EXPECT_EQ(read({"it is", "it is you"}, 50), (Texts{"it is", "it is you"}));
    EXPECT_EQ(read({"it is", "it is you"}, 50, DETILE_VBI_NO_ROLL), Texts{"it is you"});
}

TEST_F(Pages, EndWithTheSignalOrAfterThirtySeconds)
{
    script.frames = 1000;
    send(10, {row(22, "Bye")});
    EXPECT_EQ(decode(script).cues, (Cues{{888, 10, 760, "Bye"}}));
    for (int frame = 0; frame < 60; frame++)
        script.teletext(frame, {teletext_header(0x100, 0)});
    const Decoded decoded = decode(script);
    EXPECT_EQ(decoded.cues, (Cues{{888, 10, 60, "Bye"}}));
    EXPECT_EQ(decoded.counts.dropouts, 1);
}

TEST_F(Pages, OutlastAQuietInserter)
{
    std::string text;
    for (int frame = 10; frame < 100; frame += 3)
        script.subtitle(frame, 0x888, text += 'a');
    script.subtitle(200, 0x888, "");
    const Decoded decoded = decode(script);
    EXPECT_EQ(decoded.cues, (Cues{{888, 10, 200, text}}));
    EXPECT_EQ(decoded.damage, "");
}

TEST_F(Pages, AreNotMadeOfSnow)
{
    script.frames = 1500;
    script.teletext(700, {teletext_header(0x888, fresh_subtitle), row(22, "Real")});
    std::mt19937 dice(1);
    for (int frame = 0; frame < script.frames; frame++)
        for (int bit = 0; bit < 32 && frame != 700; bit++) {
            Bytes &line = script.lines[frame][bit] = Bytes(43, 1);
            std::generate(line.begin() + 1, line.end(),
                          [&] { return static_cast<uint8_t>(dice()); });
        }
    const Decoded decoded = decode(script);
    EXPECT_EQ(decoded.texts(), Texts{"Real"});
    EXPECT_EQ(decoded.languages.size(), 1U);
}

TEST_F(Pages, AreGivenWithoutTheFlagIfNamed)
{
    send(10, {teletext_row(8, 5, "No box here")}, erase_page);
    EXPECT_EQ(decode(script).texts(), Texts{});
    EXPECT_EQ(decode(script, {.service = 888}).texts(), Texts{"No box here"});
}

TEST_F(Pages, WithDialogueArePreferredToANotice)
{
    for (const int frame : {0, 50, 100, 150}) {
        script.subtitle(frame, 0x150, "See page 777");
        script.subtitle(frame + 30, 0x150, "");
    }
    script.subtitle(20, 0x777, "Hello");
    EXPECT_EQ(decode(script).preferred, 150);
    script.subtitle(70, 0x777, "Goodbye");
    EXPECT_EQ(decode(script).preferred, 777);
}

} // namespace
} // namespace detile::test
