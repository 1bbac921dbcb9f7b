// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/faults.hpp"

#include "tiling/measure/borders.hpp"

namespace detile::detect {
namespace {

/// Grain has no contrast but by chance, and the moon under heavy grain has 0.3 bits.
constexpr Bits least_contrast = 0.1F;
/// Grain that is rougher than this is noise, and no longer a flat picture.
constexpr Bits roughest_grain = 3.5F;
/// The share of noise among the segments of gravel or small print is below this.
constexpr float most_noise = 0.15F;
/// A seam is a grid of joins that lie this far from the ordinary ones towards unrelated ones.
constexpr float seam_share = 0.6F;
/// The same for a grid that the blocks of a codec lie on, with no other block edges to compare.
constexpr float block_seam_share = 0.9F;
/// Smaller differences between the means of joins are chance.
constexpr Bits least_seam = 0.15F;
constexpr int codec_block = 8;
/// Seams of this part of that strength are no fault, but a reason to try the other tilings.
constexpr float faint = 0.4F;
/// Rows of the wrong length join this much worse than columns, and have under this share of
/// their contrast.
constexpr Bits shear_cost = 0.5F;
constexpr float shear_share = 0.25F;
/// Where chroma lies in luma, samples differ by this much more from the next than from the one
/// after it, in at least this many rows running, or in this part of the picture.
constexpr Bits alternation = 2;
constexpr int alternating_rows = 4;
constexpr int alternating_part = 8;

/// One row in three that joins this much worse is no chance, given this many rows.
constexpr Bits woven_excess = 0.35F;
constexpr int least_woven_rows = 96;

struct Profiles {
    explicit Profiles(const Raster &raster, int segments = Profile::usual)
        : rows(raster, Axis::rows, segments), columns(raster, Axis::columns, segments)
    {
    }
    const Profile &operator[](Axis axis) const { return axis == Axis::rows ? rows : columns; }

