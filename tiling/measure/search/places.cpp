// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/places.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/first_picture.hpp"

namespace detile::measure::search {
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

} // namespace detile::measure::search
