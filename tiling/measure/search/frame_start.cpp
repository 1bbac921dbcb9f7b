// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/frame_start.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/search/corner.hpp"
#include "tiling/measure/search/placement.hpp"

namespace detile::measure::search {
namespace {

/// Hardly any header is shorter than a word, while a picture's first column is often unlike the
/// rest.
constexpr int64_t shortest_header = 4;
constexpr Bits against_odd_header = 1;

/// The inner edge of a black bar is a plain break, but not the frame's. This is what such edges
/// add to the fit.
Bits fit_of_bars(const Raster &luma)
{
    const Axis outer = pitch_axis(luma.tiling());
    const Axis inner = other(outer);
    Bits sum = 0;
    // Without a plane of chroma between them, a frame does start after the last one's bar.
    if (!has_no_chroma_plane(luma.tiling()) && is_black_bar(luma, outer, -1))
        sum += std::max(start_break(luma, outer, thorough_segments) + corner_break(luma), 0.0F);
    // A line that starts with the bar of the one before has picture to its left.
    const bool is_after_picture = !is_filler(luma.segment(inner, -1, luma.length(inner) / 2));
    if (is_black_bar(luma, inner, -1) || (is_black_bar(luma, inner, 0) && is_after_picture))
        sum += borders_of(luma).fit() - borders_of(luma, 0).fit();
    return sum;
}

} // namespace

std::vector<Pitch> guess_starts(std::span<const Candidate> rules, Look look)
{
    std::vector<Pitch> guesses;
    for (const Candidate &rule : rules) {
        const DetileLayout &layout = rule.layout;
        const int64_t start = look.is_first
                                  ? round_down(look.picture + block_bytes, layout.frame_bytes)
                                  : round_up(look.picture, layout.frame_bytes);
        const Pitch guess{layout.*pitch_field(tiling_of(layout)), start};
        if (std::ranges::none_of(guesses, [&](const Pitch &other) {
                return other.value == guess.value && other.start == start;
            }))
            guesses.push_back(guess);
    }
    return guesses;
}

std::optional<int64_t> measure_frame_start(Window &window, const DetileLayout &layout,
                                           bool is_sized, int64_t in_phase, Look look,
                                           std::span<const Pitch> guesses)
{
    const Tiling &tiling = tiling_of(layout);
    Raster luma(window, layout, Component::luma, 0);
    const int64_t band = luma.step(pitch_axis(tiling));
    // Without a size, `layout` has only a part of the picture.
    const int64_t whole = is_sized ? luma.bytes() : luma.bytes() * 3 / 2;
    // The black bars above a wide film take up to a quarter of the picture, and a title more.
    const int64_t first =
        std::max(window.start(), look.picture - (look.is_first ? whole * 3 / 4 : 0));
    const int64_t last = look.picture + (look.is_first ? block_bytes + band : 3 * whole);

    // The search sets out from a place that is in phase, so it has that phase among its own.
    const int64_t behind = ((first - in_phase) % band + band) % band;
    luma.move(first - behind);
    Search search{.least = behind,
                  .greatest = last - luma.start(),
                  .base = luma.start(),
                  .convincing = look.is_first ? std::numeric_limits<Bits>::infinity() : plain_fit,
                  .wants_first = !look.is_first};
    if (first == 0)
        search.guesses.push_back(-luma.start());
    for (const Pitch &guess : guesses) {
        if (guess.value == layout.*pitch_field(tiling) && guess.start != 0)
            search.guesses.push_back(guess.start - luma.start());
    }
    // The chroma of the last black frame starts with as plain a break as any luma.
    search.weigh = [&](int64_t move) -> std::optional<Bits> {
        Raster moved = luma;
        moved.move(move);
        const Segment corner = moved.segment(Axis::rows, 0, 0);
        const bool is_gray = mean_of(corner) == no_colour && steps_along(corner) == 0;
        if (is_gray && moved.start() != 0 && moved.start() + block_bytes < look.picture)
            return std::nullopt;
        const bool is_beside_guess = std::ranges::any_of(search.guesses, [&](int64_t guess) {
            return move != guess && std::abs(move - guess) < shortest_header;
        });
        // Nor does a header often look like a picture.
        const bool skips_picture = look.is_first && moved.start() > look.picture + block_bytes;
        return -fit_of_bars(moved) - (is_beside_guess || skips_picture ? against_odd_header : 0);
    };
    const std::optional<Placement> found = place(window, {&luma, 1}, search);
    return found ? std::optional(luma.start() + found->move) : std::nullopt;
}

} // namespace detile::measure::search
