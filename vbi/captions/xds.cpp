// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/captions/xds.hpp"

#include "vbi/cues/text.hpp"

#include <numeric>

namespace detile::vbi {
namespace {

constexpr uint8_t end_code = 0x0F;
constexpr size_t longest_body = 32;

constexpr std::pair<uint8_t, uint8_t> programme_name{0x01, 0x03};
constexpr std::pair<uint8_t, uint8_t> content_advisory{0x01, 0x05};
constexpr std::pair<uint8_t, uint8_t> caption_services{0x01, 0x07};
constexpr std::pair<uint8_t, uint8_t> network_name{0x05, 0x01};
constexpr std::pair<uint8_t, uint8_t> station_call_letters{0x05, 0x02};
constexpr std::pair<uint8_t, uint8_t> time_of_day{0x07, 0x01};
constexpr std::pair<uint8_t, uint8_t> time_zone{0x07, 0x04};

std::string printable(std::string_view body)
{
    std::string text;
    for (const uint8_t code : body)
        if (code > ' ' || (code == ' ' && !text.empty()))
            append_utf8(text, basic_character(code));
    text.erase(text.find_last_not_of(' ') + 1);
    return text;
}

std::string us_tv_rating(uint8_t first, uint8_t second)
{
    constexpr const char *ages[] = {"", "TV-Y", "TV-Y7", "TV-G", "TV-PG", "TV-14", "TV-MA", ""};
    const std::string age = ages[second & 7];
    std::string reasons;
    if (first & 0x20)
        reasons += 'D';
    if (second & 0x08)
        reasons += 'L';
    if (second & 0x10)
        reasons += 'S';
    if (second & 0x20)
        reasons += age == "TV-Y7" ? "FV" : "V";
    return age.empty() || reasons.empty() ? age : age + ' ' + reasons;
}

std::string rating(uint8_t first, uint8_t second)
{
    constexpr const char *films[] = {"", "G", "PG", "PG-13", "R", "NC-17", "X", "Not Rated"};
    constexpr const char *english_canada[] = {"E", "C", "C8+", "G", "PG", "14+", "18+", ""};
    constexpr const char *french_canada[] = {"E",        "G",        "8 ans +", "13 ans +",
                                             "16 ans +", "18 ans +", "",        ""};
    if ((first & 0x08) == 0)
        return films[first & 7];
    if ((first & 0x10) == 0)
        return us_tv_rating(first, second);
    if (second & 0x08) // Reserved systems
        return "";
    return (first & 0x20 ? french_canada : english_canada)[second & 7];
}

} // namespace

bool XdsDecoder::receive(CaptionPair pair)
{
    if (pair.first == end_code)
        return end_packet(pair.second);

    if (pair.first != 0 && pair.first < end_code) {
        // An odd code starts a packet, and the even one above it continues one.
        const bool starts = pair.first % 2 == 1;
        const Key key{static_cast<uint8_t>(starts ? pair.first : pair.first - 1), pair.second};
        if (starts)
            unfinished_[key].clear();
        current_ = unfinished_.contains(key) ? std::optional(key) : std::nullopt;
    } else if (current_) {
        std::string &body = unfinished_[*current_];
        if (body.size() <= longest_body)
            body += {static_cast<char>(pair.first), static_cast<char>(pair.second)};
    }
    return false;
}

void XdsDecoder::interrupt()
{
    unfinished_.clear();
    current_.reset();
}

bool XdsDecoder::end_packet(uint8_t checksum)
{
    if (!current_)
        return false;
    const Key key = *current_;
    const std::string body = std::move(unfinished_.extract(key).mapped());
    current_.reset();

    const int sum = std::accumulate(body.begin(), body.end(), key.first + key.second + end_code);
    if ((sum + checksum) % 128 != 0 || body.size() > longest_body) {
        damage_.caption_errors++;
        return false;
    }
    const Xds before = known_;
    interpret(key, body);
    return known_ != before;
}

/// Minute, hour, day, month, weekday and year, in UTC. The hour has a bit for summer time.
void XdsDecoder::interpret_time(const std::string &body)
{
    using namespace std::chrono;
    const year_month_day date = year{1990 + (body[5] & 63)} / (body[3] & 15) / (body[2] & 31);
    const hours summer{has_summer_time_ && (body[1] & 0x20) != 0 ? 1 : 0};
    if (date.ok())
        context_.programme.hear_time(sys_days{date} + hours{body[1] & 31} - zone_ + summer);
}

void XdsDecoder::interpret(Key key, const std::string &body)
{
    if (key == programme_name) {
        known_.title = printable(body);
    } else if (key == network_name) {
        known_.network = printable(body);
        context_.programme.hear_station(known_.network);
    } else if (key == station_call_letters) {
        known_.call_letters = printable(body.substr(0, 4)); // A channel number may follow.
        context_.programme.hear_station(known_.network.empty() ? known_.call_letters
                                                               : known_.network);
    } else if (key == time_of_day && body.size() >= 6) {
        interpret_time(body);
    } else if (key == time_zone && !body.empty()) {
        zone_ = std::chrono::hours{body[0] & 31};
        has_summer_time_ = (body[0] & 0x20) != 0;
    } else if (key == content_advisory && body.size() >= 2) {
        known_.rating = rating(body[0], body[1]);
    } else if (key == caption_services) {
        // A byte for each service: 1, three bits of language, field, channel, text mode.
        constexpr std::string_view languages[] = {"", "eng", "spa", "fre", "ger", "ita", "", ""};
        for (const uint8_t code : body)
            if ((code & 0x41) == 0x40)
                context_.catalog.set_language(caption_service(code >> 1 & 3),
                                              languages[code >> 3 & 7]);
    }
}

} // namespace detile::vbi
