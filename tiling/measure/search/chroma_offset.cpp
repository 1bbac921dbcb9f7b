// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/chroma_offset.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/alignment.hpp"
#include "tiling/measure/search/chroma_kind.hpp"
#include "tiling/measure/search/corner.hpp"
#include "tiling/measure/search/placement.hpp"
#include "tiling/measure/search/profile.hpp"
#include "tiling/measure/search/rules.hpp"

namespace detile::measure::search {
namespace {

int64_t least_rows(const DetileLayout &layout)
{
    return layout.buffer_height != 0 ? layout.buffer_height
                                     : round_up(layout.height, tiling_of(layout).luma_tile_rows);
}

/// Gray that was made at another depth, or has been through a codec, is out by this much.
constexpr int gray_error = 2;

bool is_gray_row(const Raster &plane, int row)
{
    for (int i = 0; i < quick_segments; i++) {
        const Segment segment =
            plane.segment(Axis::rows, row, spread(i, quick_segments, plane.length(Axis::rows)));
        if (std::abs(mean_of(segment) - no_colour) > gray_error ||
            steps_along(segment) > gray_error)
            return false;
    }
    return true;
}

/// The chroma of a letterbox is gray, and the bar's inner edge is not the start of the plane.
Bits break_after_gray(const Raster &plane)
{
    if (!is_gray_row(plane, -1))
        return 0;
    const Bits corner = plane.tiling().has_columns() ? 0 : corner_break(plane);
    return std::max(start_break(plane, Axis::rows, thorough_segments) + corner, 0.0F);
}

/// The rows of luma, with those after the picture that only repeat its last.
int64_t rows_with_repeats(const Raster &luma, int64_t rows, int64_t greatest)
{
    const int last = luma.lines(Axis::rows) - 1;
    const int band = luma.period(Axis::rows);
    const auto segment = [&](int64_t row, int i) {
        return luma.segment(Axis::rows, static_cast<int>(row),
                            spread(i, quick_segments, luma.length(Axis::rows)));
    };
    const auto repeats = [&](int64_t row) {
        bool is_gray = true;
        for (int i = 0; i < quick_segments; i++) {
            if (segment(row, i) != segment(last, i))
                return false;
            is_gray &= mean_of(segment(row, i)) == no_colour;
        }
        return !is_gray;
    };
    while (rows + band <= greatest && repeats(rows) && repeats(rows + band - 1))
        rows += band;
    return rows;
}

/// The rows of a letterbox's upper bar.
int gray_rows(const Raster &plane)
{
    int rows = 0;
    while (rows < plane.lines(Axis::rows) && is_gray_row(plane, rows))
        rows++;
    return rows;
}

/// What speaks for a place beside its borders; nothing if what lies there is not chroma.
std::optional<Bits> weigh_chroma(const Planes &planes)
{
    const ChromaKind kind = chroma_kind(planes);
    // Padding that repeats a gray edge of luma is gray too, but it does not break with the picture.
    if (kind == ChromaKind::gray) {
        const Bits start =
            start_break(planes.cb(), pitch_axis(planes.cb().tiling()), thorough_segments);
        const bool is_planar = planes.cb().tiling().arrangement == Arrangement::planar;
        return is_planar || start > plain_break / 6 ? 0 : -plain_break / 2;
    }
    if (kind == ChromaKind::filler || kind == ChromaKind::luma)
        return std::nullopt;
    const Alignment alignment = measure_alignment(planes);
    if (kind == ChromaKind::combed && !alignment.is_clear)
        return std::nullopt;
    return alignment.fit() - break_after_gray(first_chroma(planes));
}

/// In SAND's shared columns and in a second chroma plane, only the first row is unknown: the best
/// of the buffer heights from `least` to `greatest`, the guesses first. `start_of` gives the
/// offset of `plane` for each.
template <typename StartOf>
int64_t best_height(Raster plane, int64_t least, int64_t greatest, std::vector<int64_t> guesses,
                    StartOf start_of)
{
    const auto fit = [&](int64_t rows, int segments) {
        plane.move(start_of(rows) - plane.start());
        return segments == quick_segments ? start_break(plane, Axis::rows, segments)
                                          : borders_of(plane).fit();
    };
    std::vector<std::pair<Bits, int64_t>> quick;
    for (int64_t rows = least; rows <= greatest; rows += 2)
        quick.emplace_back(-fit(rows, quick_segments), rows);
    std::ranges::sort(quick);
    std::erase_if(guesses, [&](int64_t rows) { return rows < least || rows > greatest; });

    std::pair best{-std::numeric_limits<Bits>::infinity(), least};
    for (const int64_t rows : guesses) {
        // Of guesses that fit alike, the earlier stays.
        if (const Bits value = fit(rows, thorough_segments);
            value > best.first + favour_of_guess / 2)
            best = {value, rows};
    }
    best.first += favour_of_guess;
    constexpr size_t finalists = 3;
    for (const auto &[rank, rows] : std::span(quick).first(std::min(quick.size(), finalists)))
        best = std::max(best, {fit(rows, thorough_segments), rows},
                        [](const auto &a, const auto &b) { return a.first < b.first; });
    return best.second;
}

/// The last row of tiles lies otherwise if it has no partner, so in Z order the height shows.
int64_t best_z_height(const Window &window, DetileLayout layout, int64_t origin, int64_t rows,
                      int64_t greatest)
{
    const auto roughness = [&](int64_t height) {
        layout.buffer_height = height;
        Bits sum = 0;
        for (const Raster &raster : Planes(window, layout, origin).all) {
            // In the wrong order, the last row of tiles does not join the one above. It may be half
            // padding too, which is smooth, so the joins within it say little.
            const Profile lines(raster, Axis::rows);
            const int last = round_down(lines.size() - 1, raster.period(Axis::rows));
            sum += lines[last].join + costs.back() * (lines[last].zero + lines[last].noise);
        }
        return sum;
    };
    const int64_t least = least_rows(layout);
    const int64_t band = tiling_of(layout).luma_tile_rows;
    std::pair best{roughness(rows), rows};
    // Four bands go through both parities of both planes.
    for (int64_t height = least; height <= std::min(greatest, least + 3 * band); height += band) {
        if (const Bits value = height == rows ? best.first : roughness(height);
            value + favour_of_guess / 4 < best.first)
            best = {value, height};
    }
    return best.second;
}

/// For a layout with a chroma offset.
int64_t measure_buffer_height(const Window &window, DetileLayout layout, int64_t origin,
                              std::span<const Candidate> rules)
{
    const Tiling &tiling = tiling_of(layout);
    const int64_t least = least_rows(layout);
    const int64_t greatest =
        round_down(layout.chroma_offset / layout.stride, tiling.luma_tile_rows);
    if (layout.buffer_height != 0 || greatest <= least)
        return least;

    std::vector<int64_t> guesses;
    for (const Candidate &rule : rules) {
        if (rule.layout.chroma_offset == layout.chroma_offset)
            guesses.push_back(rule.layout.buffer_height);
    }
    if (greatest * layout.stride == layout.chroma_offset)
        guesses.push_back(greatest);
    guesses.push_back(least);
    if (tiling.arrangement == Arrangement::z_order)
        return best_z_height(window, layout, origin, guesses.front(), greatest);
    if (tiling.arrangement != Arrangement::planar)
        return least;

    layout.buffer_height = least;
    const Raster first(window, layout, tiling.cr_first ? Component::cr : Component::cb, origin);
    // Between the gray bars of two planes there may be no break, but they end in the same row.
    int bar = gray_rows(first);
    if (2 * bar >= first.lines(Axis::rows))
        bar = 0;
    layout.height -= 4 * bar;
    const Raster inner(window, layout, Component::cb, origin);
    return best_height(inner, least, greatest, guesses, [&](int64_t rows) {
        return first.start() + first.step(Axis::rows) * (divide_up(rows, 2) + bar);
    });
}

DetileLayout in_shared_columns(Window &window, DetileLayout layout, int64_t origin,
                               std::span<const Candidate> rules)
{
    if (layout.buffer_height == 0 && layout.chroma_offset == 0) {
        const int64_t greatest = round_down(layout.column_height * 2 / 3, 2);
        std::vector<int64_t> guesses = values_of(rules, &DetileLayout::buffer_height);
        guesses.push_back(greatest);
        window.reach(origin + layout.stride * layout.column_height);
        layout.buffer_height =
            best_height(Raster(window, layout, Component::cb, origin), least_rows(layout), greatest,
                        guesses, [&](int64_t rows) { return origin + column_bytes * rows; });
    }
    if (layout.chroma_offset == 0)
        layout.chroma_offset = column_bytes * layout.buffer_height;
    layout.buffer_height = layout.chroma_offset / column_bytes;
    return layout;
}

} // namespace

int64_t bare_frame_bytes(const DetileLayout &layout)
{
    const Arrangement arrangement = tiling_of(layout).arrangement;
    if (arrangement == Arrangement::shared_columns)
        return layout.stride * layout.column_height;
    if (arrangement == Arrangement::interleaved)
        return layout.stride * layout.buffer_height * 3 / 2;
    return layout.chroma_offset + chroma_bytes(layout);
}

std::optional<DetileLayout> measure_chroma_offset(Window &window, const DetileLayout &layout,
                                                  int64_t origin, int reach)
{
    const Tiling &tiling = tiling_of(layout);
    const std::vector<Candidate> rules = rules_for(layout);
    if (tiling.arrangement == Arrangement::shared_columns)
        return in_shared_columns(window, layout, origin, rules);

    DetileLayout base = layout;
    if (tiling.arrangement == Arrangement::interleaved) {
        base.buffer_height = least_rows(layout);
        base.chroma_offset = 2 * layout.stride;
        return base;
    }
    const auto with_offset = [&](int64_t offset) {
        DetileLayout moved = layout;
        moved.chroma_offset = offset;
        // Cr's plane may lie as far beyond Cb's as the buffer is high.
        window.reach(origin + (tiling.arrangement == Arrangement::planar ? offset * 3 / 2 : 0));
        if (!tiling.has_columns())
            moved.buffer_height = measure_buffer_height(window, moved, origin, rules);
        else if (moved.buffer_height == 0)
            moved.buffer_height = layout.column_height;
        return moved;
    };
    const int64_t luma = layout.stride * std::max(least_rows(layout), layout.column_height);
    if (layout.chroma_offset != 0) {
        window.reach(origin + layout.chroma_offset + luma);
        return with_offset(layout.chroma_offset);
    }

    base.buffer_height = least_rows(layout);
    const Planes planes(window, base, origin);
    window.reach(origin + luma * 3 / 2);
    const int64_t repeated =
        tiling.has_columns() ? 0
                             : layout.stride * rows_with_repeats(planes.luma(), base.buffer_height,
                                                                 reach * base.buffer_height);
    Search search{.least = std::max(luma, repeated),
                  .greatest = reach * luma + page_padding(luma),
                  .guesses = values_of(rules, &DetileLayout::chroma_offset),
                  .row_bytes = tiling.has_columns() ? 1 : layout.stride,
                  .convincing = plain_fit,
                  .most_line_start = most_line_start(planes.luma()),
                  .weigh = [&](int64_t offset) {
                      return weigh_chroma(Planes(window, with_offset(offset), origin));
                  }};
    const std::optional<int64_t> size = window.evidence().size();
    if (layout.frame_bytes != 0 || size) {
        const int64_t room = layout.frame_bytes != 0 ? layout.frame_bytes : *size - origin;
        search.greatest = std::min(search.greatest, room - layout.stride * (layout.height / 2));
    }
    // Until the buffer's height is known, only the first of two planes has a place.
    const bool is_planar = tiling.arrangement == Arrangement::planar;
    const auto placed =
        is_planar ? planes.chroma().subspan(tiling.cr_first ? 1 : 0, 1) : planes.chroma();
    const std::optional<Placement> found = place(window, placed, search);
    if (!found)
        return std::nullopt;
    return with_offset(found->move);
}

} // namespace detile::measure::search
