// SPDX-License-Identifier: BSD-2-Clause
// One tiling's geometry, found field by field: pitch, frame start, chroma offset, size, frame
// bytes.
#pragma once

#include "tiling/measure/frame_start.hpp"
#include "tiling/measure/sizes.hpp"

#include <detile/probe.h>

namespace detile::detect {

struct Measurement {
    DetileLayout layout;        ///< Complete.
    const Rule *rule = nullptr; ///< The rule that gives this layout, if one does.
    int64_t origin = 0;         ///< Where the frame that was judged starts.
    DetileFault fault = DETILE_FAULT_NONE;
    bool is_doubtful = false; ///< As in an Inspection.
    bool is_loose = false;    ///< Its offsets were not measured, and no plain break confirms them.
    Bits roughness = 0;
    bool is_buffers_size = false; ///< The picture may be smaller.
    std::vector<Size> other_sizes;

    /// The bytes before the first frame.
    int64_t header() const { return origin % layout.frame_bytes; }
    const char *producer() const { return rule ? rule->producer : "measured"; }
};

/// The first step, which is enough to rule out most tilings.
struct Lead {
    DetileLayout request;
    Pitch pitch;
    std::vector<Pitch> guesses;
    std::span<const int64_t> places;
    int64_t bright_start = 0;  ///< In phase, and not at a darker copy of the picture.
    Bits roughness = 0;        ///< At the places, which are the same for every tiling.
    bool is_supported = false; ///< The pitch was given, is a rule's, or stands out.
};

/// `request` has a tiling, and whatever else it has is obeyed. Nothing if the data cannot be that.
std::optional<Lead> find_lead(const Window &window, const DetileLayout &request, Look look,
                              std::span<const int64_t> places);

/// The other steps. A result with a fault is as far as they got, completed by a rule; and there is
/// none if no rule completes it within the data.
std::optional<Measurement> follow(Window &window, const Lead &lead, Look look);

} // namespace detile::detect
