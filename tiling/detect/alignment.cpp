// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/alignment.hpp"

#include "tiling/detect/tally.hpp"

namespace detile::detect {
namespace {

/// In chroma samples. Whether colour rises or falls with brightness changes from one object to
/// the next, so the planes are compared in small blocks.
constexpr int block = 8;
/// Producers' rules put chroma four rows apart or more.
constexpr int shift = 4;
constexpr int most_blocks = 2000;

/// The differences within a block, across and down. None crosses a multiple of four, where a
/// codec or a wrong tiling leaves a step in every plane.
class Detail {
public:
    template <typename Sample>
    explicit Detail(Sample sample)
    {
        int16_t values[block][block];
        for (int y = 0; y < block; y++) {
            for (int x = 0; x < block; x++)
                values[y][x] = static_cast<int16_t>(sample(x, y));
        }
        int16_t *to = differences_.data();
        for (const int y : {1, 2, 3, 5, 6, 7}) {
            for (int x = 0; x < block; x++) {
                *to++ = static_cast<int16_t>(values[y][x] - values[y - 1][x]);
                *to++ = static_cast<int16_t>(values[x][y] - values[x][y - 1]);
            }
        }
    }

    double dot(const Detail &other) const
    {
        int32_t sum = 0;
        for (size_t i = 0; i < differences_.size(); i++)
            sum += differences_[i] * other.differences_[i];
        return sum;
    }

private:
    std::array<int16_t, 2 * 6 * block> differences_;
};

/// The squared correlation of a block of luma with the chroma block at `left`, `top`.
double fit(const Detail &luma, const Canvas &canvas, int left, int top)
{
    // Added to each energy, so that a block with one or two steps of rounding counts for little.
    constexpr double floor = 16;
    double explained = 0;
    double energy = floor;
    for (const PlaneView plane : {canvas.cb(), canvas.cr()}) {
        const Detail chroma([&](int x, int y) { return plane.row(top + y)[left + x]; });
        explained += std::pow(luma.dot(chroma), 2);
        energy += chroma.dot(chroma);
    }
    return explained / (energy * (luma.dot(luma) + 16 * floor));
}

} // namespace

Alignment measure_alignment(const Canvas &canvas)
{
    const PlaneView plane = canvas.luma();
    const int columns = (plane.width / 2 - shift) / block;
    const int rows = (plane.height / 2 - shift) / block - 1;
    const int blocks = std::max(columns, 0) * std::max(rows, 0);

    Tally over_aside;
    std::array<Tally, 2> over_here;
    double here_sum = 0;
    int count = 1;
    int busy = 0;
    for (int i = 0; i < blocks; i += blocks / most_blocks + 1, count++) {
        const int left = i % columns * block;
        const int top = (i / columns + 1) * block;
        const Detail luma([&](int x, int y) {
            const uint8_t *at = plane.row(2 * (top + y)) + 2 * (left + x);
            return at[0] + at[1] + at[plane.width] + at[plane.width + 1];
        });
        if (luma.dot(luma) == 0)
            continue;
        const Detail cb([&](int x, int y) { return canvas.cb().row(top + y)[left + x]; });
        busy += cb.dot(cb) > 48 ? 1 : 0;
        const double here = fit(luma, canvas, left, top);
        here_sum += here;
        over_aside.add(here - fit(luma, canvas, left + shift, top + shift));
        over_here[0].add(fit(luma, canvas, left, top - shift) - here);
        over_here[1].add(fit(luma, canvas, left, top + shift) - here);
    }
    constexpr double significant = 4.5;
    const auto is_better = [&](const Tally &moved) {
        return moved.significance() > significant && moved.sum() > here_sum + 0.01 * count;
    };
    return {.gain = over_aside.sum() / count,
            .is_clear = over_aside.significance() > significant && over_aside.sum() > here_sum / 4,
            .is_absent = 5 * busy > count && over_aside.significance() < 2.5,
            .is_off = std::ranges::any_of(over_here, is_better)};
}

} // namespace detile::detect
