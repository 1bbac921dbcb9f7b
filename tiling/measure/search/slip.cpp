// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/slip.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/cost.hpp"
#include "tiling/measure/search/lead.hpp"
#include "tiling/measure/search/starts.hpp"

namespace detile::measure::search {

std::vector<int64_t> possible_losses(const Window &window, const DetileLayout &layout,
                                     int64_t alarm)
{
    constexpr size_t most_starts = 4;
    const int64_t step = layout.frame_bytes;
    const Starts starts(window, layout, Part::luma);
    const int64_t luma = rough_luma_bytes(layout);
    const int64_t end = std::min(alarm + 2 * step, window.end() - luma / 2) + starts.band();
    std::vector<Start> found =
        starts.search(Range{end - step - starts.band(), end}.within(window.range()), luma / 2);
    std::ranges::stable_sort(found, std::greater(), &Start::rise);
    found.resize(std::min(found.size(), most_starts));

    std::vector<int64_t> losses;
    const auto add = [&](int64_t origin) {
        const int64_t lost = modulo(alarm - origin, step);
        // A driver drops whole buffers, and a start that was found may be out by a little.
        for (const int64_t one : {round_down(lost + 32, 64), lost}) {
            if (one % step != 0 && std::abs(one - lost) <= 8 &&
                std::ranges::count(losses, one) == 0)
                losses.push_back(one);
        }
    };
    Effort effort;
    for (const Start &start : found) {
        for (const int64_t at : starts.pinned(start.at)) {
            add(at_whole_sample(window, layout, Part::luma, at, effort));
            if (Format{&tiling_of(layout)}.has_chroma_plane())
                add(at - layout.chroma_offset);
        }
    }
    return losses;
}

std::optional<Slip> date_loss(const Window &window, const DetileLayout &layout, int64_t alarm,
                              int64_t lost, bool had_lost_its_end)
{
    // What chance makes of the sums.
    constexpr int undecided = 400;
    const int64_t step = layout.frame_bytes;
    const int64_t first = std::max(alarm - step, window.start());
    const int64_t ahead =
        window.end() >= alarm + 2 * step + step / 2 || first < alarm ? 2 * step : step;
    int64_t sum = 0;
    int64_t at_alarm = 0;
    std::pair<int64_t, int64_t> highest{0, -first};
    for (int64_t at = first; at < alarm + 2 * step; at += segment_bytes) {
        const int64_t lag = window.end() - at - segment_bytes >= ahead ? ahead : step;
        const uint8_t *here = window.find(at, at + lag + segment_bytes);
        if (!here)
            break;
        at_alarm = at <= alarm ? sum : at_alarm;
        sum += cost_of(here, here + lag) - cost_of(here, here + lag - lost);
        highest = std::max(highest, {sum, -at - segment_bytes});
    }
    const int64_t place = -highest.second;
    if (place > alarm + step + step / 64)
        return std::nullopt;
    // A pan can make the wrong place the more alike for a while.
    const int64_t margin = undecided + (had_lost_its_end ? (highest.first - sum) / 2 : 0);
    const bool is_before = highest.first - at_alarm > margin ? place < alarm : had_lost_its_end;
    const int64_t start = is_before ? alarm - step : alarm;
    return Slip{is_before ? -1 : 0,
                start >= first && place - start > step - lost + segment_bytes ? 2 : 1, lost};
}

} // namespace detile::measure::search
