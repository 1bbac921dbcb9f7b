// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/seams.hpp"

namespace detile::detect {
namespace {

/// Whether lines have enough in common for its loss to be seen.
bool shows_edges(const Joins &joins)
{
    return joins.significance() > 5 && joins.correlation() > 0.04;
}

/// Some borders, and for comparison the borders one line to either side of them.
class Borders {
public:
    /// `distance` is that between the lines that were compared.
    void add(std::span<const Line> lines, int index, int distance)
    {
        Joins here;
        Joins near;
        here.add(lines, index);
        if (here.pairs() == 0)
            return;
        on_.add(lines, index);
        for (const int side : {index - 1, index + distance}) {
            near.add(lines, side);
            beside_.add(lines, side);
        }
        count_++;
        active_ += here.step() > 0 || near.step() > 0 ? 1 : 0;
        raised_ += here.step() > 1.03 * near.step() + 0.02 ? 1 : 0;
        cliffs_ += here.step() > 4 * near.step() + 2.5 ? 1 : 0;
    }

    int count() const { return count_; }
    bool has_edges() const { return shows_edges(beside_); }
    /// The share of the correlation beside the borders that is kept across them.
    double kept() const { return has_edges() ? on_.correlation() / beside_.correlation() : 1; }
    /// The same, with the benefit of the doubt: grain makes it uncertain, and a dither lowers it
    /// without raising any step.
    double most_kept() const
    {
        return has_edges() && 5 * raised_ >= 2 * active_ ? kept() + 1 / beside_.significance() : 1;
    }
    double step() const { return on_.step(); }
    bool is_faint() const { return on_.step() < beside_.step() + 6; }
    double rise() const { return (on_.step() + 0.1) / (beside_.step() + 0.1); }