    Profile rows;
    Profile columns;
};

float noise_share(const Profile &profile)
{
    float sum = 0;
    for (int line = 0; line < profile.filled(); line++)
        sum += profile[line].noise;
    return sum / static_cast<float>(std::max(profile.filled(), 1));
}

/// Noise all over, or a few lines of it before the picture's end.
bool has_noise(const Profiles &profiles)
{
    // Columns of filler count in the share of every row, and rows in that of every column.
    if (std::min(noise_share(profiles.rows), noise_share(profiles.columns)) > most_noise)
        return true;
    return std::ranges::any_of(both_axes, [&](Axis axis) {
        const Profile &profile = profiles[axis];
        for (int line = 1; line < profile.filled(); line++) {
            if (profile[line - 1].is_noise() && profile[line].is_noise())
                return true;
        }
        return 2 * profile.filled() < profile.size() && profile[profile.size() - 1].is_noise();
    });
}

/// Tall tiles have so few borders that stripes may lie on them, but then on other lines too.
bool stands_out(const Profile &profile, int period, Bits seams)
{
    constexpr int few_borders = 12;
    if (profile.filled() > few_borders * period || period <= 2 * codec_block)
        return true;
    int as_bad = 0;
    for (int line = 2 * codec_block; line < profile.filled(); line += 2 * codec_block)
        as_bad += line % period != 0 && profile[line].join >= seams ? 1 : 0;
    return as_bad <= profile.filled() / period / 2;
}

/// `furthest` is the greater far() of the two axes, and `leniency` scales the share.
bool has_seams(const Profile &profile, int period, Bits furthest, float leniency)
{
    if (period < 4 || profile.filled() <= period + 1)
        return false;
    Bits ordinary =
        std::max(profile.mean_join(period - 1, period), profile.mean_join(period + 1, period));
    // Of the seams of smaller tiles, only those that no block has.
    const int first = period;
    const Bits seams = profile.mean_join(first, std::max(period, codec_block));
    if (period > codec_block)
        ordinary = std::max(ordinary, profile.mean_join(codec_block, 2 * codec_block));
    if (period > 2 * codec_block)
        ordinary = std::max(ordinary, profile.mean_join(2 * codec_block, 4 * codec_block));
    const float share = leniency * (period == codec_block ? block_seam_share : seam_share);
    // Along stripes, a codec's blocks join no better than samples that lie far apart.
    const Bits far = period == codec_block ? furthest : profile.far();
    const Bits least = std::max(leniency * least_seam, share * (far - ordinary));
    // The edges of bars can lie on a few borders by design, but seams lie on most.
    int raised = 0;
    for (int line = period; line < profile.filled(); line += period)
        raised += profile.ledge(line) > least / 4 ? 1 : -1;
    return raised >= 0 && seams - ordinary > least && stands_out(profile, period, seams);
}

bool has_seams(const Profiles &profiles, const Raster &raster, float leniency = 1)
{
    return std::ranges::any_of(both_axes, [&](Axis axis) {
        return has_seams(profiles[axis], raster.period(axis),
                         std::max(profiles.rows.far(), profiles.columns.far()), leniency);
    });
}

/// M420 read as plain rows has one of chroma after every two.
bool is_woven(const Profile &rows)
{
    const auto [least, most] =
        std::minmax({rows.mean_join(3, 3), rows.mean_join(4, 3), rows.mean_join(5, 3)});
    return rows.filled() > least_woven_rows && most - least > woven_excess;
}

bool is_sheared(const Profiles &luma)
{
    return luma.rows.contrast() < shear_share * luma.columns.contrast() &&
           luma.rows.mean_join() > luma.columns.mean_join() + shear_cost;
}

bool holds_chroma(const Raster &luma)
{
    constexpr int segments = 6;
    int run = 0;
    int alternating = 0;
    for (int row = 0; row < luma.lines(Axis::rows) && run < alternating_rows; row++) {
        Bits sum = 0;
        for (int i = 0; i < segments; i++) {
            const int from = spread(i, segments, luma.length(Axis::rows) - 2);
            const Segment here = luma.segment(Axis::rows, row, from);
            const Bits excess = cost_of_steps(steps_along(here)) -
                                join_cost(here, luma.segment(Axis::rows, row, from + 2));
            sum += excess;
            alternating += excess > alternation ? 1 : 0;
        }
        run = sum > alternation * segments ? run + 1 : 0;
    }
    return run == alternating_rows ||
           alternating > segments * luma.lines(Axis::rows) / alternating_part;
}

Inspection inspect_luma(const Raster &luma, const Profiles &profiles)
{
    const Bits roughness = (profiles.rows.mean_join() + profiles.columns.mean_join()) / 2;
    const auto fault = [&] {
        if (has_noise(profiles))
            return DETILE_FAULT_NOISE;
        if (std::max(profiles.rows.likeness(), profiles.columns.likeness()) < least_contrast)
            return roughness > roughest_grain ? DETILE_FAULT_NOISE : DETILE_FAULT_FLAT;
        if (has_seams(profiles, luma) || is_sheared(profiles) ||
            (luma.tiling().is_linear() && is_woven(profiles.rows)))
            return DETILE_FAULT_SEAMS;
        return DETILE_FAULT_NONE;
    };
    // Tiles that are read as rows join far worse downwards than across.
    const bool is_lopsided = profiles.rows.mean_join() > profiles.columns.mean_join() + shear_cost;
    return {fault(), has_seams(profiles, luma, faint) || is_lopsided, roughness};
}

/// Filler may lie only at the ends of the lines, and only where luma has it too.
bool is_misplaced(const Profiles &chroma, const Profiles &luma)
{
    return std::ranges::any_of(both_axes, [&](Axis axis) {
        const Profile &profile = chroma[axis];
        for (int line = 0; line < profile.filled(); line++) {
            if (profile[line].is_zero())
                return true;
        }
        const Profile &beside = luma[axis];
        const bool luma_ends_in_noise = beside[beside.size() - 1].is_noise();
        return 2 * profile.filled() + 2 < beside.filled() ||
               (luma_ends_in_noise && beside.filled() + 4 < 2 * profile.filled());
    });
}

DetileFault chroma_fault(const Planes &planes, const Profiles &luma)
{
    const ChromaKind kind = chroma_kind(planes);
    if (kind == ChromaKind::filler || kind == ChromaKind::luma)
        return DETILE_FAULT_PLANES;
    const Alignment alignment = measure_alignment(planes);
    if (kind == ChromaKind::combed && !alignment.is_clear)
        return DETILE_FAULT_PLANES;
    for (const Raster &plane : planes.chroma()) {
        const Profiles chroma(plane, Profile::usual / 2);
        if (has_noise(chroma))
            return DETILE_FAULT_NOISE;
        if (is_misplaced(chroma, luma))
            return DETILE_FAULT_PLANES;
        // In chroma, a codec's blocks are half as wide.
        const float leniency =
            plane.period(Axis::columns) == codec_block / 2 ? block_seam_share / seam_share : 1;
        if (has_seams(chroma, plane, leniency) && !alignment.is_clear)
            return DETILE_FAULT_SEAMS;
    }
    return DETILE_FAULT_NONE;
}

} // namespace

Inspection inspect_luma(const Raster &luma)
{
    return inspect_luma(luma, Profiles(luma));
}

Inspection inspect(const Planes &planes)
{
    const Profiles luma(planes.luma());
    Inspection inspection = inspect_luma(planes.luma(), luma);
    if (inspection.fault == DETILE_FAULT_NONE && holds_chroma(planes.luma()))
        inspection.fault = DETILE_FAULT_PLANES;
    if (inspection.fault != DETILE_FAULT_NONE)
        return inspection;
    inspection.fault = chroma_fault(planes, luma);
    return inspection;
}

bool is_plain_black(const Planes &planes)
{
    return inspect_luma(planes.luma()).fault == DETILE_FAULT_FLAT &&
           chroma_kind(planes) == ChromaKind::gray && borders_of(planes.all).strays == 0;
}

} // namespace detile::detect
