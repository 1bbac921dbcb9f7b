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

} // namespace

Strays find_strays(const Canvas &canvas, const Profile &luma, const Profile &chroma)
{
    const auto share_of = [](std::span<const Line> lines, bool (*test)(const Line &)) {
        return share(lines, [&](int i) { return test(lines[i]); });
    };
    const PlaneView y = canvas.luma();
    const PlaneView cb = canvas.cb();
    const PlaneView cr = canvas.cr();
    return {
        std::max({share_of(luma.rows, is_noise), share_of(luma.columns, is_noise),
                  share_of(chroma.rows, is_noise), share_of(chroma.columns, is_noise),
                  stripes(luma.columns), stripes(chroma.columns)}),
        std::max({share_of(chroma.rows, is_out_of_gamut), share_of(chroma.columns, is_out_of_gamut),
                  share(luma.rows, [&](int i) { return looks_like_chroma(y.row(i), y.width); }),
                  share(chroma.rows,
                        [&](int i) { return looks_like_luma(cb.row(i), cr.row(i), cb.width); })})};
}

} // namespace detile::detect
