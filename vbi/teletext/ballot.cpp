// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/teletext/ballot.hpp"

#include <algorithm>

namespace detile::vbi {
namespace {

/// Two copies that each have an error differ in two letters. More than this is another line.
constexpr int most_differing_letters = 3;

/// More copies would not change the vote.
constexpr size_t most_copies = 7;

bool is_digit(uint8_t byte)
{
    return (byte & 0x7F) >= '0' && (byte & 0x7F) <= '9';
}

/// Two wrong bits are the least that parity misses, and by far the likeliest. But a digit that
/// becomes another is more likely a score or a countdown.
bool could_be_error(uint8_t one, uint8_t other)
{
    return std::popcount<uint8_t>(one ^ other) == 2 && !(is_digit(one) && is_digit(other));
}

bool contradict(const TeletextRow &packet, const TeletextRow &other)
{
    for (int index = 0; index < triplets_in_row && packet != other; index++) {
        const std::optional<uint32_t> one = read_triplet(packet, index);
        if (one && read_triplet(other, index).value_or(*one) != *one)
            return true;
    }
    return false;
}

/// A tie goes to the row that stands first.
TeletextRow vote(const std::vector<TeletextRow> &rows)
{
    TeletextRow result = rows.front();
    for (size_t column = 0; column < result.size(); column++) {
        ptrdiff_t most = 0;
        for (const TeletextRow &row : rows) {
            const ptrdiff_t votes = std::count_if(rows.begin(), rows.end(), [&](const auto &other) {
                return other[column] == row[column];
            });
            if (has_odd_parity(row[column]) && votes > most) {
                most = votes;
                result[column] = row[column];
            }
        }
        // Three copies that each have one wrong bit still agree on every bit by a majority.
        if (most == 0 && rows.size() >= 3)
            result[column] =
                static_cast<uint8_t>((rows[0][column] & rows[1][column]) |
                                     ((rows[0][column] | rows[1][column]) & rows[2][column]));
    }
    return result;
}

} // namespace

Difference::Difference(const TeletextPage &before, const TeletextPage &after)
{
    int common = 0;
    for (const auto &[number, row] : after.rows) {
        const auto old = before.rows.find(number);
        if (old == before.rows.end())
            continue;
        common++;
        for (size_t column = 0; column < row.size(); column++)
            if (!agree({&row[column], 1}, {&old->second[column], 1})) {
                letters++;
                alike = alike && could_be_error(row[column], old->second[column]);
            }
    }
    alike = alike && common > 0 && letters <= most_differing_letters &&
            before.national_option == after.national_option;
    for (const auto &[code, packet] : after.enhancements)
        if (const auto old = before.enhancements.find(code); old != before.enhancements.end()) {
            common++;
            alike = alike && !contradict(packet, old->second);
        }
    lost = static_cast<int>(before.rows.size() + before.enhancements.size()) - common;
    added = static_cast<int>(after.rows.size() + after.enhancements.size()) - common;
}

void Ballot::add(Ticks time, const TeletextPage &page)
{
    if (copies_.empty())
        first_time_ = time;
    if (copies_.size() == most_copies) {
        // The oldest may be the only one with a row or an accent.
        copies_.pop_front();
        copies_.front() = result_;
        times_.pop_front();
    }
    copies_.push_back(page);
    times_.push_back(time);
    if (page != result_)
        count();
}

void Ballot::count()
{
    result_ = copies_.back();
    std::map<int, std::vector<TeletextRow>> rows;
    for (const TeletextPage &copy : copies_) {
        for (const auto &[number, row] : copy.rows)
            rows[number].push_back(row);
        for (const auto &[code, packet] : copy.enhancements) {
            TeletextRow &best = result_.enhancements.try_emplace(code, packet).first->second;
            for (int index = 0; index < triplets_in_row; index++)
                if (const auto value = read_triplet(packet, index))
                    write_triplet(best, index, *value);
        }
    }
    for (auto &[number, versions] : rows) {
        std::stable_sort(versions.begin(), versions.end(), [](const auto &a, const auto &b) {
            return count_parity_errors(a) < count_parity_errors(b);
        });
        result_.rows[number] = vote(versions);
    }
}

bool Ballot::is_on_beat(Ticks gap) const
{
    return gap * 2 * (std::ssize(times_) - 1) <= (last_time() - times_.front()) * 3;
}

} // namespace detile::vbi
