// SPDX-License-Identifier: BSD-2-Clause
// Captions from tapes: snow, dropouts, swapped fields and lost pairs.
#include "tests/vbi/synth.hpp"

#include <gtest/gtest.h>
#include <random>

namespace detile::test {
namespace {

const Words roll = twice(0x1425) + twice(0x142D) + twice(0x1470);
const Words roll_in_second_field = twice(0x1525) + twice(0x152D) + twice(0x1470);
const Texts lines{"THE BUS IS LATE", "WE CAN WALK", "IT IS RAINING"};

Script padded(Script script)
{
    script.pad(0);
    script.pad(1);
    return script;
}

Script three_captions(int field = 0, int frames = 330, int start = 0)
{
    Script script{.frames = frames};
    for (int i = 0; i < 3; i++)
        script.pop_on(start + 30 + 100 * i, start + 80 + 100 * i, lines[i], field);
    return padded(script);
}

enum class Slicer { drops_bad_pairs, keeps_all, seldom_locks };

void snow(Script &script, int from, int to, unsigned seed, Slicer slicer)
{
    std::mt19937 dice(seed);
    script.drop(from, to);
    for (int frame = from; frame < to; frame++) {
        const Bytes line{4, static_cast<uint8_t>(dice()), static_cast<uint8_t>(dice())};
        const bool is_valid = line[1] == odd(line[1]) && line[2] == odd(line[2]);
        if (slicer == Slicer::keeps_all ||
            (is_valid && (slicer == Slicer::drops_bad_pairs || dice() % 4 == 0)))
            script.lines[frame][caption_bit(0)] = line;
    }
}

constexpr Slicer slicers[] = {Slicer::drops_bad_pairs, Slicer::keeps_all, Slicer::seldom_locks};

TEST(Snow, IsNoService)
{
    for (const Slicer slicer : slicers)
        for (unsigned seed = 0; seed < 4; seed++) {
            Script script = three_captions(1, 1800);
            snow(script, 0, 1800, seed, slicer);
            const Decoded decoded = decode(script);
            EXPECT_EQ(decoded.texts(), lines) << seed;
            EXPECT_EQ(decoded.languages.size(), 1U) << seed;
        }
}

TEST(Snow, BeforeAndAfterTheProgrammeIsNoText)
{
    for (const Slicer slicer : slicers)
        for (unsigned seed = 0; seed < 12; seed++) {
            Script script{.frames = 700};
            script.captions(310, roll + say("LAST WORDS"));
            script = padded(script);
            snow(script, 0, 300, seed, slicer);
            snow(script, 400, 700, seed + 100, slicer);
            EXPECT_EQ(decode(script).cues, (Cues{{1, 316, 400, "LAST WORDS"}})) << seed;
        }
}

TEST(Snow, LeavesOneShortCaption)
{
    for (unsigned seed = 0; seed < 8; seed++) {
        Script script{.frames = 400};
        snow(script, 0, 400, seed, Slicer::drops_bad_pairs);
        script.pop_on(200, 230, "HI");
        EXPECT_EQ(decode(script).cues, (Cues{{1, 200, 230, "HI"}})) << seed;
    }
}

TEST(Dropout, EndsTheCueUnlessItIsShort)
{
    Script script{.frames = 300};
    script.pop_on(30, 250, "STAY");
    script = padded(script);
    script.drop(50, 80);
    EXPECT_EQ(decode(script).cues, (Cues{{1, 30, 250, "STAY"}}));
    script.drop(100, 200);
    const Decoded decoded = decode(script);
    EXPECT_EQ(decoded.cues, (Cues{{1, 30, 100, "STAY"}}));
    EXPECT_EQ(decoded.damage, "the VBI data has faults: 30 caption errors, 1 dropout");
}

TEST(Dropout, OfWholePacketsEndsTheCueToo)
{
    Script script{.frames = 600};
    script.pop_on(30, 550, "GONE");
    script = padded(script);
    script.restamp = [](int frame, int64_t stamp) {
        return frame < 60 ? std::optional(stamp) : std::nullopt;
    };
    EXPECT_EQ(decode(script).cues, (Cues{{1, 30, 60, "GONE"}}));
}

TEST(Dropout, ClearsWhatWasHalfLoaded)
{
    Script script{.frames = 120};
    script.captions(25, load(twice(0x1450) + say("STALE")));
    script.captions(80, twice(0x1470) + say("FRESH") + twice(0x142F));
    script = padded(script);
    EXPECT_EQ(decode(script).texts(), Texts{"STALE\nFRESH"});
    script.drop(40, 80);
    EXPECT_EQ(decode(script).texts(), Texts{"FRESH"});
}

TEST(LostErase, CueEndsAfterThirtySeconds)
{
    Script script{.frames = 2400};
    script.pop_on(30, 900, "LONG");
    script.captions(992, load(say("LOST")) + twice(0x142F));
    script.pop_on(1500, 1600, "OTHER CHANNEL", 0, 0x800);
    EXPECT_EQ(
        decode(padded(script)).cues,
        (Cues{{1, 30, 900, "LONG"}, {2, 1500, 1600, "OTHER CHANNEL"}, {1, 1000, 1899, "LOST"}}));
}

TEST(LostPair, IsCounted)
{
    Script script = three_captions();
    EXPECT_EQ(decode(script).damage, "");
    script.drop(25, 26);
    script.drop(126, 127);
    script.drop(40, 50, 1); // Nothing is ever said in this field.
    const Decoded decoded = decode(script);
    EXPECT_EQ(decoded.texts(), (Texts{"THE BUIS LATE", "WE C WALK", lines[2]}));
    EXPECT_EQ(decoded.counts.caption_errors, 2);
}

TEST(LostPair, CarriageReturnIsMadeUpFor)
{
    Script script;
    script.captions(5, roll + say("A LONG FIRST ROW"));
    script.captions(40, roll + say("SHORT"));
    script = padded(script);
    script.drop(42, 44);
    EXPECT_EQ(decode(script).texts().back(), "A LONG FIRST ROW\nSHORT");
}

TEST(LostPair, XdsWithoutItsStartIsNoCaption)
{
    for (const bool follows_another : {false, true}) {
        Script script;
        script.captions(5, roll_in_second_field + say("HOLA"), 1);
        if (follows_another)
            script.captions(20, xds(1, 3, "News"), 1);
        script.captions(40, xds(1, 3, "Late Show"), 1);
        script = padded(script);
        script.drop(40, 41, 1);
        EXPECT_EQ(decode(script).texts(), Texts{"HOLA"});
    }
}

TEST(Swap, AtAnyFrameKeepsOneTrack)
{
    const Script clean = three_captions();
    const Cues expected = decode(clean).cues;
    for (const int length : {20, 150, 1000})
        for (int from = 75; from < 135; from++) {
            Script script = clean;
            script.swap_fields(from, std::min(from + length, script.frames));
            // A swap that ends again looks like a second service, unless the tape shows wear.
            if (from + length < script.frames)
                script.drop(70, 71);
            ASSERT_EQ(decode(script).cues, expected) << from << '+' << length;
        }
}

TEST(Swap, OfAFieldThatHasNoPartner)
{
    Script script = three_captions();
    script.drop(0, script.frames, 1);
    const Cues expected = decode(script).cues;
    script.swap_fields(35, script.frames);
    const Decoded decoded = decode(script);
    EXPECT_EQ(decoded.cues, expected);
    EXPECT_EQ(decoded.damage, "the VBI data has faults: 1 caption field swap");
}

TEST(Swap, KeepsTwoLanguagesApart)
{
    Script clean{.frames = 300};
    for (int frame = 10; frame < 280; frame += 60) {
        clean.captions(frame, roll + say("ROW AT " + std::to_string(frame)));
        clean.captions(frame + 25, roll_in_second_field + say("fila " + std::to_string(frame)), 1);
    }
    clean = padded(clean);
    const Decoded expected = decode(clean);
    for (int from = 0; from < 120; from++) {
        Script script = clean;
        script.swap_fields(from, script.frames);
        const Decoded decoded = decode(script);
        ASSERT_EQ(decoded.texts(1), expected.texts(1)) << from;
        ASSERT_EQ(decoded.texts(3), expected.texts(3)) << from;
    }
}

TEST(Swap, NeverMakesXdsText)
{
    Script clean{.frames = 200};
    clean.captions(10, roll + say("FOG ON THE COAST"));
    clean.captions(40, roll + say("AND SUN IN THE HILLS TODAY"));
    clean.captions(120, roll + say("GOOD NIGHT"));
    for (const int frame : {2, 48, 90})
        clean.captions(frame, xds(1, 3, "evening weather"), 1);
    clean = padded(clean);
    const Decoded expected = decode(clean);
    for (int from = 30; from < 130; from++) {
        Script script = clean;
        script.swap_fields(from, script.frames);
        ASSERT_EQ(decode(script).cues, expected.cues) << from;
    }
}

TEST(Swap, ThatCostsTheStartOfXdsMakesNoText)
{
    Script script;
    script.captions(5, roll + say("CALM SEAS"));
    script.captions(40, xds(1, 3, "Late Show"), 1);
    script = padded(script);
    script.lines[40].clear();
    script.swap_fields(40, 60);
    EXPECT_EQ(decode(script).texts(), Texts{"CALM SEAS"});
}

TEST(Swap, IsNotSeenWhereBothFieldsUseTheSameCodes)
{
    for (const int delay : {0, 3, 20, 45}) {
        Script script = three_captions(0, 400);
        Script other = three_captions(0, 400, delay);
        for (auto &[frame, line] : other.lines)
            script.lines[frame][caption_bit(1)] = line.at(caption_bit(0));
        const Decoded decoded = decode(script);
        EXPECT_EQ(decoded.texts(1), lines) << delay;
        EXPECT_EQ(decoded.texts(3), lines) << delay;
    }
}

TEST(Captions, CopyOfACodeMayFollowAPad)
{
    const auto spaced = [](int word) { return Words{word, 0, word}; };
    Script script;
    script.captions(0,
                    load(say("A") + spaced(0x1137) + say("BCD") + spaced(0x1421)) + spaced(0x142F));
    script.captions(40, spaced(0x1420) + spaced(0x1137) + spaced(0x142F));
    EXPECT_EQ(decode(script).cues, (Cues{{1, 15, 46, "A♪♪B"}, {1, 46, 100, "♪"}}));
}

TEST(Captions, LettersBesideBadBytesAreText)
{
    for (const uint8_t bad : Bytes{0x00, 0x81}) {
        Script script;
        int frame = script.captions(20, roll);
        for (const char letter : std::string_view("ONE AT A TIME"))
            script.lines[frame++][caption_bit(0)] = {4, odd(letter), bad};
        EXPECT_EQ(decode(padded(script)).texts(), Texts{"ONE AT A TIME"});
    }
}

TEST(Captions, ComeFromAnotherLineOnlyIfItHasCarriedThemAllAlong)
{
    const auto on_line = [](Script script, int number, int from) {
        for (int frame = from; frame < script.frames; frame++)
            script.lines[frame][number - 6] = script.lines[frame].extract(caption_bit(0)).mapped();
        return script;
    };
    EXPECT_EQ(decode(on_line(three_captions(), 15, 100)).texts(), Texts{lines[0]});
    Script moved = on_line(three_captions(), 20, 0);
    moved.captions(100, {0x1B47}); // Noise on line 21
    EXPECT_EQ(decode(moved).texts(), lines);

    Script script = three_captions();
    script.drop(126, 127);
    script.lines[126][8] = {4, odd('X'), odd('X')};
    EXPECT_EQ(decode(script).texts().at(1), "WE C WALK");
}

TEST(Captions, EndOfCaptionFreesTheCursor)
{
    Script script;
    script.captions(0, load(say(std::string(32, 'A'))) + twice(0x142F));
    script.captions(50, twice(0x1420) + twice(0x142E) + say("NEXT") + twice(0x142F));
    EXPECT_EQ(decode(script).texts().at(1), "NEXT");
}

TEST(NoRoll, GivesEachRowOnce)
{
    Script script{.frames = 300};
    script.captions(0, roll + say("AND THE WINNER "));
    script.captions(80, say("IS"));
    script.captions(100, roll + say("NO"));
    script.captions(130, roll + say("NO"));
    script.captions(160, twice(0x142C) + twice(0x1429) + twice(0x1450) + say("PAINT"));
    script.captions(230, twice(0x1470) + say("MORE"));
    EXPECT_EQ(decode(padded(script), {DETILE_VBI_NO_ROLL}).cues,
              (Cues{{1, 6, 106, "AND THE WINNER IS"},
                    {1, 106, 136, "NO"},
                    {1, 136, 160, "NO"},
                    {1, 166, 232, "PAINT"},
                    {1, 232, 300, "MORE"}}));
}

TEST(Plain, HasNoColourAndNoPlace)
{
    Script script;
    script.captions(0, load(twice(0x1142) + say("GREEN") + twice(0x1120) + say("<b>") +
                            twice(0x112E) + say("SOFT")) +
                           twice(0x142F));
    EXPECT_EQ(decode(script, {DETILE_VBI_PLAIN}, DETILE_VBI_MARKUP_SRT).texts(),
              Texts{"GREEN <\u2060b> <i>SOFT</i>"});
    EXPECT_EQ(decode(script, {DETILE_VBI_PLAIN}, DETILE_VBI_MARKUP_ASS).texts(),
              Texts{"GREEN <b> {\\i1}SOFT{\\i0}"});
}

TEST(Choice, IsCc1UnlessThatIsANotice)
{
    Script script = three_captions(1);
    script.pop_on(50, 90, "SEE CC3");
    script.pop_on(150, 190, "SEE CC3");
    EXPECT_EQ(decode(script).preferred, 3);
    script.pop_on(250, 290, "HELLO");
    EXPECT_EQ(decode(script).preferred, 1);
}

} // namespace
} // namespace detile::test
