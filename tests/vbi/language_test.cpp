// SPDX-License-Identifier: BSD-2-Clause
// Teletext character sets: their letters, and how one is chosen.
#include "tests/support/log_recorder.hpp"
#include "tests/vbi/with_zvbi.hpp"

namespace detile::test {
namespace {

constexpr unsigned russian = 0x24;

Bytes names_set(int packet, unsigned set, int code = 0)
{
    return teletext_extension(packet, {set << 7, 0}, code);
}

/// Packet 8/30 in format 1, whose network code is sent with its highest bit first.
Bytes format_1(unsigned network)
{
    Bytes line = teletext_row(8, 30, "");
    std::fill_n(line.begin() + 3, 7, hamming(0));
    line[10] = line[11] = 0;
    for (unsigned bit = 0; bit < 16; bit++)
        line[10 + bit / 8] |= static_cast<uint8_t>((network >> (15 - bit) & 1) << bit % 8);
    return line;
}

/// In format 2, the country's bits are the third nibble, the end of the ninth and the start of
/// the tenth.
Bytes format_2(int country)
{
    Bytes line = teletext_row(8, 30, "");
    std::fill_n(line.begin() + 3, 20, hamming(0));
    const auto bit = [country](int index, int place) {
        return (country >> (7 - index) & 1) << place;
    };
    line[3] = hamming(2);
    line[12] = hamming(bit(0, 0) | bit(1, 1) | bit(2, 2) | bit(3, 3));
    line[18] = hamming(bit(4, 2) | bit(5, 3));
    line[19] = hamming(bit(6, 0) | bit(7, 1));
    return line;
}

class Languages : public WithZvbi {
protected:
    std::string read(const char *language, std::string_view bytes, int option = 0)
    {
        script.lines.clear();
        script.subtitle(10, 0x888, bytes, option);
        return decode(script, {.language = language}).texts().at(0);
    }

