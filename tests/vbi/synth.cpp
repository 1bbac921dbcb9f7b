// SPDX-License-Identifier: BSD-2-Clause
#include "tests/vbi/synth.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <ostream>
#include <stdexcept>

namespace detile::test {
namespace {

uint8_t low(int64_t value)
{
    return static_cast<uint8_t>(value);
}

void check(DetileStatus status)
{
    if (status != DETILE_OK)
        throw std::runtime_error(detile_status_string(status));
}

void note(Decoded &out, const DetileVbiEvent &event, int64_t period)
{
    const auto frame = [period](int64_t time) {
        return static_cast<int>(
            std::lround(static_cast<double>(time) / static_cast<double>(period)));
    };
    const int at = frame(event.time);
    if (event.type == DETILE_VBI_EVENT_CUE)
        out.cues.push_back({event.service, at, frame(event.time + event.duration), event.text});
    if (event.type == DETILE_VBI_EVENT_CAPTION)
        out.caption_words[event.service].push_back((event.data[0] << 8 | event.data[1]) & 0x7F7F);
    if (const DetileVbiWss *wss = event.wss)
        out.signals.push_back(concat(at, " wss ", wss->aspect, ' ', wss->format));
    if (const DetileVbiXds *xds = event.xds)
        out.signals.push_back(concat(at, " xds ", xds->title, '|', xds->network, '|',
                                     xds->call_letters, '|', xds->rating));
    if (const DetileVbiVps *vps = event.vps)
        out.signals.push_back(concat(
            at, " vps ", vps->cni, ' ',
            vps->control ? vps->control
                         : concat(vps->day, '.', vps->month, ". ", vps->hour, ':', vps->minute)));
}

} // namespace

Bytes operator+(Bytes a, const Bytes &b)
{
    std::copy(b.begin(), b.end(), std::back_inserter(a));
    return a;
}

Words operator+(Words a, const Words &b)
{
    std::copy(b.begin(), b.end(), std::back_inserter(a));
    return a;
}

Bytes bytes_of(std::string_view text)
{
    return {text.begin(), text.end()};
}

Bytes pack_header()
{
    return {0, 0, 1, 0xBA, 0x44, 0, 0x0C, 0x66, 0x24, 1, 1, 0xD1, 0xD3, 0xFA, 0xFF, 0xFF};
}

Bytes pes(uint8_t stream_id, std::optional<int64_t> pts, const Bytes &payload)
{
    Bytes body{0x84, 0, 0};
    if (pts)
        body = {0x84,
                0x80,
                7,
                low(0x21 | (*pts >> 29 & 0x0E)),
                low(*pts >> 22),
                low(*pts >> 14 | 1),
                low(*pts >> 7),
                low(*pts * 2 | 1),
                0xFF,
                0xFF};
    body = body + payload;
    return Bytes{0, 0, 1, stream_id, low(std::ssize(body) >> 8), low(std::ssize(body))} + body;
}

Bytes itv0(const Lines &lines, bool big_endian)
{
    Bytes out = bytes_of("itv0") + Bytes(8);
    for (const auto &[bit, line] : lines) {
        out[4 + (bit / 8 ^ (big_endian ? 3 : 0))] |= low(1 << bit % 8);
        out = out + line + Bytes(43 - line.size(), 0xE3);
    }
    return out + Bytes(-out.size() % 4, 0xE3);
}

/// From the parity equations of EN 300 706, section 8.2.
uint8_t hamming(int value)
{
    const int d1 = value & 1;
    const int d2 = value >> 1 & 1;
    const int d3 = value >> 2 & 1;
    const int d4 = value >> 3 & 1;
    const int bits = (1 ^ d1 ^ d3 ^ d4) | d1 << 1 | (1 ^ d1 ^ d2 ^ d4) << 2 | d2 << 3 |
                     (1 ^ d1 ^ d2 ^ d3) << 4 | d3 << 5 | d4 << 7;
    return low(__builtin_parity(bits) ? bits : bits | 0x40);
}

uint8_t odd(int value)
{
    return low(__builtin_parity(value & 0x7F) ? value & 0x7F : value | 0x80);
}

Words say(std::string_view text)
{
    Words words;
    for (size_t i = 0; i < text.size(); i += 2)
        words.push_back(text[i] << 8 | (i + 1 < text.size() ? text[i + 1] : 0));
    return words;
}

Words twice(int word)
{
    return {word, word};
}

Words load(const Words &text, int channel_bit)
{
    return twice(0x1420 | channel_bit) + twice(0x142E | channel_bit) + twice(0x1470 | channel_bit) +
           text;
}

Bytes teletext_header(int page, int flags, int national_option)
{
    const int c11_to_c14 = (flags & serial_mode ? 1 : 0) | (national_option & 4 ? 2 : 0) |
                           (national_option & 2 ? 4 : 0) | (national_option & 1 ? 8 : 0);
    Bytes line = teletext_row(page >> 8, 0, "");
    size_t index = 3;
    for (const int nibble : {page & 15, page >> 4 & 15, 0, flags & erase_page ? 8 : 0, 0,
                             flags & subtitle_page ? 8 : 0, 0, c11_to_c14})
        line[index++] = hamming(nibble);
    return line;
}

Bytes teletext_row(int magazine, int row, std::string_view text)
{
    Bytes line{1, hamming((magazine & 7) | (row & 1) << 3), hamming(row >> 1)};
    for (size_t i = 0; i < 40; i++)
        line.push_back(odd(i < text.size() ? text[i] : ' '));
    return line;
}

/// Bytes 3 to 15 of the line, as EN 300 231 lays them out.
Bytes vps_line(int day, int month, int hour, int minute, int network)
{
    const int label = day << 15 | month << 11 | hour << 6 | minute;
    Bytes line(14);
    line[0] = 7;
    line[9] = static_cast<uint8_t>((network & 0xC0) | label >> 14);
    line[10] = static_cast<uint8_t>(label >> 6);
    line[11] = static_cast<uint8_t>(label << 2 | network >> 10);
    line[12] = static_cast<uint8_t>((network >> 2 & 0xC0) | (network & 0x3F));
    return line;
}

Bytes teletext_extension(int packet, const std::vector<unsigned> &triplets, int code)
{
    Bytes line = teletext_row(8, packet, "");
    line[3] = hamming(code);
    for (size_t i = 0; i < 13; i++) {
        const unsigned d = triplets[std::min(i, triplets.size() - 1)];
        unsigned word = (d & 1) << 2 | (d >> 1 & 7) << 4 | (d >> 4 & 0x7F) << 8 | (d >> 11) << 16;
        unsigned syndrome = 0x1F;
        for (unsigned bit = 0; bit < 23; bit++)
            syndrome ^= word >> bit & 1 ? bit + 1 : 0;
        for (unsigned bit = 0; bit < 5; bit++)
            word |= (syndrome >> bit & 1) << ((1U << bit) - 1);
        word |= __builtin_parity(word) ? 0 : 1U << 23;
        for (size_t byte = 0; byte < 3; byte++)
            line[4 + 3 * i + byte] = static_cast<uint8_t>(word >> 8 * byte);
    }
    return line;
}

Words xds(int start, int type, std::string_view body)
{
    int sum = start + type + 0x0F;
    for (const char c : body)
        sum += c;
    return Words{start << 8 | type} + say(body) + Words{0x0F00 | (-sum & 0x7F)};
}

void Script::pad(int field)
{
    for (int frame = 0; frame < frames; frame++)
        lines[frame].try_emplace(caption_bit(field), Bytes{4, 0x80, 0x80});
}

void Script::drop(int from, int to, int field)
{
    for (int frame = from; frame < to; frame++)
        lines[frame].erase(caption_bit(field));
}

void Script::swap_fields(int from, int to)
{
    for (int frame = from; frame < to; frame++) {
        Lines swapped;
        for (const auto &[bit, line] : lines[frame])
            swapped[(bit + 18) % 36] = line;
        lines[frame] = swapped;
    }
}

int Script::captions(int frame, const Words &words, int field)
{
    for (const int word : words)
        lines[frame++][caption_bit(field)] = {4, odd(word >> 8), odd(word & 0xFF)};
    return frame;
}

void Script::pop_on(int from, int to, std::string_view text, int field, int channel_bit)
{
    const Words loading = load(say(text), channel_bit);
    const int command = 0x1400 | channel_bit | field << 8;
    captions(from - static_cast<int>(loading.size()), loading + twice(command | 0x2F), field);
    captions(to, twice(command | 0x2C), field);
}

void Script::teletext(int frame, const std::vector<Bytes> &rows)
{
    int bit = 18;
    for (const Bytes &row : rows) {
        while (lines[frame].contains(bit))
            bit++;
        lines[frame][bit] = row;
    }
}

void Script::subtitle(int frame, int page, std::string_view text, int national_option)
{
    teletext(frame, {teletext_header(page, erase_page | subtitle_page, national_option)});
    if (!text.empty())
        teletext(frame, {teletext_row(page >> 8, 22, concat("\x0B\x0B", text, "\x0A\x0A"))});
    teletext(frame, {teletext_header(page | 0xFF, erase_page)});
}

Bytes Script::frame_bytes(int frame) const
{
    const int64_t time = start + frame * period;
    Bytes out = pack_header() + pes(0xE0, time, Bytes(picture_size, 0x55));
    std::optional<int64_t> stamp = time & 0xFFFFFFFF;
    if (restamp)
        stamp = restamp(frame, *stamp);
    if (stamp) {
        const auto found = lines.find(frame);
        out = out + pack_header() +
              pes(0xBD, stamp, itv0(found == lines.end() ? Lines{} : found->second, big_endian));
    }
    return frame % 4 == 0 ? out + pack_header() + pes(0xC0, time, Bytes(20, 0x55)) : out;
}

Bytes Script::bytes() const
{
    Bytes out;
    for (int frame = 0; frame < frames; frame++)
        out = std::move(out) + frame_bytes(frame);
    return out;
}

std::ostream &operator<<(std::ostream &out, const SeenCue &cue)
{
    return out << cue.service << ':' << cue.from << '-' << cue.to << " \"" << cue.text << '"';
}

Decoded decode(const Bytes &recording, int64_t period, DetileVbiMarkup markup, size_t piece,
               const Choices &choices)
{
    DetileVbiDecoder *decoder = nullptr;
    check(detile_vbi_decoder_create(DETILE_VBI_EVENT_CLOCK - 1, markup, nullptr, &decoder));
    const std::unique_ptr<DetileVbiDecoder, void (*)(DetileVbiDecoder *)> owner(
        decoder, detile_vbi_decoder_destroy);
    check(detile_vbi_decoder_set_flags(decoder, choices.flags));
    check(detile_vbi_decoder_set_service(decoder, choices.service));
    check(detile_vbi_decoder_set_language(decoder, choices.language));
    for (size_t at = 0; at < recording.size(); at += piece)
        check(detile_vbi_decoder_feed(decoder, &recording[at],
                                      std::min(piece, recording.size() - at)));
    check(detile_vbi_decoder_finish(decoder));

    Decoded out;
    while (const DetileVbiEvent *event = detile_vbi_decoder_next(decoder))
        note(out, *event, period);
    const DetileVbiSummary *summary = nullptr;
    check(detile_vbi_decoder_summary(decoder, &summary));
    for (size_t i = 0; i < summary->service_count; i++) {
        const DetileVbiServiceInfo &info = *summary->services[i];
        out.languages[info.name] = info.language;
        out.has_guess = out.has_guess || info.set_is_guess;
        out.preferred = info.preference == 1 ? info.service : out.preferred;
    }
    out.counts = *summary;
    out.damage = summary->damage;
    out.counts.damage = nullptr;
    out.counts.services = nullptr;
    out.counts.programme = nullptr;
    out.counts.losses = nullptr;
    out.counts.lost = nullptr;
    return out;
}

Decoded decode(const Script &script, DetileVbiMarkup markup)
{
    return decode(script.bytes(), script.period, markup);
}

Decoded decode(const Script &script, const Choices &choices, DetileVbiMarkup markup)
{
    return decode(script.bytes(), script.period, markup, 1000, choices);
}

Texts Decoded::texts(int service) const
{
    Texts found;
    for (const SeenCue &cue : cues)
        if (service == DETILE_VBI_SERVICE_AUTO || cue.service == service)
            found.push_back(cue.text);
    return found;
}

} // namespace detile::test
