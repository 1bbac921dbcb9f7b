// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/findings.hpp"

#include "base/bytes.hpp"
#include "tiling/detect/thumbnail.hpp"

namespace detile::detect {
namespace {

Profile profile_of(std::initializer_list<PlaneView> planes, std::span<const Rows> bands)
{
    if (!is_combed(*planes.begin(), bands)) {
        Profile profile(planes, bands, 1);
        // Fields that have moved apart can be alike in level, and still share no edges.
        if (Joins::all(profile.rows).correlation() > Joins::all(profile.columns).correlation() / 3)
            return profile;
    }
    return {planes, bands, 2};
}

struct Profiles {
    Profiles(const Canvas &canvas, std::span<const Rows> bands)
        : luma(profile_of({canvas.luma()}, bands)),
          chroma(profile_of({canvas.cb(), canvas.cr()}, chroma_of(bands)))
    {
    }

    static std::vector<Rows> chroma_of(std::span<const Rows> bands)
    {
        std::vector<Rows> halves(bands.size());
        std::ranges::transform(bands, halves.begin(), &Rows::chroma);
        return halves;
    }

    Profile luma;
    Profile chroma;
};

double roughness_of(const Profile &profile)
{
    return (Joins::all(profile.rows).step() + Joins::all(profile.columns).step()) / 2;
}

double correlation_of(const Profile &profile)
{
    return std::min(Joins::all(profile.rows).correlation(),
                    Joins::all(profile.columns).correlation());
}

bool has_edges(const Profile &profile)
{
    constexpr double significant = 8;
    return std::max(Joins::all(profile.rows).significance(),
                    Joins::all(profile.columns).significance()) > significant;
}

/// A picture that is this rough is either a fine texture, whose edges go on from line to line, or
/// bits in the wrong order.
bool is_jumbled(const Profile &profile)
{
    return roughness_of(profile) > 13 && correlation_of(profile) < 0.45;
}

Cost add_faults(Findings &findings, const Hypothesis &hypothesis, const Canvas &canvas,
                const Profiles &profiles)
{
    const Strays strays = find_strays(canvas, profiles.luma, profiles.chroma);
    findings.strays.noise = std::max(findings.strays.noise, strays.noise);
    findings.strays.misplaced = std::max(findings.strays.misplaced, strays.misplaced);
    findings.strays.width = std::max(findings.strays.width, strays.width);
    findings.strays.height = std::max(findings.strays.height, strays.height);

    const Seams seams = find_seams(profiles.luma, profiles.chroma, hypothesis.tiling());
    findings.seams.found |= seams.found;
    findings.seams.splits_chroma |= seams.splits_chroma;
    findings.seams.visible |= seams.visible;
    findings.seams.suspected |= seams.suspected;
    findings.seams.sheared |= seams.sheared;
    findings.seams.level |= seams.level;
    findings.seams.crossed |= seams.crossed;
    findings.seams.continuity = std::min(findings.seams.continuity, seams.continuity);
    findings.seams.peaks = std::max(findings.seams.peaks, seams.peaks);

    const double roughness = (2 * roughness_of(profiles.luma) + roughness_of(profiles.chroma)) / 3;
    findings.roughness = std::max(findings.roughness, roughness);
    return {roughness + seams.peaks, strays.any()};
}

void add_support(Findings &findings, const Canvas &canvas, const Profiles &profiles,
                 const Thumbnail &thumbnail)
{
    findings.has_structure |=
        has_edges(profiles.luma) || has_edges(profiles.chroma) || thumbnail.is_smooth();
    findings.is_jumbled |= is_jumbled(profiles.luma) || is_jumbled(profiles.chroma);
    const Alignment alignment = measure_alignment(canvas);
    findings.is_aligned |= alignment.is_clear;
    findings.is_misaligned |= alignment.is_off;

    const Thumbnail cb(canvas.cb());
    const Thumbnail cr(canvas.cr());
    const double coarse_chroma = (cb.roughness() + cr.roughness()) / 2;
    const bool has_detail =
        coarse_chroma > 2.5 || (has_edges(profiles.chroma) && roughness_of(profiles.chroma) > 1 &&
                                correlation_of(profiles.chroma) > 0.2);
    if (has_detail && alignment.is_absent) {
        // Grain can drown the fine edges and leave the coarse ones.
        const Thumbnail luma(canvas.luma(), 16);
        const auto gain = [&](const Thumbnail &chroma) {
            return luma.likeness(chroma, 0) - std::max(luma.likeness(chroma, 2), 0.0);
        };
        findings.has_unrelated_chroma |= std::max(gain(cb), gain(cr)) < 0.15;
    }
    findings.coarse_luma = std::max(findings.coarse_luma, thumbnail.roughness());
    findings.coarse_chroma = std::max(findings.coarse_chroma, coarse_chroma);
    findings.alignment = std::max(findings.alignment, alignment.gain);
}

/// Where SAND's columns hold both planes, any run of them is a faultless picture, so a wrong width
/// shows only at the ends of the true frames: as a tear, or as a picture that goes on to the right.
bool has_wrong_width(const Hypothesis &hypothesis, const Exhibit &exhibit, Canvas &canvas)
{
    const DetileLayout &layout = hypothesis.layout;
    const int samples = column_samples(*hypothesis.tiling());
    const int edge = static_cast<int>(layout.stride / column_bytes) * samples;
    Hypothesis wider = hypothesis;
    wider.layout.width = edge + samples;
    wider.layout.stride += column_bytes;
    wider.layout.frame_bytes = wider.layout.stride * layout.column_height;

    const Rows all{0, layout.height};
    for (int i = 0; i < exhibit.frames; i++) {
        const Bytes frame = exhibit.frame(hypothesis, i);
        const bool goes_on =
            std::ssize(frame) >= wider.layout.frame_bytes && wider.layout.width <= DETILE_MAX_SIZE;
        canvas.draw(goes_on ? wider : hypothesis, frame, {&all, 1});
        const Profile luma({canvas.luma()}, {&all, 1}, 1);
        for (int x = samples; x < layout.width; x += samples) {
            if (judge_border(luma.columns, x) == Border::torn)
                return true;
        }
        if (goes_on && judge_border(luma.columns, edge) == Border::continuous)
            return true;
    }
    return false;
}

/// M420 has no end of a plane to miss: at a wrong height the picture just rolls, and the true
/// frames' end cuts across it. The picture's own cuts stay where they are, or pair up as a
/// letterbox's do.
bool has_rolled(std::span<const std::vector<int>> cuts, int height)
{
    const auto has_cut_near = [](std::span<const int> rows, int y, int reach) {
        return std::ranges::any_of(rows, [&](int row) { return std::abs(row - y) <= reach; });
    };
    return std::ranges::any_of(cuts.back(), [&](int y) {
        return cuts.size() == 2 ? !has_cut_near(cuts.front(), y, 6)
                                : !has_cut_near(cuts.back(), height - y, 8);
    });
}

/// Three bands, each astride a multiple of 128 rows where the picture is high enough: every
/// tiling has a border there.
std::vector<Rows> sample_bands(int height)
{
    constexpr int reach = 10;
    if (height < 128)
        return {{0, height}};
    const int grid = height >= 512 ? 128 : 32;
    std::vector<Rows> bands;
    for (int quarter = 1; quarter < 4; quarter++) {
        const int middle = round_down(height * quarter / 4, grid);
        bands.push_back({middle - reach, middle + reach});
    }
    return bands;
}

bool is_well_aligned(const Findings &findings)
{
    return findings.is_aligned && findings.alignment > 0.025;
}

bool has_seams(const Findings &findings)
{
    const Seams &seams = findings.seams;
    // The coarsest MPEG-2 of the accuracy set has peaks of 1.7.
    return seams.found || (seams.peaks > 2.5 && !findings.step_is_sure) ||
           (seams.sheared && !findings.is_aligned) ||
           (seams.suspected && !(is_well_aligned(findings) && seams.peaks < 1.8));
}

/// To have no fault is not enough, because the true layout may not be among the hypotheses.
/// Where chroma does not speak for one, as in gray pictures, the seams or the next frame must.
DetileFault want_of_support(const Findings &findings)
{
    const Seams &seams = findings.seams;
    if (is_well_aligned(findings) || (findings.is_aligned && seams.continuity > 0.6))
        return DETILE_FAULT_NONE;
    // Grain alone can take a grid's continuity down to a third, but it leaves no peaks.
    const bool is_steady = findings.step_is_sure && seams.peaks < 0.3;
    if (!seams.level || seams.continuity < (is_steady ? 0.3 : 0.5) ||
        (findings.is_aligned && !is_steady && !seams.crossed))
        return DETILE_FAULT_SEAMS;

    const bool seams_vouch = seams.crossed && seams.continuity > 0.7;
    if (findings.has_unrelated_chroma && !seams_vouch)
        return DETILE_FAULT_CHROMA;
    if (findings.step_is_sure)
        return DETILE_FAULT_NONE;
    if (!seams.visible && findings.roughness > 3)
        return DETILE_FAULT_NOISE;
    if (!seams.crossed && findings.roughness < 0.05)
        return DETILE_FAULT_FLAT;
    return findings.coarse_chroma > 1.5 && !seams_vouch && !findings.is_aligned
               ? DETILE_FAULT_CHROMA
               : DETILE_FAULT_NONE;
}

} // namespace

DetileFault Findings::fault() const
{
    if (strays.any())
        return strays.noise >= strays.misplaced ? DETILE_FAULT_NOISE : DETILE_FAULT_PLANES;
    if (is_flat)
        return DETILE_FAULT_FLAT;
    if (has_seams(*this))
        return DETILE_FAULT_SEAMS;
    if (!is_thorough)
        return DETILE_FAULT_WORSE;
    if (!has_structure || is_jumbled)
        return DETILE_FAULT_NOISE;
    if (is_cut_wrongly)
        return DETILE_FAULT_WIDTH;
    if (is_misaligned || seams.splits_chroma)
        return DETILE_FAULT_CHROMA;
    return want_of_support(*this);
}

double Findings::quality() const
{
    const double smoothness = 1 - roughness / max_step;
    const double whole = seams.sheared && !is_aligned ? 0.5 : (1 + seams.continuity) / 2;
    const double in_place = strays.any() ? 0.7 - 0.5 * std::max(strays.noise, strays.misplaced) : 1;
    return smoothness * whole * in_place;
}

double Findings::score() const
{
    if (fault() == DETILE_FAULT_NONE)
        return (1 + quality()) / 2;
    // Nothing is smoother than an empty picture, and nothing says less.
    const bool is_empty = is_flat || (roughness < 0.01 && !is_thorough);
    return quality() / (is_empty ? 4 : 2);
}

Cost cost_of(const Hypothesis &hypothesis, Bytes frame, Canvas &canvas)
{
    if (is_blank(hypothesis, frame))
        return {};
    const Rows all{0, hypothesis.layout.height};
    canvas.draw(hypothesis, frame, {&all, 1});
    Findings unused;
    return add_faults(unused, hypothesis, canvas, Profiles(canvas, {&all, 1}));
}

bool is_blank(const Hypothesis &hypothesis, Bytes frame)
{
    const auto size = static_cast<size_t>(hypothesis.layout.frame_bytes);
    return std::memcmp(frame.data(), frame.data() + 1, size - 1) == 0;
}

Findings glance(const Hypothesis &hypothesis, const Exhibit &exhibit, Canvas &canvas)
{
    const std::vector<Rows> bands = sample_bands(hypothesis.layout.height);
    Findings findings;
    findings.is_flat = true;
    for (int i = 0; i < exhibit.frames && !findings.strays.any(); i++) {
        if (is_blank(hypothesis, exhibit.frame(hypothesis, i)))
            continue;
        canvas.draw(hypothesis, exhibit.frame(hypothesis, i), bands);
        add_faults(findings, hypothesis, canvas, Profiles(canvas, bands));
        findings.is_flat = false;
    }
    return findings;
}

Findings inspect(const Hypothesis &hypothesis, const Exhibit &exhibit, Canvas &canvas)
{
    const Rows all{0, hypothesis.layout.height};
    Findings findings;
    findings.is_thorough = findings.is_flat = true;
    std::vector<Thumbnail> thumbnails;
    std::vector<std::vector<int>> cuts;
    for (int i = 0; i < exhibit.frames; i++) {
        if (is_blank(hypothesis, exhibit.frame(hypothesis, i))) {
            findings.digests.push_back(0);
            continue;
        }
        canvas.draw(hypothesis, exhibit.frame(hypothesis, i), {&all, 1});
        const Profiles profiles(canvas, {&all, 1});
        findings.costs[i] = add_faults(findings, hypothesis, canvas, profiles);
        if (findings.strays.any()) {
            findings.is_flat = false;
            return findings;
        }
        findings.digests.push_back(canvas.digest());
        if (is_flat(canvas))
            continue;
        findings.is_flat = false;
        cuts.push_back(find_cuts(profiles.luma));
        add_support(findings, canvas, profiles, thumbnails.emplace_back(canvas.luma()));
    }

    // Two frames that resemble each other vouch for the distance between them.
    findings.step_is_sure = exhibit.frames == 1 && exhibit.is_exact;
    if (thumbnails.size() == 2) {
        findings.motion = thumbnails[0].distance(thumbnails[1]);
        findings.step_is_sure = *findings.motion < 0.4 * thumbnails[0].contrast();
    }
    const Tiling *tiling = hypothesis.tiling();
    if (tiling && tiling->arrangement == Arrangement::interleaved &&
        (cuts.size() == 2 || (cuts.size() == 1 && !exhibit.is_exact)))
        findings.is_cut_wrongly = has_rolled(cuts, hypothesis.layout.height);
    if (tiling && tiling->arrangement == Arrangement::shared_columns && !findings.step_is_sure &&
        findings.fault() == DETILE_FAULT_NONE)
        findings.is_cut_wrongly = has_wrong_width(hypothesis, exhibit, canvas);
    return findings;
}

} // namespace detile::detect
