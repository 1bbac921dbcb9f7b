// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/teletext/letters.hpp"

#include <algorithm>

namespace detile::vbi {
namespace {

using Letters = std::u32string_view;

constexpr char32_t lam_alef = U'\uFEFB';
/// The bowl that ends a seen or a sad, whose first cell is the letter already.
constexpr char32_t tail = U'\uFE73';

/// libzvbi's U+E620 to U+E67F: G0 from 40, then G2 from 20. Teletext has a glyph for each position
/// in a word, and Unicode one letter for them all.
constexpr char32_t first_arabic_glyph = 0xE620;
constexpr Letters arabic_letters =
    U"\u0629\u0621\u0628\u0628\u062A\u062A\u0627\u0627\u0628\u0629\u062A\u062B\u062C\u062D\u062E"
    U"\u062F"
    U"\u0630\u0631\u0632\u0633\u0634\u0635\u0636\u0637\u0638\u0639\u063A\u062B\u062C\u062D\u062E#"
    U"\u0640\u0641\u0642\u0643\u0644\u0645\u0646\u0647\u0648\u0649\u064A\u062B\u062C\u062D\u062E"
    U"\u064A"
    U"\u0649\u0639\u063A\u0641\u0641\u0642\u0642\u0643\u0644\u0644\u0645\u0645\u0646\u0646\uFEFB "
    U" \u0639\u0622\u0623\u0624\u0625\u0626\u0626\u0686\u0686\u0686\u067E\u067E\u067E\u0698\u06AF"
    U"\u0660\u0661\u0662\u0663\u0664\u0665\u0666\u0667\u0668\u0669\u063A\u063A\uFEFB\u0647\u0647"
    U"\u0647";
static_assert(arabic_letters.size() == 0x60);

struct Mend {
    char32_t glyph;
    char32_t letter;
    uint8_t byte = 0; ///< For a glyph that is right where an enhancement has put it.
};

constexpr Mend mends[] = {
    {U'Ƶ', U'Ż'},       {U'ȩ', U'ę'},       {U'Ǎ', U'Ă'},           {U'ǎ', U'ă'},
    {U'Í', U'Î', 0x5E}, {U'Ð', U'Đ', 0x5D}, {U'ð', U'đ', 0x7D},     {U'Ѝ', U'Й'},
    {U'ѝ', U'й'},       {U'ï', U'ї', 0x26}, {U'\u2126', U'\u03A9'}, {U'\u0251', U'\u03B1'},
    {U'\uE800', U'₺'},  {U'\uE606', tail},  {U'\uE607', U'\u064A'}, {U'\uE75F', U'\u0639'},
    {U'\u20A0', U'€'},
};

bool within(char32_t character, char32_t first, char32_t last)
{
    return character >= first && character <= last;
}

bool is_greek(char32_t character)
{
    return within(character, 0x386, 0x3CE);
}

bool is_cyrillic(char32_t character)
{
    return within(character, 0x400, 0x45F);
}

bool is_digit(char32_t character)
{
    return within(character, U'0', U'9') || within(character, 0x660, 0x669);
}

bool is_latin(char32_t character)
{
    return within(character | 0x20, U'a', U'z') ||
           (within(character, 0xC0, 0x17F) && character != U'×' && character != U'÷');
}

bool is_right_to_left(char32_t character)
{
    return within(character, 0x5D0, 0x6FF) && !is_digit(character);
}

bool is_among(char32_t character, Letters set)
{
    return set.find(character) != Letters::npos;
}

char32_t translate(char32_t character, Letters from, Letters to)
{
    const size_t index = from.find(character);
    return index == Letters::npos ? character : to[index];
}

/// The end of the number, or of the Latin words, that start at `begin`.
size_t end_of_run(std::span<const Cell> cells, size_t begin)
{
    const auto at = [&cells](size_t i) { return i < cells.size() ? cells[i].character : U'\0'; };
    const auto is_strong = [](char32_t c) { return is_digit(c) || is_latin(c); };
    constexpr Letters units = U"%$£₪#°";
    size_t end = begin + (is_among(at(begin), units) && is_digit(at(begin + 1)) ? 1 : 0);
    bool has_latin = false;
    while (is_strong(at(end))) {
        has_latin = has_latin || is_latin(at(end));
        size_t next = ++end;
        if (has_latin)
            while (is_among(at(next), U" .,:/-'&@+"))
                next++;
        else if (is_among(at(next), U".,:/-+") && is_digit(at(next + 1)))
            next++;
        if (is_strong(at(next)))
            end = next;
    }
    return end > begin && is_digit(at(end - 1)) && is_among(at(end), units) ? end + 1 : end;
}

} // namespace

char32_t true_letter(char32_t glyph, uint8_t byte, CharacterSet set)
{
    if (glyph - first_arabic_glyph < arabic_letters.size())
        return arabic_letters[glyph - first_arabic_glyph];
    for (const Mend &mend : mends)
        if (mend.glyph == glyph && (mend.byte == 0 || mend.byte == byte))
            return mend.letter;
    // G2 has one capital for Icelandic and Croatian.
    if (glyph == U'Ð' && set == CharacterSet::serbian_latin)
        return U'Đ';
    // For a letter with an accent that libzvbi does not know, the row has the plain one.
    if (glyph == 0)
        return is_latin(byte) ? byte : 0;
    const bool is_control = glyph < 0x20 || within(glyph, 0x7F, 0xA0);
    return is_control || glyph >= 0xE000 ? 0 : glyph; // Mosaics have private codes.
}

void mend_words(std::vector<Cell> &row)
{
    for (size_t i = 0; i < row.size(); i++) {
        const char32_t before = i > 0 ? row[i - 1].character : U' ';
        const char32_t after = i + 1 < row.size() ? row[i + 1].character : U' ';
        char32_t &letter = row[i].character;
        // libzvbi puts every accent on a Latin letter.
        if (is_cyrillic(before) || is_cyrillic(after))
            letter = translate(letter, U"ËëÏï", U"ЁёЇї");
        if (is_greek(before) || is_greek(after))
            letter = translate(letter, U"ÁÉÍÓ", U"ΆΈΊΌ");
        // The Greek set has no accented capitals, but a mark to stand before them.
        constexpr Letters capitals = U"ΑΕΗΙΟΥΩ";
        if (letter == U'\u0374' && !is_greek(before) && is_among(after, capitals)) {
            row[i + 1].character = translate(after, capitals, U"ΆΈΉΊΌΎΏ");
            letter = tail;
        }
        if (letter == lam_alef) { // The row still runs from left to right.
            letter = U'\u0627';
            row.insert(row.begin() + static_cast<ptrdiff_t>(i) + 1, {U'\u0644', row[i].style});
        }
    }
    std::erase_if(row, [](const Cell &cell) { return cell.character == tail; });
}

void put_in_reading_order(std::vector<Cell> &row)
{
    if (std::none_of(row.begin(), row.end(),
                     [](const Cell &cell) { return is_right_to_left(cell.character); }))
        return;
    const auto is_shown = [](const Cell &cell) { return !cell.blank(); };
    const std::span cells(std::find_if(row.begin(), row.end(), is_shown),
                          std::find_if(row.rbegin(), row.rend(), is_shown).base());
    for (size_t i = 0; i < cells.size();) {
        const std::span run = cells.subspan(i, end_of_run(cells, i) - i);
        std::reverse(run.begin(), run.end());
        if (run.empty())
            cells[i].character = translate(cells[i].character, U"()<>", U")(><");
        i += std::max<size_t>(run.size(), 1);
    }
    std::reverse(cells.begin(), cells.end());
}

} // namespace detile::vbi
