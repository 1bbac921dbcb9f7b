// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/duel.hpp"

#include "base/bytes.hpp"

namespace detile::detect {
namespace {

struct Stretch {
    int64_t begin;
    int64_t end;
};

/// The frames of both, as far as the window holds whole frames of each.
Stretch common_stretch(const Entry &a, const Entry &b)
{
    Stretch stretch{std::min(a.begin(), b.begin()), std::max(a.end(), b.end())};
    const int64_t start = a.exhibit.window_start;
    for (const int64_t size : {a.frame_bytes(), b.frame_bytes()}) {
        stretch.begin = std::max(stretch.begin, round_up(start, size));
        stretch.end = std::min(stretch.end, round_down(start + std::ssize(a.exhibit.window), size));
    }
    return stretch;
}

/// Small frames must account for as many bytes as their rival's large ones, or they could win on
/// a patch of sky.
Cost cost_over(Entry &entry, Stretch stretch, Canvas &canvas)
{
    constexpr int64_t most_frames = 12;
    const int64_t size = entry.frame_bytes();
    const int64_t step = (stretch.end - stretch.begin) / size / most_frames + 1;
    Cost mean;
    double weights = 0;
    for (int64_t frame = stretch.begin / size; frame * size < stretch.end && !mean.has_strays;
         frame += step) {
        const auto weight = static_cast<double>(std::min((frame + 1) * size, stretch.end) -
                                                std::max(frame * size, stretch.begin));
        // The first rows of a picture must not count against the black frame before it.
        if (weights > 0 && weight < static_cast<double>(size) / 4)
            break;
        const int64_t index = frame - entry.exhibit.first;
        const auto [known, is_new] = entry.findings.costs.try_emplace(index);
        if (is_new)
            known->second =
                cost_of(entry.hypothesis, entry.exhibit.frame(entry.hypothesis, index), canvas);
        mean.steps += weight * known->second.steps;
        mean.has_strays = known->second.has_strays;
        weights += weight;
    }
    mean.steps /= weights;
    return mean;
}

// Near relatives differ in a few rows or in chroma alone, which the cost hardly shows. These tests
// part them, the surest first.

bool is_less_broken(const Findings &ours, const Findings &theirs)
{
    return ours.seams.continuity > theirs.seams.continuity + 0.5 &&
           ours.seams.peaks < 1.2 * theirs.seams.peaks;
}

bool is_better_aligned(const Findings &ours, const Findings &theirs)
{
    return ours.is_aligned && ours.alignment > 3 * theirs.alignment &&
           ours.seams.continuity > theirs.seams.continuity - 0.1;
}

bool has_any_advantage(const Findings &ours, const Findings &theirs)
{
    return (ours.is_aligned && ours.alignment > 1.5 * theirs.alignment) ||
           (ours.motion && theirs.motion && *theirs.motion > 2 * *ours.motion + 0.5) ||
           theirs.coarse_luma > 1.25 * ours.coarse_luma + 0.05 ||
           theirs.coarse_chroma > 1.25 * ours.coarse_chroma + 0.05 ||
           theirs.seams.peaks > 1.3 * ours.seams.peaks + 0.02;
}

Outcome decide(bool ahead, bool behind)
{
    if (ahead == behind)
        return Outcome::tied;
    return ahead ? Outcome::won : Outcome::lost;
}

} // namespace

bool give_same_pictures(const Entry &a, const Entry &b)
{
    const auto [ours, theirs] = std::ranges::mismatch(a.findings.digests, b.findings.digests);
    return a.has_size_of(b) && a.begin() == b.begin() &&
           (ours == a.findings.digests.end() || theirs == b.findings.digests.end());
}

Outcome duel(Entry &a, Entry &b, Canvas &canvas)
{
    if (differ_in_low_bits_only(a.hypothesis, b.hypothesis)) {
        const auto size = static_cast<size_t>(a.end() - a.begin());
        return compare_low_bits(a.hypothesis, b.hypothesis,
                                a.exhibit.frame(a.hypothesis, 0).first(size));
    }
    if (a.hypothesis.has_buffer_of(b.hypothesis) || give_same_pictures(a, b))
        return Outcome::same;

    const Stretch stretch = common_stretch(a, b);
    const bool overlap = stretch.begin < stretch.end;
    const Cost ours = overlap ? cost_over(a, stretch, canvas) : Cost{};
    const Cost theirs = overlap ? cost_over(b, stretch, canvas) : Cost{};
    if (ours.has_strays != theirs.has_strays)
        return theirs.has_strays ? Outcome::won : Outcome::lost;
    const auto by_cost = [&](double factor, double most) {
        const auto is_less = [&](double less, double more) {
            return !ours.has_strays && more > std::min(factor * less + 0.005, less + most);
        };
        return decide(is_less(ours.steps, theirs.steps), is_less(theirs.steps, ours.steps));
    };
    // Grain adds the same to both, so a large difference counts even if it is a small share.
    if (const Outcome outcome = by_cost(1.15, 0.4); outcome != Outcome::tied)
        return outcome;

    const Outcome leaning = by_cost(1.04, 0.2);
    for (const auto test : {is_less_broken, is_better_aligned, has_any_advantage}) {
        const Outcome outcome = decide(test(a.findings, b.findings), test(b.findings, a.findings));
        if (outcome != Outcome::tied && (leaning == Outcome::tied || leaning == outcome))
            return outcome;
    }
    return Outcome::tied;
}

} // namespace detile::detect