    /// The language and the text of "a{" with that option, after these lines.
    std::string after(const std::vector<Bytes> &lines, int option)
    {
        script.lines.clear();
        script.subtitle(10, 0x888, "a{", option);
        for (const int frame : {50, 60})
            script.teletext(frame, lines);
        const Decoded decoded = decode(script);
        return (decoded.has_guess ? "guess" : "") + decoded.languages.at("888") + ' ' +
               decoded.texts().at(0);
    }
};

TEST_F(Languages, EveryLatinSet)
{
    for (const auto &[language, letters] :
         std::map<std::string, std::string>{{"eng", "£$@←½→↑#—¼‖¾÷"},
                                            {"ger", "#$§ÄÖÜ^_°äöüß"},
                                            {"swe", "#¤ÉÄÖÅÜ_éäöåü"},
                                            {"ita", "£$é°ç→↑#ùàòèì"},
                                            {"fre", "éïàëêùî#èâôûç"},
                                            {"spa", "ç$¡áéíóú¿üñèà"},
                                            {"cze", "#ůčťžýířéáěúš"},
                                            {"pol", "#ńąŻŚŁćóężśłź"},
                                            {"tur", "₺ğİŞÖÇÜĞışöçü"},
                                            {"hrv", "#ËČĆŽĐŠëčćžđš"},
                                            {"rum", "#¤ŢÂŞĂÎıţâşăî"},
                                            {"est", "#õŠÄÖŽÜÕšäöžü"},
                                            {"lit", "#$ŠėęŽčūšąųžį"}})
        EXPECT_EQ(read(language.c_str(), "#$@[\\]^_`{|}~"), letters) << language;
}

TEST_F(Languages, CyrillicAndGreekAlphabets)
{
    EXPECT_EQ(read("rus", "ABWGDEVZIJKLMNOPRSTUFHC^[]Y_X\\@Q"), "АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ");
    EXPECT_EQ(read("rus", "abwgdevzijklmnoprstufhc~{}y&x|`q"), "абвгдежзийклмнопрстуфхцчшщъыьэюя");
    EXPECT_EQ(read("ukr", "ABWGDE\\VZIY_JKLMNOPRSTUFHC^[]X@Q"), "АБВГДЕЄЖЗИІЇЙКЛМНОПРСТУФХЦЧШЩЬЮЯ");
    EXPECT_EQ(read("ukr", "abwgde|vziy&jklmnoprstufhc~{}x`q"), "абвгдеєжзиіїйклмнопрстуфхцчшщьюя");
    EXPECT_EQ(read("mac", "ABVGD]WE\\ZIJKLXMNYOPRST[QUFHC@_^"), "АБВГДЂЃЕЖЗИЈКЛЉМНЊОПРСТЋЌУФХЦЧЏШ");
    EXPECT_EQ(read("mac", "abvgd}we|zijklxmnyoprst{qufhc`~"), "абвгдђѓежзијклљмнњопрстћќуфхцчш");
    EXPECT_EQ(read("gre", "ABCDEFGHIJKLMNOPQSTUVWXYZ[ REka"), "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΪΫ Έλα");
    EXPECT_EQ(read("gre", "abcdefghijklmnopqrstuvwxyz{\\]^_|}~@`"),
              "αβγδεζηθικλμνξοπρςστυφχψωϊϋάέήίόύώΐΰ");
}

TEST_F(Languages, SerbianHasTwoScripts)
{
    EXPECT_EQ(read("sr", "da", 0), "да");
    EXPECT_EQ(read("sr", "da", 5), "da");
}

TEST_F(Languages, EnhancementsKeepTheirOwnLetters)
{
    const auto accented = [this](const char *language, std::string_view row, unsigned mark,
                                 unsigned letter) {
        script.lines.clear();
        script.teletext(
            10, {teletext_header(0x888, fresh_subtitle),
                 teletext_extension(26, {62 | 4 << 6, 2 | mark << 6 | letter << 11, 0x3FFFF}),
                 teletext_row(8, 22, row)});
        return decode(script, {.language = language}).texts().at(0);
    };
    EXPECT_EQ(accented("rum", "\013\013I^", 0x12, 'I'), "ÍÎ");
    EXPECT_EQ(accented("rus", "\013\013elka", 0x18, 'e'), "ёлка");
    EXPECT_EQ(accented("ger", "\013\013E5", 0x0F, 0x56), "€5");
    EXPECT_EQ(accented("wel", "\013\013wy", 0x12, 'w'), "wy"); // libzvbi lacks this accent.
}

TEST_F(Languages, HebrewIsInReadingOrder)
{
    EXPECT_EQ(read("heb", "zyxwvutsrqponmlkjihgfedcba`"), "אבגדהוזחטיךכלםמןנסעףפץצקרשת");
    EXPECT_EQ(read("heb", ".12:30 dryd"), "השעה 12:30.");
    EXPECT_EQ(read("heb", "?(50%) ok"), "כן (50%)?");
    EXPECT_EQ(read("heb", "3 2 BBC ONE ly"), "של BBC ONE 2 3");
    EXPECT_EQ(read("heb", "1 2 OK!"), "1 2 OK!");
}

TEST_F(Languages, ArabicHasItsLetters)
{
    EXPECT_EQ(read("ara", "jhgfedcbaZYXWVUTSRQPONMLKJHG"), "ابتثجحخدذرزسشصضطظعغفقكلمنهوي");
    EXPECT_EQ(read("ara", "?25 {~S"), "سلام 25؟");
    EXPECT_EQ(read("ara", "&SzT"), "شمس");
}

TEST_F(Languages, UserOverrulesTheBroadcastForTheNamedService)
{
    script.teletext(5, {names_set(29, russian)});
    script.subtitle(10, 0x888, "a{", 4);
    script.subtitle(11, 0x889, "a{", 4);
    script.pop_on(30, 60, "HI");
    const Decoded decoded = decode(script, {.service = 888, .language = "PL"});
    EXPECT_EQ(decoded.texts(), (Texts{"HI", "aż", "аш"}));
    EXPECT_EQ(decoded.languages.at("888"), "pol");
    EXPECT_EQ(decode(script, {.language = "deu"}).languages.at("cc1"), "ger");
}

TEST_F(Languages, PacketOutranksCountryOutranksDefault)
{
    EXPECT_EQ(after({}, 0), "guess a¼");
    EXPECT_EQ(after({}, 1), "ger aä");
    EXPECT_EQ(after({format_1(0x4801)}, 0), "pol aż");
    EXPECT_EQ(after({format_1(0x4801)}, 1), "ger aä");
    EXPECT_EQ(after({format_1(0x447F)}, 0), "eng a¼");
    EXPECT_EQ(after({format_1(0x3101)}, 0), " a¼"); // Dutch has no set of its own.
    EXPECT_EQ(after({format_2(0x43)}, 6), "tur aş");
    EXPECT_EQ(after({format_2(0x28)}, 4), "bul аш");
    EXPECT_EQ(after({format_2(0x2F)}, 4), "fre aâ");
    EXPECT_EQ(after({vps_line(1, 1, 1, 1, 0x7C5)}, 5), "ukr аш");
    EXPECT_EQ(after({vps_line(1, 1, 1, 1, 0x791)}, 4), "guess aâ");
    EXPECT_EQ(after({format_1(0x4801), names_set(29, 0)}, 0), "eng a¼");
    EXPECT_EQ(after({names_set(29, russian, 4)}, 4), " аш");
    EXPECT_EQ(after({names_set(29, 0x08), names_set(29, russian, 4)}, 0), "pol aż");
}

TEST_F(Languages, LateAnnouncementAppliesToEarlierCues)
{
    script.frames = 2000;
    script.subtitle(10, 0x888, "da", 4);
    script.subtitle(50, 0x888, "");
    Script later = script;
    script.teletext(500, {names_set(29, russian)});
    later.teletext(1900, {teletext_header(0x888, fresh_subtitle, 4), names_set(28, russian)});
    EXPECT_EQ(decode(script).cues, (Cues{{888, 10, 50, "да"}}));
    EXPECT_EQ(decode(later, {DETILE_VBI_NOT_LIVE}).texts(), Texts{"да"});
    EXPECT_EQ(decode(later).texts(), Texts{"da"}); // Someone who is watching cannot wait so long.
}

TEST_F(Languages, AnnouncementSurvivesDamageAndACut)
{
    Script second = script;
    script.teletext(5, {names_set(29, russian)});
    Bytes broken = names_set(29, 0);
    broken[30] ^= 0x14;
    Bytes miscorrected = names_set(29, 0);
    miscorrected[4] ^= 0x01;
    second.teletext(5, {broken});
    second.subtitle(10, 0x888, "da", 4);
    second.teletext(20, {names_set(29, russian), miscorrected});
    second.subtitle(30, 0x888, "net", 4);
    EXPECT_EQ(decode(script.bytes() + second.bytes(), pal).texts(), (Texts{"да", "нет"}));
}

TEST_F(Languages, AnnouncementDoesNotCrossToAnotherCountry)
{
    Script second = script;
    script.subtitle(10, 0x888, "da", 4);
    second.subtitle(70, 0x888, "oui", 4);
    for (const int frame : {5, 30, 55}) {
        script.teletext(frame, {names_set(29, russian), format_2(0x57)});
        second.teletext(frame, {format_2(0x2F)});
    }
    EXPECT_EQ(decode(script.bytes() + second.bytes(), pal).texts(), (Texts{"да", "oui"}));
}

TEST(Api, LanguageCodes)
{
    const char *code = nullptr;
    for (const auto &[name, expected] :
         {std::pair{"cs", "cze"}, {"CES", "cze"}, {"cze", "cze"}, {"auto", ""}}) {
        ASSERT_EQ(detile_vbi_parse_language(name, &code, nullptr), DETILE_OK);
        EXPECT_STREQ(code, expected);
    }
    LogRecorder log;
    EXPECT_EQ(detile_vbi_parse_language("xx", &code, log.get()), DETILE_ERROR_ARGUMENT);
    EXPECT_NE(log.errors.find("pol, por, rum"), std::string::npos);
}

TEST(Api, DecoderIsSetUpBeforeItIsFed)
{
    DetileVbiDecoder *decoder = nullptr;
    ASSERT_EQ(detile_vbi_decoder_create(0, DETILE_VBI_MARKUP_PLAIN, nullptr, &decoder), DETILE_OK);
    EXPECT_EQ(detile_vbi_decoder_set_flags(decoder, 1U << 20), DETILE_ERROR_ARGUMENT);
    const Bytes bytes = Script{}.bytes();
    EXPECT_EQ(detile_vbi_decoder_feed(decoder, bytes.data(), bytes.size()), DETILE_OK);
    EXPECT_EQ(detile_vbi_decoder_set_language(decoder, "pol"), DETILE_ERROR_ARGUMENT);
    detile_vbi_decoder_destroy(decoder);
}

} // namespace
} // namespace detile::test
