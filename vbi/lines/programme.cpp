// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/lines/programme.hpp"

#include "base/text.hpp"
#include "vbi/lines/signals.hpp"

#include <algorithm>

namespace detile::vbi {
namespace {

using namespace std::chrono;

/// Each half of a byte is a decimal digit plus one. `first` and `count` are in such halves.
std::optional<int> read_digits(const TeletextRow &packet, size_t first, size_t count)
{
    int value = 0;
    for (size_t half = first; half < first + count; half++) {
        const int digit = (packet[half / 2] >> (half % 2 == 0 ? 4 : 0) & 15) - 1;
        if (digit < 0 || digit > 9)
            return std::nullopt;
        value = value * 10 + digit;
    }
    return value;
}

/// Format 1 has the time zone in half hours, the Modified Julian Date, and the time in UTC.
std::optional<sys_seconds> read_local_time(const TeletextRow &packet)
{
    constexpr sys_days first_julian_day = year{1858} / November / 17;
    const std::optional<int> day = read_digits(packet, 21, 5);
    const std::optional<int> time = read_digits(packet, 26, 4);
    if (decode_hamming(packet[0]).value_or(15) > 1 || !day || !time || *day < 45000)
        return std::nullopt;
    const minutes zone{(packet[9] >> 1 & 31) * (packet[9] & 0x40 ? -30 : 30)};
    return first_julian_day + days{*day} + hours{*time / 100} + minutes{*time % 100} + zone;
}

} // namespace

void Programme::Tally::add(const std::string &value)
{
    constexpr size_t most_values = 1024; // Bounds the memory.
    if (!value.empty() && (counts.size() < most_values || counts.contains(value)))
        counts[value]++;
}

const char *Programme::Tally::winner() const
{
    const auto most =
        std::ranges::max_element(counts, {}, [](const auto &entry) { return entry.second; });
    return most == counts.end() ? "" : most->first.c_str();
}

void Programme::count_frame(std::optional<unsigned> wss, const std::string &title)
{
    frames_++;
    if (wss)
        frames_by_format_[*wss & 7]++;
    titles_.add(title);
}

void Programme::hear_time(sys_seconds local)
{
    const year_month_day date{floor<days>(local)};
    const auto two_digits = [](unsigned value) { return concat(value / 10, value % 10); };
    dates_.add(concat(int{date.year()}, '-', two_digits(unsigned{date.month()}), '-',
                      two_digits(unsigned{date.day()})));
}

void Programme::hear_service_data(const TeletextRow &packet)
{
    if (const std::optional<sys_seconds> local = read_local_time(packet))
        hear_time(*local);

    const Bytes status = Bytes(packet).last(20);
    if (count_parity_errors(status) > 0)
        return;
    std::string name;
    for (const uint8_t byte : status) {
        const int code = byte & 0x7F;
        if (code > ' ' && code < 0x7F)
            name += static_cast<char>(code);
        else if (!name.empty() && name.back() != ' ')
            name += ' ';
    }
    hear_station(name.substr(0, name.find_last_not_of(' ') + 1));
}

const DetileVbiProgramme &Programme::view()
{
    view_ = {.title = titles_.winner(), .station = stations_.winner(), .date = dates_.winner()};
    shape_views_.clear();
    for (unsigned format = 0; format < shapes_.size(); format++) {
        if (frames_by_format_[format] == 0)
            continue;
        const DetileVbiWss wss = describe_wss(format);
        const double share =
            static_cast<double>(frames_by_format_[format]) / static_cast<double>(frames_);
        shape_views_.push_back(&(shapes_[format] = {wss.aspect, wss.format, share}));
        (wss.anamorphic ? view_.wide_share : view_.narrow_share) += share;
    }
    if (view_.wide_share > 0.5 || view_.narrow_share > 0.5) {
        view_.aspect_width = view_.wide_share > 0.5 ? 16 : 4;
        view_.aspect_height = view_.wide_share > 0.5 ? 9 : 3;
    }
    view_.shapes = shape_views_.data();
    view_.shape_count = shape_views_.size();
    page_view_.assign(pages_.begin(), pages_.end());
    view_.pages = page_view_.data();
    view_.page_count = page_view_.size();
    return view_;
}

} // namespace detile::vbi
