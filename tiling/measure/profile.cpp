// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/profile.hpp"

#include "tiling/measure/sheet.hpp"

#include <cmath>

namespace detile::measure {
namespace {

using Row = std::vector<uint8_t>;

uint8_t step_between(uint8_t a, uint8_t b, uint8_t most)
{
    return std::min(static_cast<uint8_t>(std::max(a, b) - std::min(a, b)), most);
}

float mean_step(const uint8_t *a, const uint8_t *b, int count)
{
    // Sums of 16 bits take half the time.
    constexpr int most_summed = UINT16_MAX / Lines::largest_step;
    int sum = 0;
    for (int first = 0; first < count; first += most_summed) {
        uint16_t part = 0;
        for (int i = first, end = std::min(count, first + most_summed); i < end; i++)
            part = static_cast<uint16_t>(part + step_between(a[i], b[i], Lines::largest_step));
        sum += part;
    }
    return static_cast<float>(sum) / static_cast<float>(std::max(count, 1));
}

/// What steps of that mean cost, roughly, in bits.
float cost(float step)
{
    return std::log2(0.25F + step);
}

/// Sums for each column, over some of the rows.
struct ColumnSums {
    explicit ColumnSums(size_t width) : joins(width), details(width), bits(width) {}

    void add(const uint8_t *__restrict here, const uint8_t *__restrict last)
    {
        uint16_t *__restrict const join = joins.data();
        uint16_t *__restrict const detail = details.data();
        uint8_t *__restrict const any = bits.data();
        const uint8_t *const left = here - 1;
        for (size_t x = 0, end = joins.size(); x < end; x++) {
            join[x] = static_cast<uint16_t>(join[x] +
                                            step_between(here[x], left[x], Lines::largest_step));
            detail[x] = static_cast<uint16_t>(detail[x] +
                                              step_between(here[x], last[x], Lines::largest_step));
            any[x] |= here[x];
        }
        rows++;
    }

    std::vector<uint16_t> joins;
    std::vector<uint16_t> details;
    Row bits;
    float rows = 0;
};

} // namespace

int Lines::filled(int end) const
{
    end = std::min(end, size());
    while (end > 0 && (*this)[end - 1].is_filler())
        end--;
    return end;
}

std::vector<int> Lines::ledges(Range lines, int period, size_t count) const
{
    constexpr float least_excess = 0.25F;
    std::vector<std::pair<float, int>> found;
    lines = lines.within({2, size() - 1});
    for (auto line = static_cast<int>(lines.begin); line < lines.end; line++) {
        const Lines &it = *this;
        // Junk joins as badly as any ledge, but has an end.
        const float before =
            it[line - 1].is_filler() && !it[line].is_filler() ? 0 : it[line - 1].join;
        const float excess =
            cost(1 + it[line].join) - cost(1 + std::max(before, it[line + 1].join));
        if (line % period == 0 && excess > least_excess)
            found.emplace_back(-excess, line);
    }
    std::ranges::sort(found);
    std::vector<int> worst;
    for (size_t i = 0; i < std::min(count, found.size()); i++)
        worst.push_back(found[i].second);
    return worst;
}

Profile::Profile(const Window &window, const Channel &channel, int64_t origin)
{
    constexpr int most_summed_rows = 400;
    Sheet sheet(window, channel, origin);
    const int width = std::min(channel.width, sheet.columns());
    const auto height =
        static_cast<int>(std::min<int64_t>(channel.height, sheet.rows_in(window.range()).end));
    const int spacing = height / most_summed_rows | 1;
    const int shift = sheet.depth() - 8;
    Line line(sheet.columns());
    std::array<Row, 3> kept;
    kept.fill(Row(static_cast<size_t>(width) + 1));
    ColumnSums sums(static_cast<size_t>(width));
    for (int y = 0; y < height; y++) {
        sheet.read(y, line);
        const auto row = [&](int number) {
            return kept[static_cast<size_t>(std::max(number, 0)) % 3].data() + 1;
        };
        uint8_t *__restrict const here = row(y);
        const int16_t *__restrict samples = line.data();
        uint8_t any = 0;
        for (int x = 0; x < width; x++)
            any |= here[x] = static_cast<uint8_t>(static_cast<uint16_t>(samples[x]) >> shift);
        here[-1] = here[0];
        rows.all.push_back(
            {std::min(mean_step(here, row(y - 1), width), mean_step(here, row(y - 2), width)),
             mean_step(here, here - 1, width), any == 0});
        if (y % spacing == 0 && y > 0) {
            sums.add(here, row(y - 1));
            far += mean_step(here, here + width / 8, width - width / 8);
        }
    }
    const float count = std::max(sums.rows, 1.0F);
    far /= count;
    for (size_t x = 0; x < sums.joins.size(); x++)
        columns.all.push_back({static_cast<float>(sums.joins[x]) / count,
                               static_cast<float>(sums.details[x]) / count, sums.bits[x] == 0});
}

bool Profile::has_seams() const
{
    // The edges of a codec's blocks are plain too, but what they join is still alike.
    constexpr float share_of_far = 0.45F;
    constexpr float least_excess = 0.6F;
    constexpr int least_seams = 4;
    for (const Lines *lines : {&rows, &columns}) {
        for (int period = 2; least_seams * period < lines->size() && period <= 128; period *= 2) {
            int count = 0;
            int seams = 0;
            // Each is held against its own neighbours, since detail may be in one part alone.
            for (int line = period; line + 1 < lines->size(); line += period, count++) {
                const float seam = (*lines)[line].join;
                const float usual = ((*lines)[line - 1].join + (*lines)[line + 1].join) / 2;
                seams += usual > 0 && seam - usual > share_of_far * (far - usual) &&
                         cost(seam) - cost(usual) > least_excess;
            }
            if (2 * seams > count)
                return true;
        }
    }
    return false;
}

} // namespace detile::measure
