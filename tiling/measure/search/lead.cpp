// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/lead.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/chroma_offset.hpp"
#include "tiling/measure/search/frame_bytes.hpp"
#include "tiling/measure/search/picture_size.hpp"
#include "tiling/measure/search/rules.hpp"

namespace detile::measure::search {
namespace {

/// How many times the size of luma chroma may lie from the frame's start: after a given size, and
/// after a trial size, which may be a third of the picture.
constexpr int reach_of_given = 2;
constexpr int reach_of_trial = 3;

/// SAND's stride is only the number of its columns.
DetileLayout with_size(DetileLayout layout, Size size, const DetileLayout &request)
{
    const Tiling &tiling = tiling_of(layout);
    layout.width = size.width;
    layout.height = size.height;
    if (tiling.has_columns() && request.stride == 0)
        layout.stride = tiling.least_stride(size.width);
    return layout;
}

/// The frames that start at `origin`, at the request's size or at each that it may have.
void follow_from(std::vector<Found> &found, Window &window, const Lead &lead,
                 const DetileLayout &start, int64_t origin)
{
    const DetileLayout &request = lead.request;
    const bool has_size = request.width != 0;
    for (const Size size : has_size ? std::vector<Size>{{request.width, request.height}}
                                    : trial_sizes(window, start, origin)) {
        const DetileLayout trial = with_size(start, size, request);
        std::optional<DetileLayout> layout = measure_chroma_offset(
            window, trial, origin, has_size ? reach_of_given : reach_of_trial);
        if (layout && !has_size) {
            DetileLayout whole = with_size(trial, measure_size(window, *layout, origin), request);
            whole.chroma_offset = layout->chroma_offset;
            const bool is_tiny = std::min(whole.width, whole.height) < least_measured_side;
            layout = is_tiny ? std::nullopt
                             : measure_chroma_offset(window, whole, origin, reach_of_given);
        }
        const auto is_known = [&](const Found &other) {
            return other.origin == origin && other.layout.chroma_offset == layout->chroma_offset;
        };
        if (!layout || std::ranges::any_of(found, is_known))
            continue;
        window.reach(origin + bare_frame_bytes(*layout));
        if (layout->frame_bytes == 0 && window.evidence().is_one_frame())
            layout->frame_bytes = *window.evidence().size();
        if (layout->frame_bytes == 0)
            layout->frame_bytes = measure_frame_bytes(window, *layout, origin).value_or(0);
        found.push_back({*layout, origin});
    }
}

} // namespace

std::optional<Lead> find_lead(const Window &window, const DetileLayout &request, Look look,
                              std::span<const int64_t> places)
{
    const std::vector<Pitch> guesses = guess_starts(rules_for(request), look);
    const int64_t start = guesses.empty() ? 0 : guesses.front().start;
    const std::optional<Pitch> pitch = measure_pitch(window, request, start, places, guesses);
    return pitch ? std::optional(Lead{request, *pitch, guesses}) : std::nullopt;
}

std::vector<Found> follow(Window &window, const Lead &lead, Look look)
{
    const DetileLayout &request = lead.request;
    DetileLayout start = with_pitch(request, lead.pitch.value);
    start = with_size(start, {start.width, start.height}, request);
    const std::optional<int64_t> origin =
        window.evidence().is_one_frame()
            ? 0
            : measure_frame_start(window, start, request.width != 0, lead.pitch.start, look,
                                  lead.guesses);
    std::vector<Found> found;
    if (origin)
        follow_from(found, window, lead, start, *origin);
    // A header is rare, and the edge of a letterbox breaks as plainly as that of a frame.
    const int64_t frame = found.empty() ? 0 : found.front().layout.frame_bytes;
    const int64_t plain = frame == 0 ? 0 : round_down(*origin + frame / 4, frame);
    if (origin != plain && plain >= window.start() && (frame != 0 || look.picture == 0))
        follow_from(found, window, lead, start, plain);
    return found;
}

} // namespace detile::measure::search
