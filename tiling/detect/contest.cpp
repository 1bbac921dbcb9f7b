// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/contest.hpp"

namespace detile::detect {
namespace {

bool is_sound(const Entry &entry)
{
    return entry.findings.fault() == DETILE_FAULT_NONE;
}

/// Inspects what a glance has not refuted, the most promising first.
void examine(std::vector<Entry> &entries, Canvas &canvas)
{
    std::vector<Entry *> open;
    for (Entry &entry : entries) {
        entry.findings = glance(entry.hypothesis, entry.exhibit, canvas);
        if (!entry.findings.strays.any() && !entry.findings.is_flat)
            open.push_back(&entry);
    }
    std::ranges::stable_sort(open, std::greater(), [](const Entry *entry) {
        const Seams &seams = entry->findings.seams;
        return entry->findings.quality() + (seams.crossed && seams.continuity > 0.8 ? 0.25 : 0);
    });
    // Those of one size are all inspected. Of many sizes, as many as take a third of a second.
    const bool has_limit = !entries.front().has_size_of(entries.back());
    // Nearly empty pictures are the smoothest of all, and must not take the others' turn.
    std::array<int64_t, 2> samples_left{50'000'000, 15'000'000};
    for (Entry *entry : open) {
        int64_t &left = samples_left[entry->findings.roughness < 0.04 ? 1 : 0];
        if (has_limit && left < 0)
            continue;
        entry->findings = inspect(entry->hypothesis, entry->exhibit, canvas);
        left -= entry->area();
    }
}

/// Whether the picture of `large` goes on beyond that of `small`, in the same buffer. Padding
/// that repeats the last row or column does not.
bool shows_more(const Entry &large, const Entry &small, Canvas &canvas)
{
    const Strays &outer = large.findings.strays;
    const DetileLayout &inner = small.hypothesis.layout;
    // Decoders fill the last row of macroblocks with whatever codes best.
    constexpr int macroblock = 16;
    const int right = inner.width + 2 < outer.width ? inner.width - 1 : outer.width;
    const int bottom = inner.height + macroblock <= outer.height ? inner.height - 1 : outer.height;
    const Rows all{0, large.hypothesis.layout.height};
    for (int i = 0; i < large.exhibit.frames; i++) {
        canvas.draw(large.hypothesis, large.exhibit.frame(large.hypothesis, i), {&all, 1});
        const PlaneView luma = canvas.luma();
        for (int y = 0; y < outer.height; y++) {
            const uint8_t *row = luma.row(y);
            if (std::adjacent_find(row + right, row + outer.width, std::not_equal_to()) !=
                    row + outer.width ||
                (y > bottom && !std::equal(row, row + outer.width, luma.row(bottom))))
                return true;
        }
    }
    return false;
}

bool has_margin(const Entry &entry)
{
    return int64_t{entry.findings.strays.width} * entry.findings.strays.height < entry.area();
}

/// Of two that are equally right, whether `a` accounts for more of the data.
bool explains_more(const Entry &a, const Entry &b, Canvas &canvas)
{
    if (!a.has_size_of(b))
        return a.area() > b.area() ? shows_more(a, b, canvas)
                                   : has_margin(b) && !shows_more(b, a, canvas);
    return std::pair(a.exhibit.frames, a.exhibit.is_exact) >
           std::pair(b.exhibit.frames, b.exhibit.is_exact);
}

bool is_contender(const Entry &entry)
{
    return entry.findings.is_thorough && !entry.findings.strays.any() && !entry.findings.is_flat;
}

Entry *find_leader(std::vector<Entry> &entries, Canvas &canvas)
{
    Entry *leader = nullptr;
    for (Entry &entry : entries) {
        if (!is_sound(entry))
            continue;
        const Outcome outcome = leader ? duel(entry, *leader, canvas) : Outcome::won;
        if (outcome == Outcome::won ||
            (outcome == Outcome::same && explains_more(entry, *leader, canvas)) ||
            (outcome == Outcome::tied && entry.has_size_of(*leader) &&
             entry.findings.score() > leader->findings.score()))
            leader = &entry;
    }
    return leader;
}

/// A true picture can look faulty, by straight edges on a grid for one. So a rival's fault counts
/// only against a leader that is at least as good, and clearly free of that fault.
bool fault_settles(const Entry &leader, const Entry &rival, Outcome outcome)
{
    const Findings &ours = leader.findings;
    const Findings &theirs = rival.findings;
    // Of one tiling, a part of the picture can be smoother than the whole.
    if (theirs.is_cut_wrongly && leader.hypothesis.tiling() == rival.hypothesis.tiling())
        return true;
    if (theirs.seams.splits_chroma && ours.is_aligned && ours.alignment > 2 * theirs.alignment)
        return true;
    // So can a black lead-in, if that is all of which the rival has a whole frame.
    if (rival.exhibit.frames < leader.exhibit.frames && rival.end() < leader.end() * 3 / 4)
        return true;
    if (outcome != Outcome::tied)
        return outcome != Outcome::lost;
    if (leader.has_size_of(rival) && theirs.roughness < ours.roughness &&
        theirs.seams.peaks < ours.seams.peaks)
        return false;
    return !leader.has_size_of(rival) || theirs.is_cut_wrongly || theirs.seams.splits_chroma ||
           (ours.seams.continuity > theirs.seams.continuity + 0.3 &&
            ours.seams.peaks < 1.2 * theirs.seams.peaks) ||
           (theirs.seams.sheared && !ours.seams.sheared) || (ours.is_aligned && !theirs.is_aligned);
}

DetileStanding standing_against(Entry &leader, Entry &rival, Canvas &canvas)
{
    const auto possible_if = [](bool is_possible) {
        return is_possible ? DETILE_STANDING_POSSIBLE : DETILE_STANDING_REJECTED;
    };
    // If the same bytes can be read as flat frames, the leader's detail is only their padding.
    if (rival.findings.is_thorough && rival.findings.is_flat)
        return possible_if(rival.end() + leader.frame_bytes() / 4 >= leader.end());
    if (!is_contender(rival))
        return DETILE_STANDING_REJECTED;

    const Outcome outcome = duel(leader, rival, canvas);
    if (!is_sound(rival))
        return possible_if(!fault_settles(leader, rival, outcome));
    if (outcome != Outcome::same)
        return possible_if(outcome != Outcome::won);
    if (leader.has_size_of(rival) && rival.exhibit.frames >= leader.exhibit.frames)
        return DETILE_STANDING_EQUAL;
    // The leader's second frame may be only the rival's trailer and the start of its next.
    if (leader.has_size_of(rival))
        return possible_if(!leader.findings.step_is_sure && !leader.exhibit.is_exact &&
                           leader.findings.motion && !leader.findings.is_aligned);
    return leader.area() > rival.area() && shows_more(leader, rival, canvas)
               ? DETILE_STANDING_REJECTED
               : DETILE_STANDING_OTHER_SIZE;
}

/// Whether a rival gives the same pictures as the leader's buffer does at another size.
bool is_relative(const Entry &rival, std::span<const Entry> entries)
{
    return std::ranges::any_of(entries, [&](const Entry &entry) {
        return entry.standing == DETILE_STANDING_OTHER_SIZE && give_same_pictures(entry, rival);
    });
}

} // namespace

bool hold_contest(std::vector<Entry> &entries, Canvas &canvas)
{
    if (entries.empty())
        return false;
    examine(entries, canvas);

    Entry *leader = find_leader(entries, canvas);
    for (Entry &entry : entries) {
        if (leader)
            entry.standing =
                &entry == leader ? DETILE_STANDING_BEST : standing_against(*leader, entry, canvas);
    }
    bool is_clear = leader != nullptr;
    for (Entry &entry : entries) {
        if (entry.standing == DETILE_STANDING_POSSIBLE && is_relative(entry, entries))
            entry.standing = DETILE_STANDING_OTHER_SIZE;
        is_clear &= entry.standing != DETILE_STANDING_POSSIBLE;
    }
    std::ranges::stable_sort(entries, {}, [](const Entry &entry) {
        return std::pair(entry.standing, -entry.findings.score());
    });
    return is_clear;
}

} // namespace detile::detect
