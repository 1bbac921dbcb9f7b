// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/profile.hpp"

#include <cmath>

namespace detile::detect {
namespace {

/// Sums are kept in 16 bits, which halves the work of the vectorised loops. This many fit.
constexpr int run = 128;

int16_t slope(uint8_t from, uint8_t to)
{
    const auto difference = static_cast<int16_t>(to - from);
    return std::min<int16_t>(std::max<int16_t>(difference, -max_slope), max_slope);
}

uint8_t step(uint8_t a, uint8_t b)
{
    return std::min<uint8_t>(static_cast<uint8_t>(std::max(a, b) - std::min(a, b)), max_step);
}

void add_rows(std::span<Line> lines, PlaneView plane, Rows band, int distance)
{
    const int count = plane.width - 2;
    std::vector<int16_t> recent_slopes(3 * static_cast<size_t>(count));
    for (int y = band.begin; y < band.end; y++) {
        const bool has_above = y - distance >= band.begin;
        const uint8_t *row = plane.row(y);
        const uint8_t *above = has_above ? plane.row(y - distance) : row;
        int16_t *slopes = &recent_slopes[y % 3 * count];
        const int16_t *slopes_above = &recent_slopes[(y + 3 - distance) % 3 * count];
        for (int x = 0; x < count; x++)
            slopes[x] = slope(row[x], row[x + 2]);

        Line sum = lines[y];
        for (int x = 0; x < count; x++) {
            sum.energy += slopes[x] * slopes[x];
            sum.agreement += slopes[x] * slopes_above[x];
        }
        for (int x = 0; x < count; x++) {
            sum.level += row[x];
            sum.step += step(row[x], above[x]);
        }
        sum.samples += count;
        sum.pairs += has_above ? count : 0;
        lines[y] = sum;
    }
}

/// For a block of at most run x run samples, with two rows above it.
void add_columns(std::span<Line> lines, PlaneView plane, int left, Rows rows)
{
    const int count = std::min(run, plane.width - left);
    int16_t level[run]{};
    int16_t energy[run]{};
    int16_t steps[run]{};
    int16_t agreement[run]{};
    // The first column is compared with the ends of the rows above, and that is never used.
    const int first = left == 0 ? 1 : 0;
    for (int y = rows.begin; y < rows.end; y++) {
        const uint8_t *row = plane.row(y) + left;
        const uint8_t *above = plane.row(y - 2) + left;
        int16_t slopes[run + 1];
        slopes[0] = slope(above[first - 1], row[first - 1]);
        for (int x = 0; x < count; x++) {
            slopes[x + 1] = slope(above[x], row[x]);
            level[x] = static_cast<int16_t>(level[x] + row[x]);
            steps[x] = static_cast<int16_t>(steps[x] + step(row[x], row[x - 1]));
        }
        for (int x = 0; x < count; x++) {
            energy[x] = static_cast<int16_t>(energy[x] + slopes[x + 1] * slopes[x + 1]);
            agreement[x] = static_cast<int16_t>(agreement[x] + slopes[x + 1] * slopes[x]);
        }
    }
    for (int x = 0; x < count; x++) {
        Line &line = lines[left + x];
        line.samples += rows.end - rows.begin;
        line.level += level[x];
        line.energy += energy[x];
        line.pairs += x >= first ? rows.end - rows.begin : 0;
        line.step += steps[x];
        line.agreement += agreement[x];
    }
}

} // namespace

Profile::Profile(std::initializer_list<PlaneView> planes, std::span<const Rows> bands,
                 int rows_apart)
    : rows(planes.begin()->height), columns(planes.begin()->width), row_distance(rows_apart)
{
    if (columns.size() < 3)
        return;
    for (const PlaneView plane : planes) {
        for (const Rows band : bands) {
            add_rows(rows, plane, band, row_distance);
            for (int top = band.begin + 2; top < band.end; top += run) {
                for (int left = 0; left < plane.width; left += run)
                    add_columns(columns, plane, left, {top, std::min(top + run, band.end)});
            }
        }
    }
}

bool is_combed(PlaneView plane, std::span<const Rows> bands)
{
    std::array<int64_t, 2> steps{};
    for (const Rows band : bands) {
        // An odd stride, to meet the rows of a tile in turn.
        for (int y = band.begin + 2; y < band.end; y += 7) {
            for (const int distance : {1, 2}) {
                const uint8_t *row = plane.row(y);
                const uint8_t *above = plane.row(y - distance);
                int sum = 0;
                for (int x = 0; x < plane.width; x++)
                    sum += step(row[x], above[x]);
                steps[distance - 1] += sum;
            }
        }
    }
    // In a progressive picture the ratio is 1.3 or more, unless grain hides it; then either will
    // do.
    return 7 * steps[1] < 8 * steps[0];
}

void Joins::add(std::span<const Line> lines, int index)
{
    if (index < 1 || index >= std::ssize(lines) || lines[index].pairs == 0)
        return;
    const Line &line = lines[index];
    pairs_ += line.pairs;
    step_ += line.step;
    const double bound = std::sqrt(static_cast<double>(line.energy) * lines[index - 1].energy);
    bound_ += bound;
    // Lines with a few edges weigh alike, so that one busy patch does not speak for them all.
    constexpr double few_edges = 4.0 * max_slope * max_slope;
    // A chessboard's squares meet in opposite slopes, which unrelated lines do not.
    const bool is_opposite = line.agreement < -0.15 * bound;
    correlations_ += (is_opposite ? -line.agreement : line.agreement) / (bound + few_edges);
    weights_ += bound / (bound + few_edges);
}

Joins Joins::all(std::span<const Line> lines)
{
    Joins joins;
    for (int i = 1; i < std::ssize(lines); i++)
        joins.add(lines, i);
    return joins;
}

double Joins::significance() const
{
    // Flat stretches are no evidence, so count the slopes by their energy. Taking each for a
    // steep one, of 8, errs on the side of doubt.
    return correlation() * std::sqrt(std::min(pairs_, bound_ / 64));
}

} // namespace detile::detect