    /// A wrong layout keeps about nothing, and raises the step at nearly every border: a pattern
    /// of squares does so in a part of the picture. A smooth picture has no edges to keep, but
    /// shows its seams as cliffs.
    bool are_broken(double least_kept) const
    {
        return (kept() < least_kept && 4 * raised_ > 3 * active_) ||
               (3 * cliffs_ > 2 * count_ && !are_crossed());
    }
    bool are_crossed() const { return has_edges() && kept() > 0.5 && rise() < 4; }

private:
    Joins on_;
    Joins beside_;
    int count_ = 0;
    int active_ = 0;
    int raised_ = 0;
    int cliffs_ = 0;
};

/// Borders at regular intervals.
Borders grid(std::span<const Line> lines, int first, int period, int distance)
{
    Borders borders;
    for (int i = first; i < std::ssize(lines); i += period)
        borders.add(lines, i, distance);
    return borders;
}

/// The seams of 4x4 tiles in a smooth picture: low, but at most of the borders that no 8x8 block
/// has.
bool has_fine_seams(std::span<const Line> lines)
{
    int borders = 0;
    int seams = 0;
    for (size_t i = 4; i + 2 < lines.size(); i += 8) {
        if (lines[i - 2].pairs == 0 || lines[i + 2].pairs == 0)
            continue;
        const int around = std::max(lines[i - 2].step, lines[i + 2].step);
        borders++;
        seams += 2 * lines[i].step > 5 * around + lines[i].pairs ? 1 : 0;
    }
    return 2 * seams > borders;
}

/// The grids of all tilings, not just of the one on trial: tiles read as rows have seams too.
void check_grids(Seams &seams, std::span<const Line> lines, int own_period, int distance,
                 bool upright)
{
    // Coarse MPEG-2 keeps as little as 0.15 across its blocks. The borders of its blocks that
    // are no tile's show what to expect of the others.
    const Borders eights = grid(lines, 8, 16, distance);
    const double of_blocks = std::clamp(eights.kept(), 0.2, 1.0);
    const auto check = [&](const Borders &borders, double expected, double least,
                           bool is_excusable) {
        (is_excusable ? seams.suspected : seams.found) |= borders.are_broken(least * expected);
        seams.continuity = std::clamp(borders.most_kept() / expected, 0.0, seams.continuity);
    };
    check(grid(lines, 2, 4, distance), 1, 0.4, false);
    check(grid(lines, 4, 8, distance), 1, 0.45, false);
    check(eights, 0.2, 0.4, upright && eights.is_faint());
    seams.found |= has_fine_seams(lines);
    for (const int period : {16, 32, 48, 64, 96, 128}) {
        const Borders borders = grid(lines, period, period, distance);
        // A straight edge or two can lie on a coarse grid by design, as in a split screen.
        const bool is_few = period != own_period && borders.count() <= 8;
        if (borders.count() >= (period == own_period ? 1 : 4))
            check(borders, of_blocks, 0.35, upright && (borders.is_faint() || is_few));
    }
}

double peaks_of(std::span<const Line> lines)
{
    double sum = 0;
    double pairs = 1;
    for (size_t i = 2; i + 1 < lines.size(); i++) {
        if (lines[i - 1].pairs == 0 || lines[i].pairs == 0 || lines[i + 1].pairs == 0)
            continue;
        sum += std::max(0, lines[i].step - std::max(lines[i - 1].step, lines[i + 1].step));
        pairs += lines[i].pairs;
    }
    return sum / pairs;
}

/// Rows of the wrong length have no seams: each is unrelated to the next.
bool is_sheared(const Profile &luma)
{
    const Joins down = Joins::all(luma.rows);
    const Joins across = Joins::all(luma.columns);
    return shows_edges(across) && across.correlation() > 0.1 &&
           down.correlation() < 0.15 * across.correlation() && down.step() > across.step() + 0.15;
}

/// By how much the mean step to row `y` exceeds that of the rows around it.
double ledge(const Profile &profile, int y)
{
    Joins here;
    Joins above;
    Joins below;
    here.add(profile.rows, y);
    above.add(profile.rows, y - 2);
    below.add(profile.rows, y + 2);
    return above.pairs() > 0 && below.pairs() > 0
               ? here.step() - std::max(above.step(), below.step())
               : 0;
}

bool splits_chroma(const Profile &luma, const Profile &chroma)
{
    for (int y = 0; y < std::ssize(chroma.rows); y++) {
        const double height = ledge(chroma, y);
        if (height < 4)
            continue;
        double in_luma = 0;
        for (int near = 2 * y - 3; near <= 2 * y + 3; near++)
            in_luma = std::max(in_luma, ledge(luma, near));
        if (in_luma < height / 5)
            return true;
    }
    return false;
}

} // namespace

int column_samples(const Tiling &tiling)
{
    return column_bytes / tiling.shape().tile_bytes * tiling.shape().group_samples;
}

Seams find_seams(const Profile &luma, const Profile &chroma, const Tiling *tiling)
{
    const bool has_columns = tiling && tiling->has_columns();
    const bool has_tiles =
        tiling && !has_columns && tiling->arrangement != Arrangement::interleaved;
    const int width = has_columns ? column_samples(*tiling) : 0;
    const int height = has_tiles ? tiling->luma_tile_rows : 1;

    Seams seams;
    check_grids(seams, luma.rows, height, luma.row_distance, false);
    check_grids(seams, luma.columns, width, 1, true);
    check_grids(seams, chroma.rows, has_tiles ? tiling->chroma_tile_rows : 0, chroma.row_distance,
                false);
    check_grids(seams, chroma.columns, width / 2, 1, true);
    seams.splits_chroma = splits_chroma(luma, chroma);
    seams.sheared = is_sheared(luma);
    // Without tiles, the stride decides every border between rows.
    const Borders own = has_columns ? grid(luma.columns, width, width, 1)
                                    : grid(luma.rows, height, height, luma.row_distance);
    const Borders blocks =
        has_columns ? grid(luma.columns, 8, 16, 1) : grid(luma.rows, 8, 16, luma.row_distance);
    const bool is_like_blocks =
        own.step() > 0.04 && own.rise() < 1.5 * std::max(blocks.rise(), 1.0);
    seams.visible = own.has_edges();
    seams.crossed = (has_columns || has_tiles) && own.are_crossed();
    seams.level = own.count() == 0 || is_like_blocks || (own.has_edges() && own.kept() > 0.5);
    seams.peaks = peaks_of(luma.rows) + peaks_of(luma.columns) + peaks_of(chroma.rows) +
                  peaks_of(chroma.columns);
    return seams;
}

Border judge_border(std::span<const Line> lines, int index)
{
    Borders border;
    border.add(lines, index, 1);
    if (border.are_broken(0.2) && border.rise() > 1.5)
        return Border::torn;
    const bool is_akin = border.has_edges() ? border.kept() > 0.7 : border.step() < 3;
    return is_akin && border.rise() < 1.5 && lines[index].energy > 0 ? Border::continuous
                                                                     : Border::unclear;
}

std::vector<int> find_cuts(const Profile &profile)
{
    std::vector<int> cuts;
    for (int y = 0; y < std::ssize(profile.rows); y++) {
        if (ledge(profile, y) > 4)
            cuts.push_back(y);
    }
    return cuts;
}

} // namespace detile::detect
