// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/refine.hpp"

#include "base/bytes.hpp"
#include "tiling/layout/options.hpp"
#include "tiling/measure/search/grid.hpp"

namespace detile::measure {
namespace {

/// Buffers are aligned to this many bytes, and a search is seldom out by more.
constexpr int64_t line = 64;

/// The same with its chroma, its next frame or both a few bytes further on.
std::vector<Entry> moved(const Entry &entry, int64_t bytes)
{
    std::vector<Entry> all(entry.format().has_chroma_plane() ? 3 : 1, entry);
    for (size_t i = 0; i < all.size(); i++) {
        all[i].rule = nullptr;
        all[i].layout.frame_bytes += i < 2 ? bytes : 0;
        all[i].layout.chroma_offset += i > 0 ? bytes : 0;
    }
    std::erase_if(all, [](const Entry &one) { return one.layout.frame_bytes < one.bare_bytes(); });
    return all;
}

std::vector<Entry> neighbours(const Entry &entry)
{
    std::vector<Entry> all;
    for (int64_t bytes = 1; bytes <= line; bytes *= 2) {
        for (const int64_t way : {bytes, -bytes})
            std::ranges::copy(moved(entry, way), std::back_inserter(all));
    }
    for (const int64_t units : {-2, -1, 1, 2}) {
        Entry &wider = all.emplace_back(entry);
        wider.rule = nullptr;
        DetileLayout &layout = wider.layout;
        if (!entry.format().tiling->has_columns()) {
            layout.stride += units * entry.format().tiling->stride_unit();
            layout.width = entry.is_sized ? layout.width : whole_buffer(wider).layout.width;
            continue;
        }
        layout.column_height += 2 * units;
        if (entry.format().has_chroma_plane())
            layout.buffer_height = layout.column_height;
    }
    return all;
}

/// Tiles that are out of phase have seams, which even an estimate shows.
Entry descend(const Pool &pool, Entry best)
{
    constexpr int most_steps = 3;
    constexpr double beyond_chance = 0.995;
    for (int step = 0; step < most_steps; step++) {
        const Bits needed = beyond_chance * best.total - side_of(best);
        for (Entry &other : neighbours(best)) {
            if (pool.rate(other) && other.total < std::min(needed, best.total))
                best = other;
        }
        if (best.total >= needed)
            break;
    }
    return best;
}

/// The same, also with round offsets, and with no header or with all that is left over for one.
std::vector<Entry> with_plainer(const Entry &entry, int64_t dump_bytes)
{
    std::vector<Entry> all{entry};
    for (const int64_t offset : {entry.layout.chroma_offset, entry.layout.frame_bytes}) {
        const int64_t bytes = round_down(offset + line / 2, line) - offset;
        if (!entry.rule && std::abs(bytes) < line / 2)
            std::ranges::copy(moved(entry, bytes), std::back_inserter(all));
    }
    for (const int64_t header : {int64_t{0}, dump_bytes % entry.layout.frame_bytes}) {
        if (header <= longest_header)
            all.emplace_back(entry).header = header;
    }
    // The end of chroma breaks much as the start of luma does, when it is taken for luma's tiles.
    const int cell = search::Grid(*entry.format().tiling).cell_bytes;
    for (const int move : {-cell, cell}) {
        if (entry.header > longest_header && cell > 1)
            all.emplace_back(entry).header = (entry.header + move) % entry.layout.frame_bytes;
    }
    return all;
}

/// After junk, flat chroma shows its start only to within a sample or a tile. Zeros end exactly.
void add_chroma_starts(Pool &pool, const Entry &entry)
{
    const int64_t offset = entry.layout.chroma_offset;
    const int64_t start = pool.origin_of(entry, pool.stretch().begin) + offset;
    if (!entry.format().has_chroma_plane() || offset <= entry.first_bytes() || offset % line == 0 ||
        (pool.window()[start - 1] == 0 && pool.window()[start - 2] == 0))
        return;
    const search::Grid grid(*entry.format().tiling, search::Part::chroma);
    const int cell = grid.has_cells() ? grid.cell_bytes : 2;
    for (const int bytes : {-2, 2, -cell, cell}) {
        Entry other = entry;
        other.rule = nullptr;
        other.layout.chroma_offset += bytes;
        if (other.layout.chroma_offset > other.first_bytes() &&
            other.layout.frame_bytes >= other.bare_bytes())
            pool.add(other, entry.total);
    }
}

/// Some tilings differ in chroma alone, so that the search for one may find the planes of another.
void add_twins(Pool &pool, const Entry &entry)
{
    for (const Tiling &tiling : tilings()) {
        Entry twin = entry;
        twin.rule = nullptr;
        twin.layout.tiling = tiling.request().tiling;
        if (!tiling.cr_first && twin.layout.tiling != entry.layout.tiling &&
            entry.format().starts_like({&tiling}) && twin.layout.frame_bytes >= twin.bare_bytes())
            pool.add(twin);
    }
}

} // namespace

void refine(Pool &pool)
{
    std::vector<Entry> found = pool.entries();
    std::erase_if(found, [](const Entry &entry) { return !entry.is_searched; });
    found.resize(std::min<size_t>(found.size(), 2));
    for (const Entry &entry : found)
        add_twins(pool, entry);
    if (!found.empty())
        add_chroma_starts(pool, found[0]);
    // What the size of the dump or the user says needs no improving.
    if (found.empty() || (found[0].header == 0 && pool.fits(found[0])) ||
        (is_complete(pool.request()) && pool.obeys(found[0])))
        return;
    if (!found[0].rule && !found[0].format().tiling->has_plain_rows())
        found.push_back(descend(pool, found[0]));
    for (const Entry &entry : found) {
        // One of many estimates may be low by chance, so only an exact score can put it ahead.
        for (const Entry &other : with_plainer(entry, pool.size().value_or(0)))
            pool.add(other, found[0].total);
    }
}

} // namespace detile::measure
