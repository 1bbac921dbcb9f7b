// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/strays.hpp"

#include <cmath>
#include <cstdlib>

namespace detile::detect {
namespace {

/// Shorter lines meet any of these tests by chance.
constexpr int least_samples = 48;

int distance(const uint8_t *a, const uint8_t *b, int count)
{
    int sum = 0;
    for (int x = 0; x < count; x++)
        sum += std::abs(a[x] - b[x]);
    return sum;
}

/// Random bytes have a mean step of 21.9 and an energy of 208; grain with a deviation of 25, which
/// is more than any camera's, has 17.6 and 175.
bool is_noise(const Line &line)
{
    return line.pairs >= least_samples && line.step > 20 * line.pairs &&
           line.energy > 192 * line.samples && line.agreement < line.energy / 4;
}

/// No colour has Cb and Cr both this low, or both this high; zeros, black and white do.
bool is_out_of_gamut(const Line &chroma)
{
    return chroma.level < 19 * chroma.samples || chroma.level > 234 * chroma.samples;
}

/// Padding that fills only a part of a row, as at a wrong column height.
bool has_zeros(const uint8_t *cb, const uint8_t *cr, int width)
{
    int zeros = 0;
    for (int x = 0; x < width; x++)
        zeros += (cb[x] | cr[x]) == 0 ? 1 : 0;
    return zeros >= least_samples / 2;
}

/// Cb and Cr in turn make a row whose samples are nearer to the next but one than to the next.
bool looks_like_chroma(const uint8_t *row, int width)
{
    const int count = width - 2;
    return distance(row, row + 1, count) > 2 * distance(row, row + 2, count) + count;
}

/// Luma dealt out to Cb and Cr puts each Cr midway between two Cb.
bool looks_like_luma(const uint8_t *cb, const uint8_t *cr, int width)
{
    const int count = width - 1;
    const int before = distance(cb, cr, count);
    const int after = distance(cr, cb + 1, count);
    const int across = distance(cb, cb + 1, count);
    int colour = 0;
    int changes = 0;
    for (int x = 0; x < count; x++) {
        colour += std::abs(cb[x] - 128);
        changes += cb[x] != cb[x + 1] ? 1 : 0;
    }
    // Chroma that is nearly gray can pass for anything. One plane given for both, as some test
    // patterns have it, is no sign of luma either.
    if (colour <= 6 * count || changes == 0 || (before == 0 && changes > count / 8))
        return false;
    const bool is_midway = 8 * std::max(before, after) < 7 * across &&
                           4 * std::min(before, after) > std::max(before, after);
    // Where luma is level or grainy, what shows is a strong colour whose Cb and Cr never part.
    return is_midway || (colour > 24 * count && 16 * std::max(before, after) < colour);
}

/// Samples cut at the wrong bits take their high bits from other places in turn, so that most
/// columns differ in their mean from the next. Returns the share that do.
double stripes(std::span<const Line> columns)
{
    int count = 0;
    for (size_t x = 1; x < columns.size(); x++) {
        const Line &line = columns[x];
        const double by_chance = 3 * line.step / std::sqrt(std::max(line.pairs, 1));
        count += std::abs(line.level - columns[x - 1].level) > 5 * line.samples + by_chance ? 1 : 0;
    }
    const double share = count / static_cast<double>(columns.size());
    return columns.size() >= least_samples && share > 0.4 ? share : 0;
}

/// The share of the measured lines that are stray. One alone is let pass: a caption line of an
/// analogue capture, or a rule in a drawing.
template <typename Test>
double share(std::span<const Line> lines, Test is_stray)
{
    int measured = 0;
    int strays = 0;
    bool previous = false;
    for (int i = 0; i < std::ssize(lines); i++) {
        const bool is_measured = lines[i].samples >= least_samples;
        const bool stray = is_measured && is_stray(i);
        measured += is_measured ? 1 : 0;
        strays += stray && previous ? 1 : 0;
        previous = stray;
    }
    return strays > 0 ? static_cast<double>(strays) / measured : 0;
}

struct Lines {
    std::span<const Line> luma;
    std::span<const Line> chroma;
};

Lines without_margin(Lines lines)
{
    const auto is_padding = [](const Line &line) {
        return line.samples > 0 && (line.level == 0 || is_noise(line));
    };
    const size_t least = std::max(lines.chroma.size() * 3 / 4,
                                  lines.chroma.size() - std::min<size_t>(lines.chroma.size(), 128));
    size_t count = lines.chroma.size();
    while (count > std::max<size_t>(least, 1) && is_padding(lines.chroma[count - 1]) &&
           is_padding(lines.luma[2 * count - 2]))
        count--;
    return {lines.luma.first(std::min(2 * count, lines.luma.size())), lines.chroma.first(count)};
}

} // namespace

Strays find_strays(const Canvas &canvas, const Profile &luma, const Profile &chroma)
{
    const Lines rows = without_margin({luma.rows, chroma.rows});
    const Lines columns = without_margin({luma.columns, chroma.columns});
    const auto share_of = [](std::span<const Line> lines, bool (*test)(const Line &)) {
        return share(lines, [&](int i) { return test(lines[i]); });
    };
    const auto width = static_cast<int>(columns.luma.size());
    const auto is_chroma = [&](int y) { return looks_like_chroma(canvas.luma().row(y), width); };
    const auto is_foreign = [&](int y) {
        const uint8_t *cb = canvas.cb().row(y);
        const uint8_t *cr = canvas.cr().row(y);
        return has_zeros(cb, cr, (width + 1) / 2) || looks_like_luma(cb, cr, (width + 1) / 2);
    };
    return {.noise = std::max({share_of(rows.luma, is_noise), share_of(columns.luma, is_noise),
                               share_of(rows.chroma, is_noise), share_of(columns.chroma, is_noise),
                               stripes(columns.luma), stripes(columns.chroma)}),
            .misplaced = std::max({share_of(rows.chroma, is_out_of_gamut),
                                   share_of(columns.chroma, is_out_of_gamut),
                                   share(rows.luma, is_chroma), share(rows.chroma, is_foreign)}),
            .width = width,
            .height = static_cast<int>(rows.luma.size())};
}

} // namespace detile::detect
