// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/roughness.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/first_picture.hpp"

namespace detile::detect {
namespace {

/// Every packing repeats a flat colour within a row after this many bytes.
constexpr size_t flat_bytes = 40;

/// As in padding that repeats the picture's edge, which is as smooth in a wrong layout as in the
/// right one.
bool is_mostly_runs(Bytes bytes)
{
    const auto is_so_at = [&](size_t lag) {
        size_t repeats = 0;
        for (size_t i = lag; i < bytes.size(); i++)
            repeats += bytes[i] == bytes[i - lag] ? 1 : 0;
        return 5 * repeats > 3 * (bytes.size() - lag);
    };
    return std::ranges::any_of(std::array<size_t, 5>{1, 2, 4, 5, 8}, is_so_at);
}

/// Wide enough for all of a row, or for two of SAND's columns.
DetileLayout whole_rows(const DetileLayout &layout)
{
    const Tiling &tiling = tiling_of(layout.tiling);
    const int64_t bytes = tiling.has_columns() ? 2 * column_bytes : layout.stride;
    DetileLayout wide = layout;
    wide.width =
        static_cast<int>(std::min<int64_t>(samples_in(tiling, bytes), 4 * DETILE_MAX_SIZE));
    return wide;
}

} // namespace

std::vector<int64_t> choose_places(const Window &window, int64_t from, int64_t to, size_t count,
                                   bool thin_out)
{
    const size_t tries = 3 * count;
    std::vector<int64_t> textured;
    std::vector<int64_t> detailed;
    std::vector<int64_t> flat;
    for (size_t i = 0; i < tries; i++) {
        const double way = static_cast<double>(i) / static_cast<double>(tries);
        // The remainder keeps the places from lining up with a row or a tile.
        const int64_t at =
            from +
            static_cast<int64_t>((thin_out ? way * way : way) * static_cast<double>(to - from)) +
            static_cast<int64_t>(i * 389 % 1021);
        const Bytes near = window.bytes(at, at + 2 * flat_bytes);
        // Among MediaTek's unused low bits, any other layout would be the smoother.
        const Bytes around = window.bytes(at - segment_length / 2, at + segment_length);
        if (near.size() < 2 * flat_bytes ||
            std::search_n(around.begin(), around.end(), 4, 0) != around.end())
            continue;
        if (std::ranges::equal(near.first(flat_bytes), near.subspan(flat_bytes)))
            flat.push_back(at);
        else if (is_smooth(near))
            (is_mostly_runs(near) ? detailed : textured).push_back(at);
    }
    // The little texture of a test pattern, a slanting line or so, does not stand for the picture.
    if (3 * textured.size() < detailed.size()) {
        detailed.insert(detailed.end(), textured.begin(), textured.end());
        std::ranges::sort(detailed);
        textured.clear();
    }
    std::vector<int64_t> places;
    for (const std::vector<int64_t> *kind : {&textured, &detailed, &flat}) {
        const size_t wanted = std::min(kind->size(), count - places.size());
        for (size_t i = 0; i < wanted; i++)
            places.push_back((*kind)[i * kind->size() / wanted]);
    }
    std::ranges::sort(places);
    return places;
}

Roughness::Roughness(const Window &window, const DetileLayout &layout, int64_t in_phase)
    : luma_(window, whole_rows(layout), Component::luma, in_phase), start_(in_phase)
{
}

Bits Roughness::at(int64_t offset)
{
    const Tiling &tiling = luma_.tiling();
    const bool is_z_order = tiling.arrangement == Arrangement::z_order;
    const int64_t step = luma_.step(pitch_axis(tiling)) * (is_z_order ? 2 : 1);
    const int64_t within = ((offset - start_) % step + step) % step;
    luma_.move(offset - within - luma_.start());

    const int64_t tile_bytes = tiling.shape().tile_bytes;
    const int64_t tile = luma_.step(Axis::columns);
    int64_t byte = within;
    int64_t row = 0;
    if (tiling.has_columns()) {
        byte = within % column_bytes;
        row = within / column_bytes;
    } else if (tiling.arrangement == Arrangement::interleaved) {
        byte = within % (step / 3);
        row = within / (step / 3) % 2;
        // A row of chroma joins the next, which is where luma has the row after next.
        if (within >= step / 3 * 2)
            luma_.move(step / 3 * 2);
    } else if (is_z_order) {
        const int64_t pair = within / (2 * tile);
        byte = (pair / 2 * 2 + within / tile % 2) * tile_bytes + within % tile_bytes;
        row = ((pair ^ pair / 2) & 1) * tiling.luma_tile_rows + within % tile / tile_bytes;
    } else if (!tiling.is_linear()) {
        byte = within / tile * tile_bytes + within % tile_bytes;
        row = within % tile / tile_bytes;
    }

    const auto x = static_cast<int>(samples_in(tiling, byte));
    const auto y = static_cast<int>(row);
    const int from = round_down(x, segment_length);
    const Bits down = join_at(luma_, luma_.segment(Axis::rows, y, from), Axis::rows, y, from, 1);
    const Bits across = join_at(luma_, luma_.segment(Axis::columns, x, y), Axis::columns, x, y, 1);
    return (down + across) / 2;
}

Bits Roughness::mean_at(std::span<const int64_t> places)
{
    Bits sum = 0;
    for (const int64_t place : places)
        sum += at(place);
    return sum / static_cast<float>(std::max<size_t>(places.size(), 1));
}

} // namespace detile::detect
