// SPDX-License-Identifier: BSD-2-Clause
// What is wrong with the pictures that one hypothesis makes of a frame or two.
#pragma once

#include "tiling/detect/alignment.hpp"
#include "tiling/detect/seams.hpp"
#include "tiling/detect/strays.hpp"

#include <detile/probe.h>

#include <map>

namespace detile::detect {

/// The part of the data that a hypothesis is tried on.
struct Exhibit {
    int64_t first; ///< The number of its first frame.
    int frames;    ///< One or two.
    bool is_exact; ///< The data ends where a frame does.
    Bytes window;  ///< Those frames, and those of the other hypotheses.
    int64_t window_start = 0;

    /// From frame `first + index` to the end of the window.
    Bytes frame(const Hypothesis &hypothesis, int64_t index) const
    {
        const int64_t offset = (first + index) * hypothesis.layout.frame_bytes;
        return window.subspan(static_cast<size_t>(offset - window_start));
    }
};

/// How bad one frame looks, in a measure that compares layouts of any size.
struct Cost {
    double steps = 0; ///< Roughness, with the peaks of seams counted again.
    bool has_strays = false;
};

/// Of two frames, the worse counts for faults and the better for support.
struct Findings {
    Strays strays;
    Seams seams;
    double roughness = 0; ///< The mean step between neighbours.

    // The rest is known only after inspect().
    bool is_thorough = false;
    bool is_flat = false;
    bool has_structure = false; ///< Neighbours resemble each other: this is not just grain.
    bool is_jumbled = false;
    bool step_is_sure = false; ///< Of frame_bytes.
    bool is_cut_wrongly = false;
    bool is_aligned = false;
    bool is_misaligned = false;
    bool has_unrelated_chroma = false; ///< It has detail, and none of that is luma's.
    /// The roughness of the thumbnails, which grain does not drown.
    double coarse_luma = 0;
    double coarse_chroma = 0;
    double alignment = 0;
    std::optional<double> motion; ///< How far the second frame is from the first.
    std::vector<uint64_t> digests;
    std::map<int64_t, Cost> costs; ///< By index from the exhibit's first frame.

    DetileFault fault() const;
    /// From 0 to 1: how smooth and seamless the picture is.
    double quality() const;
    /// From 0 to 1. It orders the list; what is said with confidence rests on more than this.
    double score() const;
};

/// Looks at a few bands of rows: a twentieth of the work, and enough to refute most hypotheses.
Findings glance(const Hypothesis &hypothesis, const Exhibit &exhibit, Canvas &canvas);

Findings inspect(const Hypothesis &hypothesis, const Exhibit &exhibit, Canvas &canvas);

Cost cost_of(const Hypothesis &hypothesis, Bytes frame, Canvas &canvas);

/// Whether every byte of a frame is the same, as in a buffer that was never written.
bool is_blank(const Hypothesis &hypothesis, Bytes frame);

} // namespace detile::detect
