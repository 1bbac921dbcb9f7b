// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/teletext/assembler.hpp"

#include <algorithm>
#include <utility>

namespace detile::vbi {
namespace {

constexpr int enhancement_packet = 26;
constexpr int page_extension_packet = 28;
constexpr int magazine_extension_packet = 29;
constexpr int service_data_packet = 30;

constexpr size_t address_size = 2;
/// A header's address, page number, subcode and flags are Hamming codes, and text follows.
constexpr size_t header_codes_size = 10;

/// Noise has about 20 bad bytes in a row, and its good ones are no better.
constexpr int most_parity_errors = 10;
/// Noise comes this near once in 100,000 lines, which matters where it fills every line.
constexpr int few_parity_errors = 5;
/// Noise has about eight.
constexpr int most_bad_triplets = 3;

struct Header {
    std::optional<Service> page; ///< Nothing for the hexadecimal numbers, which no viewer can dial.
    bool erase;
    bool newsflash;
    bool subtitle;
    bool hidden;
    bool serial;
    int national_option;
};

std::optional<Header> parse_header(int magazine, Bytes row)
{
    // Bytes 2 and 4 hold only the subcode, which subtitles do not use.
    std::array<int, 8> n{};
    for (const size_t i : {0, 1, 3, 5, 6, 7}) {
        const std::optional<int> nibble = decode_hamming(row[i]);
        if (!nibble)
            return std::nullopt;
        n[i] = *nibble;
    }
    Header header{.erase = (n[3] & 8) != 0,
                  .newsflash = (n[5] & 4) != 0,
                  .subtitle = (n[5] & 8) != 0,
                  .hidden = (n[6] & 8) != 0,
                  .serial = (n[7] & 1) != 0,
                  .national_option = (n[7] & 2) << 1 | (n[7] & 4) >> 1 | (n[7] & 8) >> 3};
    if (n[0] <= 9 && n[1] <= 9)
        header.page = Service{(magazine == 0 ? 8 : magazine) * 100 + n[1] * 10 + n[0]};
    return header;
}

/// More than half of all bytes pass for a Hamming code, but only one in sixteen is exactly one.
bool is_noise_for_header(LineData line)
{
    constexpr int few_corrections = 3;
    return count_hamming_errors(line.first(header_codes_size)) > few_corrections &&
           count_parity_errors(line.subspan(header_codes_size)) > few_parity_errors;
}

/// Whether a line is teletext beyond doubt, and not noise.
bool is_clean_line(LineData line)
{
    if (!decode_hamming(line[0]) || !decode_hamming(line[1]))
        return false;
    return count_parity_errors(line.subspan(header_codes_size)) < few_parity_errors ||
           count_hamming_errors(line.first(header_codes_size)) <= 1;
}

} // namespace

bool TeletextAssembler::receive(Ticks time, const Payload &payload, bool follows_loss)
{
    using enum Health::Heard;
    if (follows_loss)
        note_loss(time);
    Health::Heard heard = nothing;
    for (const Line &line : payload.lines) {
        if (line.type != LineType::teletext)
            continue;
        const bool is_subtitle = receive_line(time, line.data);
        if (heard < (is_subtitle ? data : idle) && is_clean_line(line.data))
            heard = is_subtitle ? data : idle;
    }
    if (payload.damaged || (heard == nothing && health_.carried()))
        note_loss(time);
    health_.note_frame(time, heard);
    return heard != nothing;
}

bool TeletextAssembler::receive_line(Ticks time, LineData line)
{
    const std::optional<int> low = decode_hamming(line[0]);
    const std::optional<int> high = decode_hamming(line[1]);
    const int packet = low && high ? *low >> 3 | *high << 1 : -1;
    if (packet < 0 || (packet == 0 && is_noise_for_header(line))) {
        damage_.teletext_errors++;
        note_loss(time);
        return false;
    }
    if (count_hamming_errors(line.first(packet == 0 ? header_codes_size : address_size)) > 0)
        health_.note_fault(time);
    const int magazine = *low & 7;
    std::optional<Transmission> &transmission = magazines_[magazine];
    TeletextRow row;
    std::copy(line.begin() + address_size, line.end(), row.begin());

    if (packet == 0)
        receive_header(time, magazine, line);
    else if (packet == magazine_extension_packet)
        listener_.on_magazine_extension(magazine, row);
    else if (packet == service_data_packet && magazine == 0)
        listener_.on_service_data(row);
    else if (transmission && packet > TeletextPage::last_row)
        receive_extension(time, *transmission, packet, row);
    else if (transmission)
        receive_row(time, *transmission, packet, row);
    return transmission && packet < magazine_extension_packet;
}

void TeletextAssembler::receive_header(Ticks time, int magazine, LineData line)
{
    for (std::optional<Transmission> &other : magazines_)
        if (other && other->serial)
            end(other);
    end(magazines_[magazine]);

    const std::optional<Header> header = parse_header(magazine, line.subspan(address_size));
    if (!header)
        damage_.teletext_errors++;
    if (!header || !header->page)
        return;

    const Service service = *header->page;
    const bool wanted = header->subtitle || named_.contains(service);
    if (count_hamming_errors(line.first(header_codes_size)) == 0)
        listener_.on_exact_header(service);
    if (wanted)
        listener_.on_subtitle_header(service);
    if (!wanted || header->hidden) {
        listener_.on_withdrawal(service, time);
        return;
    }
    const TeletextPage page{header->national_option, header->subtitle || header->newsflash};
    magazines_[magazine] = Transmission{{service, time, page, header->erase}, header->serial};
}

/// Live subtitles may go on without a new header.
void TeletextAssembler::Transmission::touch(Ticks time)
{
    if (!std::exchange(pending, true))
        copy.time = time;
}

/// Whether the row has come already, with text that this one neither repeats nor adds to.
bool TeletextAssembler::Transmission::replaces(int number, const TeletextRow &row) const
{
    const auto earlier = copy.page.rows.find(number);
    return earlier != copy.page.rows.end() && !characters(earlier->second).empty() &&
           !agree(earlier->second, row) && !continuation(earlier->second, row, false) &&
           !continuation(earlier->second, row, true);
}

/// A subtitle has its text in a box. A row that is replaced so soon is a live correction, unless a
/// header may have been lost.
bool TeletextAssembler::Transmission::is_foreign(int number, const TeletextRow &row, Wear wear)
{
    const bool lacks_box = copy.page.boxed && box_codes(row) == 0;
    if ((lacks_box && !characters(row).empty()) ||
        ((overrun || wear != Wear::none) && replaces(number, row)))
        return overrun = true;
    return copy.page.boxed ? lacks_box && (overrun || lossy) : overrun;
}

void TeletextAssembler::receive_row(Ticks time, Transmission &transmission, int number,
                                    const TeletextRow &row)
{
    const int errors = count_parity_errors(row);
    const bool is_vouched_for = !transmission.lossy || box_codes(row) == 2;
    if (errors > (is_vouched_for ? most_parity_errors : few_parity_errors)) {
        damage_.teletext_errors++;
        health_.note_noise(time);
        transmission.lossy = true;
        return;
    }
    if (transmission.is_foreign(number, row, health_.wear(time)))
        return;
    if (transmission.replaces(number, row))
        pass_on(transmission);
    transmission.touch(time);
    transmission.bad_rows += errors > 0 ? 1 : 0;
    transmission.copy.page.rows[number] = row;
}

void TeletextAssembler::receive_extension(Ticks time, Transmission &transmission, int packet,
                                          const TeletextRow &row)
{
    TeletextPage &page = transmission.copy.page;
    const std::optional<int> designation = decode_hamming(row[0]);
    const bool is_late = !page.rows.empty();
    if (!designation || transmission.overrun || (is_late && transmission.lossy))
        return;
    if (packet == page_extension_packet)
        listener_.on_page_extension(transmission.copy.service, page.national_option, row);
    if (packet != enhancement_packet || count_bad_triplets(row) > most_bad_triplets)
        return;
    transmission.touch(time);
    (is_late ? transmission.late_enhancements : page.enhancements)[*designation] = row;
}

void TeletextAssembler::note_loss(Ticks time)
{
    health_.note_fault(time);
    for (std::optional<Transmission> &transmission : magazines_)
        if (transmission)
            transmission->lossy = true;
}

void TeletextAssembler::advance(Ticks time)
{
    for (std::optional<Transmission> &transmission : magazines_)
        if (transmission && time - transmission->copy.time >= longest_transmission)
            pass_on(*transmission);
}

void TeletextAssembler::reset()
{
    for (std::optional<Transmission> &transmission : magazines_)
        end(transmission);
}

void TeletextAssembler::end(std::optional<Transmission> &transmission)
{
    if (transmission)
        pass_on(*transmission);
    transmission.reset();
}

void TeletextAssembler::pass_on(Transmission &transmission)
{
    if (!std::exchange(transmission.pending, false))
        return;
    PageCopy &copy = transmission.copy;
    if (!transmission.overrun)
        copy.page.enhancements.merge(transmission.late_enhancements);
    transmission.late_enhancements.clear();

    // Some encoders mark the letters that an enhancement replaces by giving them even parity.
    const int bad_rows = std::exchange(transmission.bad_rows, 0);
    if (copy.page.enhancements.empty() && bad_rows > 0) {
        damage_.teletext_errors += bad_rows;
        health_.note_fault(copy.time);
    }

    listener_.on_copy(copy);
    copy.page.rows.clear();
    copy.page.enhancements.clear();
    copy.erases = false;
}

} // namespace detile::vbi
