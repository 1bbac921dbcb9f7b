// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/survey.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/comparison.hpp"
#include "tiling/measure/faults.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/rules.hpp"

namespace detile::detect {
namespace {

/// A tiling whose luma is this much rougher than another's is wrong, even if that one fails later.
/// Chance makes a fifth of this.
constexpr Bits hopeless = 0.25F;
/// Data that no tiling makes smoother than this is noise; gravel has 5 bits.
constexpr Bits noise_roughness = 6.5F;
/// The size of a frame until one is known: 1080p in 16-bit samples.
constexpr int64_t usual_frame_bytes = 1920 * 1088 * 3;
/// A black lead-in with grain is passed in steps that double, from one frame on.
constexpr int most_flat_looks = 8;

int64_t rough_frame_bytes(const DetileLayout &request)
{
    return request.width != 0 ? int64_t{3} * request.width * request.height : usual_frame_bytes;
}

std::vector<Lead> leads_for(const Window &window, const DetileLayout &request, Look look,
                            std::span<const int64_t> places)
{
    std::vector<Lead> leads;
    for (const Tiling &tiling : tilings()) {
        // Cr first looks the same as Cb first, so it must be asked for.
        if (request.tiling ? request.tiling != &tiling : tiling.cr_first)
            continue;
        DetileLayout named = request;
        named.tiling = &tiling;
        const bool is_refused =
            request.width != 0
                ? rules_for(named).empty()
                : (request.column_height != 0 && !tiling.has_columns()) ||
                      request.stride % tiling.stride_unit() != 0 ||
                      (request.stride != 0 && request.stride < tiling.least_stride(segment_length));
        if (is_refused)
            continue;
        if (std::optional<Lead> lead = find_lead(window, named, look, places))
            leads.push_back(std::move(*lead));
    }
    // p010 whose two bytes are equal is smoother as bytes, and only its chroma can tell.
    for (Lead &words : leads) {
        for (const Lead &bytes : leads) {
            const Tiling &plain = tiling_of(bytes.request.tiling);
            if (tiling_of(words.request.tiling).packing == Packing::p010_rows &&
                plain.is_linear() && plain.depth == 8 && bytes.pitch.value == words.pitch.value)
                words.roughness = std::min(words.roughness, bytes.roughness);
        }
    }
    std::ranges::stable_sort(leads, {}, &Lead::roughness);
    return leads;
}

bool has_contrast(const Lead &lead)
{
    return lead.pitch.contrast >= least_pitch_contrast;
}

/// Whether even the smoothest tiling makes only noise, at any pitch. To follow the rules of every
/// tiling through that would take seconds.
bool has_only_snow(Window &window, const DetileLayout &request, Look look,
                   std::span<const Lead> leads)
{
    if (request.tiling || request.width == 0 || leads.empty() || has_contrast(leads.front()))
        return false;
    const Lead &best = leads.front();
    const Raster luma(window, with_pitch(best.request, best.pitch.value), Component::luma,
                      best.pitch.start);
    if (!window.reach(luma.start() + luma.bytes()) ||
        inspect_luma(luma).fault != DETILE_FAULT_NOISE)
        return false;
    if (look.is_first)
        return true;
    // Any other look also finds a picture that starts up to two frames further on.
    const Look later{look.picture + rough_frame_bytes(request), false};
    const std::vector<int64_t> places = pitch_places(window, request, later.picture);
    const std::vector<Lead> next = leads_for(window, request, later, places);
    return !next.empty() && !has_contrast(next.front()) &&
           next.front().roughness > best.roughness - hopeless;
}

bool is_contender(const Measurement &found)
{
    return found.fault == DETILE_FAULT_NONE || found.fault == DETILE_FAULT_422;
}

/// Of two results that make the same pictures, the one to report.
bool is_plainer(const Measurement &a, const Measurement &b)
{
    return std::tuple(a.header() != 0, !a.rule, a.layout.tiling) <
           std::tuple(b.header() != 0, !b.rule, b.layout.tiling);
}

/// The same layouts on a later frame of a file, which may have the colour that this one lacks.
Outcome compare_later(Evidence &evidence, Measurement a, Measurement b)
{
    const std::optional<int64_t> size = evidence.size();
    const int64_t frame = a.layout.frame_bytes;
    if (!size || !evidence.has_random_access() || frame != b.layout.frame_bytes ||
        a.origin != b.origin)
        return Outcome::same;
    const int64_t last = (*size - a.origin) / frame - 1;
    const int64_t first = a.origin;
    Outcome outcome = Outcome::same;
    for (const int64_t index : {last / 2, last}) {
        if (index <= 0)
            continue;
        a.origin = b.origin = first + index * frame;
        Window window(evidence, a.origin);
        outcome = compare(window, a, b);
        if (outcome == Outcome::won || outcome == Outcome::lost)
            break;
    }
    return outcome;
}

Outcome compare_anywhere(Evidence &evidence, const Measurement &a, const Measurement &b)
{
    Window window(evidence, std::max<int64_t>(std::min(a.origin, b.origin), 0));
    Outcome outcome = compare(window, a, b);
    if (outcome == Outcome::same || outcome == Outcome::tied) {
        const Outcome later = compare_later(evidence, a, b);
        outcome = later == Outcome::same ? outcome : later;
    }
    return outcome;
}

/// Whether a tiling that came to nothing still makes clearly smoother luma than the winner. Then
/// the winner is only a misreading that happens to have no fault.
bool has_smoother_loser(Evidence &evidence, const Entry &best, std::span<const Lead> leads)
{
    const auto own = std::ranges::find(leads, best.layout.tiling,
                                       [](const Lead &lead) { return lead.request.tiling; });
    Window window(evidence, best.origin);
    return std::any_of(leads.begin(), own, [&](const Lead &lead) {
        // M420's rows of gray chroma make it smoother still when they are taken for luma.
        const bool is_own_rows =
            tiling_of(best.layout.tiling).has_plain_rows() &&
            tiling_of(lead.request.tiling).is_linear() &&
            (lead.pitch.value == best.layout.stride ||
             is_unwoven(with_pitch(lead.request, lead.pitch.value), best.layout));
        return lead.is_supported && !is_own_rows &&
               is_smoother(window, with_pitch(lead.request, lead.pitch.value), lead.bright_start,
                           best);
    });
}

/// Sets the standings of the faultless entries, and says whether one has won.
bool decide(Evidence &evidence, std::span<Entry> entries)
{
    std::ranges::stable_sort(entries, is_plainer);
    std::vector<Outcome> outcomes(entries.size());
    size_t best = 0;
    for (size_t i = 1; i < entries.size(); i++) {
        outcomes[i] = compare_anywhere(evidence, entries[best], entries[i]);
        best = outcomes[i] == Outcome::lost ? i : best;
    }
    bool has_rival = false;
    for (size_t i = 0; i < entries.size(); i++) {
        if (i < best)
            outcomes[i] = compare_anywhere(evidence, entries[best], entries[i]);
        Entry &entry = entries[i];
        if (i == best) {
            entry.standing = DETILE_STANDING_BEST;
        } else if (outcomes[i] == Outcome::won) {
            entry.fault = DETILE_FAULT_WORSE;
        } else if (outcomes[i] == Outcome::same) {
            entry.standing = DETILE_STANDING_EQUAL;
        } else {
            entry.standing = DETILE_STANDING_POSSIBLE;
            has_rival = true;
        }
    }
    return !entries.empty() && !has_rival;
}

Verdict look_once(const DetileLayout &request, Evidence &evidence, Look look)
{
    Verdict verdict{.picture = look.picture};
    Window window = window_at(evidence, request, look.picture);
    const std::vector<int64_t> places = pitch_places(window, request, look.picture);
    std::vector<Lead> leads = leads_for(window, request, look, places);
    const bool is_snow = has_only_snow(window, request, look, leads);
    bool is_flat = false;
    for (Lead &lead : leads) {
        if (lead.roughness > std::min(leads.front().roughness + hopeless, noise_roughness))
            break;
        // Where no pitch joins better than another, there is no picture to measure.
        is_flat |= !lead.is_supported && &lead == &leads.front();
        if (!lead.is_supported || (is_snow && !has_contrast(lead)))
            continue;
        lead.pitch = straightened(window, lead.request, lead.pitch, places, lead.guesses);
        if (std::optional<Measurement> found = follow(window, lead, look)) {
            is_flat |= found->fault == DETILE_FAULT_FLAT;
            verdict.ranking.push_back({std::move(*found)});
        }
    }

    std::vector<Entry> &ranking = verdict.ranking;
    const auto faulty = std::stable_partition(ranking.begin(), ranking.end(), is_contender);
    const bool has_winner = decide(evidence, {ranking.begin(), faulty});
    std::ranges::stable_sort(ranking, {}, &Entry::standing);
    // Gray 4:2:2 makes the same pictures as 4:2:0 with padding, but is not to be called that.
    const auto twice = std::ranges::find(ranking, DETILE_FAULT_422, &Entry::fault);
    if (twice != ranking.end()) {
        std::rotate(ranking.begin(), twice, twice + 1);
        for (Entry &entry : ranking)
            entry.standing = entry.fault == DETILE_FAULT_NONE ? DETILE_STANDING_POSSIBLE
                                                              : DETILE_STANDING_REJECTED;
    } else if (has_winner && !has_smoother_loser(evidence, verdict.best(), leads)) {
        const bool is_linear = tiling_of(verdict.best().layout.tiling).is_linear();
        verdict.kind = is_linear ? DETILE_VERDICT_LINEAR : DETILE_VERDICT_TILED;
    } else if (is_flat && faulty == ranking.begin()) {
        verdict.kind = DETILE_VERDICT_FLAT;
    }
    return verdict;
}

/// Then the first frame's luma has no chroma after it, or seems to have that of the second.
bool may_start_in_mid_frame(const Verdict &verdict)
{
    if (!verdict.is_sure())
        return verdict.kind == DETILE_VERDICT_UNSURE &&
               std::ranges::none_of(verdict.ranking, [](const Entry &entry) {
                   return entry.standing != DETILE_STANDING_REJECTED || is_contender(entry);
               });
    const DetileLayout &layout = verdict.best().layout;
    const int64_t luma = layout.stride * layout.height;
    return !verdict.best().rule && layout.frame_bytes > luma * 5 / 2;
}

} // namespace

Window window_at(Evidence &evidence, const DetileLayout &request, int64_t offset)
{
    return {evidence, std::max<int64_t>(offset - 3 * rough_frame_bytes(request), 0)};
}

Verdict survey(const DetileLayout &request, Evidence &evidence)
{
    const int64_t frame = rough_frame_bytes(request);
    Scan scan = find_picture(evidence, 0, 2 * frame);
    if (!scan.picture)
        return {scan.is_noise ? DETILE_VERDICT_UNSURE : DETILE_VERDICT_FLAT};
    Verdict verdict = look_once(request, evidence, {*scan.picture});

    int64_t step = frame / 2;
    for (int looks = 1; verdict.kind == DETILE_VERDICT_FLAT && looks < most_flat_looks; looks++) {
        const int64_t from = *scan.picture + step;
        step *= 2;
        scan = find_picture(evidence, from, 2 * frame);
        if (!scan.picture || evidence.is_one_frame())
            break;
        verdict = look_once(request, evidence, {*scan.picture, *scan.picture > from});
    }

    if (*verdict.picture == 0 && !evidence.is_one_frame() && may_start_in_mid_frame(verdict)) {
        Verdict later = look_once(request, evidence, {block_bytes, false});
        later.picture = verdict.picture;
        // Where frames run straight on, a wrong size has as good a start somewhere.
        const bool is_found =
            later.is_sure() &&
            (later.best().rule || !has_no_chroma_plane(tiling_of(later.best().layout.tiling)));
        if (is_found && (!verdict.is_sure() || later.best().layout.frame_bytes * 3 / 2 <
                                                   verdict.best().layout.frame_bytes))
            return later;
    }

    // A file that starts with a fade or a title may be plainer in its middle.
    const int64_t middle = evidence.size().value_or(0) / 2;
    if (!verdict.is_sure() && evidence.has_random_access() && !evidence.is_one_frame() &&
        middle > *verdict.picture + 2 * frame) {
        scan = find_picture(evidence, middle, 2 * frame);
        Verdict later =
            scan.picture ? look_once(request, evidence, {*scan.picture, false}) : Verdict{};
        // From there, lost bytes cannot be told from a header.
        if (later.is_sure() && later.best().header() == 0)
            return later;
    }
    return verdict;
}

} // namespace detile::detect
