// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/alignment.hpp"

#include "tiling/measure/search/tally.hpp"

namespace detile::measure::search {
namespace {

/// In chroma samples. Whether colour rises or falls with brightness changes from one object to
/// the next, so the planes are compared in small blocks.
constexpr int block = segment_length;
/// Far enough for an edge to miss itself, and near enough for the same texture.
constexpr int aside = 4;
/// Enough to show a gain of 0.02, in under a millisecond.
constexpr int most_blocks = 320;
/// In standard deviations: what chance gives once in 30,000 tries.
constexpr double beyond_chance = 4;
/// Added to each energy, so that a block with one or two steps of rounding counts for little.
constexpr double rounding_energy = 16;
/// Turns the gain of an alignment, at most 0.3 or so, into bits of fit.
constexpr double weight_of_alignment = 5;
constexpr Bits most_for_alignment = 1.5F;

/// The differences within a block, across and down. None crosses a multiple of four, where a
/// codec or a wrong tiling leaves a step in every plane.
class Detail {
public:
    /// `scale` by `scale` samples are added up for each of the block's.
    Detail(const Raster &raster, int left, int top, int scale)
    {
        int16_t values[block][block] = {};
        for (int y = 0; y < scale * block; y++) {
            for (int x = 0; x < scale * block; x += block) {
                const Segment segment =
                    raster.segment(Axis::rows, scale * top + y, scale * left + x);
                for (int i = 0; i < block; i++) {
                    int16_t &value = values[y / scale][(x + i) / scale];
                    value = static_cast<int16_t>(value + segment[i]);
                }
            }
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
    std::array<int16_t, 2 * 6 * block> differences_{};
};

/// The squared correlation of a block of luma with the chroma block at `left`, `top`.
double likeness(const Detail &luma, const Planes &planes, int left, int top)
{
    double explained = 0;
    double energy = 0;
    for (const Raster &plane : planes.chroma()) {
        const Detail chroma(plane, left, top, 1);
        explained += std::pow(luma.dot(chroma), 2);
        energy += chroma.dot(chroma);
    }
    return explained / ((energy + rounding_energy) * (luma.dot(luma) + 16 * rounding_energy));
}

} // namespace

Bits Alignment::fit() const
{
    return std::clamp(static_cast<Bits>(weight_of_alignment * gain), 0.0F, most_for_alignment);
}

Alignment measure_alignment(const Planes &planes)
{
    const int columns = std::max((planes.cb().lines(Axis::columns) - aside - 1) / block, 0);
    const int rows = std::max((planes.cb().lines(Axis::rows) - aside - 1) / block, 0);
    const int blocks = columns * rows;
    const int taken = std::min(blocks, most_blocks);

    Tally gain;
    for (int i = 0; i < taken; i++) {
        const auto index = static_cast<int>(int64_t{i} * blocks / taken);
        const int left = index % columns * block;
        const int top = index / columns * block;
        const Detail luma(planes.luma(), left, top, 2);
        if (luma.dot(luma) == 0)
            continue;
        gain.add(likeness(luma, planes, left, top) -
                 likeness(luma, planes, left + aside, top + aside));
    }
    return {gain.sum() / std::max(taken, 1), gain.significance() > beyond_chance};
}

} // namespace detile::measure::search
