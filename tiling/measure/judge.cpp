// SPDX-License-Identifier: BSD-2-Clause
// Where in a dump to look, and how widely to search, before a verdict stands.
#include "tiling/layout/options.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/proposer.hpp"
#include "tiling/measure/refine.hpp"
#include "tiling/measure/sizes.hpp"
#include "tiling/measure/verdict.hpp"

#include <cmath>

namespace detile::measure {
namespace {

/// Some tilings differ in chroma alone, so after a gray title the rest of a file must choose.
void part_equals(Verdict &verdict, Evidence &evidence, Effort &effort)
{
    const int64_t size = evidence.has_random_access() ? evidence.size().value_or(0) : 0;
    for (Entry &entry : verdict.ranking) {
        Entry &best = verdict.ranking.front();
        const int64_t step = best.layout.frame_bytes;
        if (entry.standing != DETILE_STANDING_EQUAL ||
            entry.format().tiling == best.format().tiling || size < verdict.stretch.end + step / 2)
            continue;
        Bits lead = 0;
        Bits all = 0;
        for (const int64_t at : {best.frame_at(size / 2), best.frame_at(size - step)}) {
            const Window window(evidence, {at, at + step});
            const Bits own = score(best, window, window.range(), effort).bits();
            all += own;
            lead += own - score(entry, window, window.range(), effort).bits();
        }
        if (std::abs(lead) <= std::sqrt(all) + 100)
            continue;
        if (lead > 0)
            std::swap<Reading>(best, entry);
        entry.standing = DETILE_STANDING_REJECTED;
        entry.fault = DETILE_FAULT_WORSE;
    }
}

/// Whether it has a known size, or is by a rule and may have one, as 1088 lines may be 1080.
bool has_usual_buffer(const Entry &entry)
{
    return has_known_size(entry) ||
           (entry.rule && entry.is_searched && std::ranges::any_of(entry.trim.others, is_common));
}

bool is_plain(const Verdict &verdict, const DetileLayout &request)
{
    const Entry &best = verdict.best();
    return best.header == 0 && (best.rule || is_complete(request)) && has_known_size(best) &&
           !verdict.overruled && !verdict.is_close && !verdict.is_displaced;
}

/// The proposals that the request suggests come first. The others take far longer, and are made
/// only if those leave a doubt.
Verdict judge_at(const DetileLayout &request, Evidence &evidence, const Scan &scan,
                 bool crop_is_meant, Reach reach, Effort &effort, bool is_first = true)
{
    Proposer proposer(request, evidence, scan, is_first, effort);
    bool has_rival = false;
    bool fits = false;
    const auto decide = [&] {
        const Window window(evidence, proposer.stretch());
        Pool pool(request, evidence, window, window.range(), effort);
        proposer.fill(pool);
        refine(pool);
        Verdict verdict = measure::decide(pool, scan.picture, crop_is_meant);
        if (!verdict.ranking.empty())
            proposer.keep(verdict.best());
        fits = !verdict.ranking.empty() && pool.fits(verdict.best());
        has_rival =
            reach == Reach::all && verdict.is_sure() && proposer.has_rival(pool, verdict.best());
        return verdict;
    };
    proposer.search_as_asked();
    Verdict verdict = decide();
    if (!scan.picture) {
        verdict.kind = scan.is_noise ? DETILE_VERDICT_UNSURE : DETILE_VERDICT_FLAT;
        return verdict;
    }
    // No search could change the verdict on one colour, or on a pattern that is what was said.
    if (verdict.kind == DETILE_VERDICT_FLAT ||
        (is_named(request) && !verdict.ranking.empty() && fits && is_plain(verdict, request) &&
         is_drawn(verdict.best())))
        return verdict;
    if (verdict.is_sure() && !has_rival &&
        !(is_plain(verdict, request) && verdict.best().is_searched)) {
        proposer.search_around(verdict.best(), verdict.is_displaced);
        verdict = decide();
    }
    if (verdict.raw && proposer.make_room_for(verdict.raw->layout.frame_bytes))
        verdict = decide();
    const Entry *winner = verdict.raw         ? &*verdict.raw
                          : verdict.is_sure() ? &verdict.best()
                                              : nullptr;
    if (reach == Reach::all && (!winner || !has_usual_buffer(*winner) || has_rival)) {
        proposer.search_everything();
        verdict = decide();
    }
    return verdict;
}

} // namespace

Verdict judge(const DetileLayout &request, Evidence &evidence, bool crop_is_meant, Reach reach)
{
    // A lead-in of snow, grain or one colour is passed in steps that double.
    const int most_looks = evidence.is_one_frame() ? 1 : 6;
    const int64_t frame = rough_frame_bytes(request);
    Effort effort(request.interrupt);
    const Scan first = find_picture(evidence, 0, 2 * frame);
    std::optional<int64_t> picture = first.picture;
    Verdict verdict = judge_at(request, evidence, first, crop_is_meant, reach, effort);
    for (int looks = 1;
         picture && (!verdict.shows_picture || verdict.starts_in_snow) && looks < most_looks;
         looks++) {
        if (effort.is_spent())
            break;
        const int64_t from = *picture + (std::max(frame / 4, 8 * block_bytes) << looks);
        // Snow on a pipe is not worth the memory that waiting for a picture takes.
        if (looks > 2 && !evidence.has_random_access() && verdict.kind != DETILE_VERDICT_FLAT)
            break;
        const Scan next = find_picture(evidence, from, 2 * frame);
        picture = next.picture;
        if (Verdict later = picture ? judge_at(request, evidence, next, crop_is_meant, reach,
                                               effort, *picture > from)
                                    : Verdict();
            later.shows_picture)
            verdict = std::move(later);
    }
    part_equals(verdict, evidence, effort);
    return verdict;
}

} // namespace detile::measure
