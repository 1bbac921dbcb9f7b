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

int Script::captions(int frame, const Words &words, int field)
{
    for (const int word : words)
        lines[frame++][field == 0 ? 15 : 33] = {4, odd(word >> 8), odd(word & 0xFF)};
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

Decoded decode(const Bytes &recording, int64_t period, DetileVbiMarkup markup, size_t piece)
{
    DetileVbiDecoder *decoder = nullptr;
    check(detile_vbi_decoder_create(~0U, markup, nullptr, &decoder));
    const std::unique_ptr<DetileVbiDecoder, void (*)(DetileVbiDecoder *)> owner(
        decoder, detile_vbi_decoder_destroy);
    for (size_t at = 0; at < recording.size(); at += piece)
        check(detile_vbi_decoder_feed(decoder, &recording[at],
                                      std::min(piece, recording.size() - at)));
    check(detile_vbi_decoder_finish(decoder));

    Decoded out;
    while (const DetileVbiEvent *event = detile_vbi_decoder_next(decoder))
        note(out, *event, period);
    const DetileVbiSummary *summary = nullptr;
    check(detile_vbi_decoder_summary(decoder, &summary));
    for (size_t i = 0; i < summary->service_count; i++)
        out.languages[summary->services[i]->name] = summary->services[i]->language;
    out.counts = *summary;
    out.damage = summary->damage;
    out.counts.damage = nullptr;
    out.counts.services = nullptr;
    return out;
}

Decoded decode(const Script &script, DetileVbiMarkup markup)
{
    return decode(script.bytes(), script.period, markup);
}

} // namespace detile::test
