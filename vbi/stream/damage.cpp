// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/stream/damage.hpp"

#include "base/text.hpp"

namespace detile::vbi {
namespace {

struct Counter {
    int64_t Damage::*count;
    const char *noun;
};

constexpr Counter counters[] = {
    {&Damage::damaged_packets, "damaged packet"},
    {&Damage::missing_packets, "missing packet"},
    {&Damage::repaired_stamps, "repaired time stamp"},
    {&Damage::clock_jumps, "clock jump"},
    {&Damage::caption_errors, "caption error"},
    {&Damage::teletext_errors, "teletext error"},
    {&Damage::dropouts, "dropout"},
    {&Damage::field_swaps, "caption field swap"},
    {&Damage::signal_errors, "invalid WSS or VPS line"},
    {&Damage::skipped_bytes, "skipped byte"},
};

} // namespace

void Damage::add_difference(const Damage &before, const Damage &after)
{
    for (const Counter &counter : counters)
        this->*counter.count += after.*counter.count - before.*counter.count;
}

std::string Damage::describe() const
{
    std::string text;
    for (const Counter &counter : counters) {
        const int64_t count = this->*counter.count;
        if (count > 0)
            text += concat(text.empty() ? "the VBI data has faults: " : ", ", count, ' ',
                           counter.noun, count == 1 ? "" : "s");
    }
    return text;
}

} // namespace detile::vbi
