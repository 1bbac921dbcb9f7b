// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/grid.hpp"

#include "tiling/measure/search/cost.hpp"

namespace detile::measure::search {

using enum Grid::Kind;

Grid::Grid(const Tiling &tiling, Part part)
    : kind(tiling.arrangement == Arrangement::interleaved ? woven : plain)
{
    const Shape &shape = tiling.shape();
    if (tiling.has_columns()) {
        kind = columns;
        cell_bytes = column_bytes;
        lines = static_cast<int>(shape.samples_in(column_bytes));
        has_low_bits = shape.depth > 8;
    } else if (!tiling.has_plain_rows()) {
        kind = tiling.arrangement == Arrangement::z_order ? z_order : tiles;
        lines = part == Part::luma ? tiling.luma_tile_rows : tiling.chroma_tile_rows;
        cell_bytes = shape.tile_bytes * lines;
        swizzle = shape.swizzle;
        has_low_bits = tiling.packing == Packing::mt2110t || tiling.packing == Packing::mt2110r;
        width = has_low_bits ? shape.group_samples : shape.tile_bytes;
    }
}

int64_t Grid::band(int64_t pitch) const
{
    if (kind == columns)
        return pitch * cell_bytes;
    return pitch * lines * (kind == woven ? 3 : kind == z_order ? 2 : 1);
}

int Grid::offset(int line, int byte) const
{
    if (swizzle)
        return deposit(line, ~swizzle) + deposit(byte, swizzle);
    return width * (line + (has_low_bits ? line / 4 + 1 : 0)) + byte;
}

int64_t Grid::neighbour(int64_t band) const
{
    if (!has_cells())
        return band;
    if (kind == columns)
        return cell_bytes;
    return swizzle ? offset(1, 0) : has_low_bits ? 5 * width : width;
}

std::array<Tap, 2> Grid::joins(int64_t band) const
{
    // Two tiles of the upper row come before or after the two below them.
    if (kind == z_order)
        return {{{2 * cell_bytes - band, -1}, {-2 * cell_bytes - band, -1}}};
    return {{{-band, -1}, {-band, -2}}};
}

std::vector<Tap> Grid::before(int64_t band) const
{
    if (!has_cells())
        return {{-band, 0}, {-2 * band, 0}};
    const auto [one, other] = joins(band);
    return {one, other};
}

std::vector<Tap> Grid::after(int64_t band) const
{
    if (!has_cells())
        return {{band, 0}, {2 * band, 0}};
    return {{0, 1}, {0, 2}};
}

Ribbon Grid::ribbon(const Window &window, Range bytes, Tap tap) const
{
    Ribbon all(static_cast<size_t>(length(bytes.size())) + segment_bytes);
    bytes = bytes.moved(tap.bytes);
    const Range there = bytes.within(window.range());
    if (!has_cells()) {
        if (there.size() > 0)
            std::copy_n(window.at(there.begin), there.size(),
                        all.data() + (there.begin - bytes.begin));
        return all;
    }
    const int line = (tap.line + lines) % lines;
    const int64_t cells = bytes.size() / cell_bytes;
    if (kind == columns) {
        const int bit = has_low_bits ? 10 * line + 2 * (line / 3) + 2 : 8 * line;
        for (int64_t i = 0, at = bytes.begin + bit / 8; i < cells; i++, at += cell_bytes)
            all[static_cast<size_t>(i)] =
                static_cast<uint8_t>((window[at] | window[at + 1] << 8) >> bit % 8);
        return all;
    }
    // A tile that is narrower than a segment has the rest overwritten by the next.
    for (int byte = 0; byte < width; byte += segment_bytes) {
        for (int64_t i = 0, at = bytes.begin + offset(line, byte); i < cells;
             i++, at += cell_bytes) {
            if (const uint8_t *from = window.find(at, at + segment_bytes))
                std::memcpy(all.data() + i * width + byte, from, segment_bytes);
        }
    }
    return all;
}

int sample_distance(const Tiling &tiling, Part part)
{
    const bool has_pairs = (part == Part::chroma && tiling.arrangement != Arrangement::planar) ||
                           tiling.arrangement == Arrangement::interleaved || tiling.has_columns();
    if (tiling.depth == 8 || Grid(tiling).has_low_bits)
        return has_pairs ? 2 : 1;
    return !tiling.shape().has_words() ? 5 : has_pairs ? 4 : 2;
}

} // namespace detile::measure::search
