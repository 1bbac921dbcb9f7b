// SPDX-License-Identifier: BSD-2-Clause
// Undamaged dialogue comes out exactly, however it is sent. RC_PARAMS holds the seed.
#include "tests/vbi/synth.hpp"

#include "base/text.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <array>
#include <random>

namespace detile::test {
namespace {

class Dialogue {
public:
    int between(int least, int limit)
    {
        return least + static_cast<int>(dice_() % (limit - least));
    }

    /// Another than the last, but often only by two bits of a letter, or by a word more or less.
    std::string next_line()
    {
        constexpr const char *openings[] = {"Where is the ", "There is the ", ""};
        constexpr const char *words[] = {"ship", "shop", "cat",    "bat",
                                         "Two",  "One",  "gate 1", "gate 2"};
        constexpr const char *endings[] = {"", "?", ".", "? Tell me.", "-!-$-%-&-+-=-/-"};
        for (const std::string last = line_; line_ == last;) {
            const int part = between(0, 3);
            parts_[part] = between(0, 120);
            line_ = std::string(openings[parts_[0] % 3]) + words[parts_[1] % 8] +
                    endings[parts_[2] % 5];
            line_.resize(std::min<size_t>(line_.size(), 32));
        }
        return line_;
    }

private:
    std::mt19937 dice_{*rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<unsigned>())};
    std::array<int, 3> parts_{};
    std::string line_;
};

/// Sends a few captions in a field from `frame` on, and returns the frame after the last.
int speak(Dialogue &dialogue, Script &script, int frame, int field, int command, Cues &cues)
{
    const int service = 1 + 2 * field;
    const bool rolls = dialogue.between(0, 2) == 0;
    const auto code = [copies = dialogue.between(1, 3)](int word) { return Words(copies, word); };
    const Words pads(dialogue.between(0, 4), 0);
    std::string above;
    for (int count = dialogue.between(2, 6); count > 0; count--) {
        const std::string line = dialogue.next_line();
        Words words =
            rolls ? code(command | 0x25) + code(command | 0x2D) + code(0x1470)
                  : code(command | 0x20) + code(command | 0x2E) + code(0x1470) + say(line) + pads;
        const int start = script.captions(frame, words, field);
        frame = script.captions(start, rolls ? say(line) : code(command | 0x2F), field);
        if (!above.empty())
            cues.back().to = start;
        frame += dialogue.between(0, 3) == 0 ? 0 : dialogue.between(5, 120);
        cues.push_back(
            {service, start, frame, rolls && !above.empty() ? concat(above, '\n', line) : line});
        above = line;
        if (count == 1 || dialogue.between(0, 3) == 0) {
            frame = script.captions(frame, code(command | 0x2C), field) + dialogue.between(0, 90);
            above.clear();
        }
    }
    return frame;
}

void require_exactly(const Script &script, Cues cues)
{
    Decoded decoded = decode(script, {DETILE_VBI_NOT_LIVE});
    std::ranges::stable_sort(cues, {}, &SeenCue::service);
    std::ranges::stable_sort(decoded.cues, {}, &SeenCue::service);
    RC_ASSERT(decoded.cues == cues);
    RC_ASSERT(decoded.damage == "");
}

TEST(Dialogue, OfCaptionsComesOutExactly)
{
    EXPECT_TRUE(rc::check([] {
        Dialogue dialogue;
        Script script;
        Cues cues;
        // A second service begins in a pause of the first, and may use the first one's codes.
        const int pause = speak(dialogue, script, dialogue.between(0, 60), 0, 0x1400, cues);
        if (dialogue.between(0, 3) > 0)
            script.frames = speak(dialogue, script, pause + dialogue.between(0, 60), 1,
                                  dialogue.between(0x14, 0x16) << 8, cues);
        script.frames =
            std::max(script.frames,
                     speak(dialogue, script, pause + dialogue.between(60, 900), 0, 0x1400, cues));

        // Between captions, each field has padding, zeros or no line.
        for (const int field : {0, 1}) {
            const int filling = dialogue.between(0, 3);
            const uint8_t byte = filling == 0 ? 0x80 : 0;
            for (int frame = 0; frame < script.frames && filling < 2; frame++)
                script.lines[frame].try_emplace(caption_bit(field), Bytes{4, byte, byte});
        }
        require_exactly(script, cues);
    }));
}

/// The same for a teletext page, whose subtitles are sent once if `interval` is longer than any.
int subtitle(Dialogue &dialogue, Script &script, int frame, int page, int interval, Cues &cues)
{
    const int service = 800 + (page & 15);
    std::vector<std::string> rows;
    for (int count = dialogue.between(3, 12); count > 0; count--) {
        // A reply may join the last line, or leave it alone again.
        if (rows.size() == 2 && dialogue.between(0, 2) == 0)
            rows.pop_back();
        else if (rows.size() == 1 && dialogue.between(0, 3) == 0)
            rows.push_back(dialogue.next_line());
        else
            rows = {dialogue.next_line()};
        const std::string text = rows.size() == 1 ? rows[0] : rows[0] + '\n' + rows[1];
        if (!cues.empty() && cues.back().to == frame && cues.back().text == text)
            continue;
        const int end = frame + dialogue.between(32, 100);
        cues.push_back({service, frame, end, text});
        for (; frame < end; frame += interval) {
            script.teletext(frame, {teletext_header(page, fresh_subtitle)});
            for (size_t i = 0; i < rows.size(); i++)
                script.teletext(frame, {teletext_row(8, 20 + 2 * static_cast<int>(i),
                                                     "\013\013" + rows[i] + "\012\012")});
            script.teletext(frame, {teletext_header(0x8FF, 0)});
        }
        frame = end;
        if (dialogue.between(0, 3) == 0) {
            script.subtitle(frame, page, "");
            frame += dialogue.between(1, 60);
        }
    }
    script.subtitle(frame, page, "");
    return frame + 1;
}

TEST(Dialogue, OfTeletextComesOutExactly)
{
    if (!detile_vbi_has_zvbi())
        GTEST_SKIP() << "built without libzvbi";
    EXPECT_TRUE(rc::check([] {
        Dialogue dialogue;
        Script script{.period = pal};
        Cues cues;
        const int interval = dialogue.between(0, 2) == 0 ? 1000 : dialogue.between(2, 31);
        const int first =
            subtitle(dialogue, script, dialogue.between(0, 60), 0x801, interval, cues);
        script.frames =
            std::max(first, subtitle(dialogue, script, dialogue.between(100, first + 100), 0x802,
                                     interval, cues));
        for (int frame = dialogue.between(0, 2) * script.frames; frame < script.frames; frame++)
            script.teletext(frame, {teletext_header(0x100, 0)});
        require_exactly(script, cues);
    }));
}

} // namespace
} // namespace detile::test
