// SPDX-License-Identifier: BSD-2-Clause
// Where planes start. For the length of one band from there, each cell's first line is like the
// lines after it and unlike what the pitch puts before it. That holds however the picture moves.
#pragma once

#include "tiling/measure/score.hpp"
#include "tiling/measure/search/phase.hpp"

namespace detile::measure::search {

struct Start {
    int64_t at;
    Bits rise; ///< By how much each byte of the first line joins worse before than after.
};

/// Edges within a picture seldom rise by this much all along, and the start of a plane mostly does.
constexpr Bits plain_rise = 1;

/// About the bytes of luma: by the request's size, or else by its pitch.
int64_t rough_luma_bytes(const DetileLayout &request);

class Starts {
public:
    Starts(const Window &window, const DetileLayout &layout, Part part);

    int64_t band() const { return band_; }
    const Grid &grid() const { return grid_; }

    Bits rise(int64_t at) const;
    /// Those in `range` that rise more than any within a band of them, in order. They are in phase
    /// with its first byte, and may lie in the padding before a plane.
    std::vector<Start> peaks(Range range) const;
    /// The few starts that a peak may stand for. No filler lies at them.
    std::vector<int64_t> pinned(int64_t peak) const;
    /// From `at` to a start within a band of it that clearly rises more; zero if there is none.
    int64_t displacement(int64_t at) const;

    /// The first byte from `from` on that is not zeros or junk, to within a sample. It is `limit`
    /// if there is none before that.
    int64_t after_filler(int64_t from, int64_t limit) const;
    /// Those of any phase. No plane that is sought has fewer bytes than two `parts`.
    std::vector<Start> search(Range range, int64_t part) const;

private:
    std::vector<int> excess(int64_t at, int64_t *live = nullptr) const;
    std::vector<int> sums(std::span<const int> first, std::span<const int> second) const;
    std::vector<int> merits(Range range) const;
    Phases line_starts(int64_t at) const;
    std::vector<int64_t> at_line_starts(int64_t peak) const;
    Bits rise_of(int sum) const;
    void add_peak(std::vector<Start> &found, Start peak) const;
    int64_t after_runs(int64_t from, int64_t limit) const;

    const Window &window_;
    const Tiling &tiling_;
    Part part_;
    Grid grid_;
    int64_t band_;
    int64_t folded_; ///< So many bytes from its start are surely the plane's.
    std::vector<Tap> before_;
    std::vector<Tap> after_;
};

} // namespace detile::measure::search
