// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/thumbnail.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace detile::detect {
namespace {

/// Whether a plane is made of a flat frame's bytes: one level, its gray chroma, and zero padding.
bool is_patchwork(PlaneView plane)
{
    std::array<bool, 256> seen{};
    int others = 0;
    for (int y = 0; y < plane.height && others < 2; y++) {
        for (const uint8_t level : std::span(plane.row(y), plane.width))
            others += !std::exchange(seen[level], true) && level != 0 && level != 128 ? 1 : 0;
    }
    return others < 2 && seen[128];
}

} // namespace

Thumbnail::Thumbnail(PlaneView plane, int side)
{
    const int block = std::min({side, plane.width, plane.height});
    width_ = plane.width / block;
    std::vector<uint16_t> sums(plane.width);
    for (int top = 0; top + block <= plane.height; top += block) {
        std::ranges::fill(sums, 0);
        for (int y = top; y < top + block; y++)
            std::transform(sums.begin(), sums.end(), plane.row(y), sums.begin(), std::plus());
        for (auto left = sums.begin(); sums.end() - left >= block; left += block)
            means_.push_back(
                static_cast<uint8_t>(std::accumulate(left, left + block, 0) / (block * block)));
    }
}

bool Thumbnail::is_flat() const
{
    // Grain with a deviation of 4 spreads the means of a 1080p picture this far.
    constexpr int grain = 5;
    const auto [least, most] = std::ranges::minmax(means_);
    return most - least <= grain;
}

int Thumbnail::edge_at(size_t i) const
{
    return std::abs(means_[i] - means_[i - width_]) +
           (i % width_ > 0 ? std::abs(means_[i] - means_[i - 1]) : 0);
}

bool Thumbnail::is_smooth() const
{
    // For grain the ratio is 1.4.
    return means_.size() >= 32 && roughness() < 0.8 * contrast();
}

double Thumbnail::roughness() const
{
    int64_t steps = 0;
    for (size_t i = width_; i < means_.size(); i++)
        steps += edge_at(i);
    return static_cast<double>(steps) / static_cast<double>(2 * means_.size());
}

double Thumbnail::contrast() const
{
    const auto count = static_cast<double>(means_.size());
    const double mean = std::accumulate(means_.begin(), means_.end(), 0.0) / count;
    double sum = 0;
    for (const uint8_t value : means_)
        sum += std::abs(value - mean);
    return sum / count;
}

double Thumbnail::distance(const Thumbnail &other) const
{
    int64_t sum = 0;
    for (size_t i = 0; i < means_.size(); i++)
        sum += std::abs(means_[i] - other.means_[i]);
    return static_cast<double>(sum) / static_cast<double>(means_.size());
}

double Thumbnail::likeness(const Thumbnail &other, size_t shift) const
{
    const size_t width = std::min(width_, other.width_);
    const size_t height = std::min(means_.size() / width_, other.means_.size() / other.width_);
    const double our_mean = 2 * roughness();
    const double their_mean = 2 * other.roughness();
    double product = 0;
    double ours = 1;
    double theirs = 1;
    for (size_t y = 1; y + shift < height; y++) {
        for (size_t x = 1; x < width; x++) {
            const double a = edge_at(y * width_ + x) - our_mean;
            const double b = other.edge_at((y + shift) * other.width_ + x) - their_mean;
            product += a * b;
            ours += a * a;
            theirs += b * b;
        }
    }
    return product / std::sqrt(ours * theirs);
}

bool is_flat(const Canvas &canvas)
{
    return std::ranges::all_of(
        std::array{canvas.luma(), canvas.cb(), canvas.cr()},
        [](PlaneView plane) { return Thumbnail(plane).is_flat() || is_patchwork(plane); });
}

} // namespace detile::detect
