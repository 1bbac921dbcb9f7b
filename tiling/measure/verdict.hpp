// SPDX-License-Identifier: BSD-2-Clause
// Measuring a dump: propose readings, score them, refine the best, and decide once. Every warning,
// refusal and ranking comes from the result.
#pragma once

#include "tiling/measure/pool.hpp"

namespace detile::measure {

struct Verdict {
    /// Whether the first of the ranking can be relied on, if the request had left everything open.
    DetileVerdict kind = DETILE_VERDICT_UNSURE;
    /// Readings that obey the request, with the one to use first. There are none only if the
    /// request lacks a tiling or a size, or the dump holds no frame of it.
    std::vector<Entry> ranking;
    Range stretch;       ///< On which they were scored.
    int64_t picture = 0; ///< A byte of the frame that they were judged by.
    bool shows_picture = false;
    bool picture_was_seen = false; ///< Some bytes were neither flat nor random.

    /// A raw format that obeys the request, and is better than all of those.
    std::optional<Entry> raw;
    /// A reading that the request rules out, and that is clearly better.
    std::optional<Entry> better;
    /// A rule that fits the dump, and is far worse than the first.
    std::optional<Entry> overruled;
    /// Neither the size of the dump nor a search bears the first out, or it was measured and other
    /// padding is nearly as good.
    bool is_close = false;
    /// The first has its chroma start beside the plainest corner, as in a capture that began late.
    bool is_displaced = false;
    /// What picture there is comes only after the frame that was looked at.
    bool starts_in_snow = false;

    bool is_sure() const { return kind == DETILE_VERDICT_TILED || kind == DETILE_VERDICT_LINEAR; }
    bool is_scrambled() const
    {
        return best().fault == DETILE_FAULT_SEAMS || best().fault == DETILE_FAULT_PLANES;
    }
    const Entry &best() const { return ranking.front(); }
    /// The best that obeys the request, be it a raw format; or null.
    const Entry *leader() const { return raw ? &*raw : ranking.empty() ? nullptr : &best(); }
};

/// Whether layouts that the request rules out are searched for, where its own leave a doubt.
enum class Reach { asked, all };

/// Any of `request` may be left out. If a crop `is_meant`, a picture that goes on beyond the given
/// size in the same buffer does not count as better.
Verdict judge(const DetileLayout &request, Evidence &evidence, bool crop_is_meant,
              Reach reach = Reach::all);

/// One step of that: the verdict on what has been proposed. `picture` is where one was seen.
Verdict decide(const Pool &pool, std::optional<int64_t> picture, bool crop_is_meant);

} // namespace detile::measure
