// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/measurement.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/chroma_offset.hpp"
#include "tiling/measure/comparison.hpp"
#include "tiling/measure/faults.hpp"
#include "tiling/measure/frame_bytes.hpp"
#include "tiling/measure/picture_size.hpp"
#include "tiling/measure/placement.hpp"
#include "tiling/measure/roughness.hpp"
#include "tiling/measure/rules.hpp"
#include "tiling/measure/tile_phase.hpp"

namespace detile::detect {
namespace {

/// How many times the size of luma chroma may lie from the frame's start: after a given size, and
/// after a trial size, which may be a third of the picture.
constexpr int reach_of_given = 2;
constexpr int reach_of_trial = 3;

/// In any data, some patch that is smaller than this passes for a picture.
constexpr int least_measured_side = 64;

/// The 16-bit words that are looked at in each place.
constexpr int words = 16;

/// SAND's stride is only the number of its columns.
DetileLayout with_size(DetileLayout layout, Size size, const DetileLayout &request)
{
    const Tiling &tiling = tiling_of(layout.tiling);
    layout.width = size.width;
    layout.height = size.height;
    if (tiling.has_columns() && request.stride == 0)
        layout.stride = tiling.least_stride(size.width);
    return layout;
}

/// Fields that change no picture are set as a rule would have them, or else to what fits.
std::optional<Measurement> settled(const DetileLayout &request, DetileLayout layout, int64_t origin)
{
    const Tiling &tiling = tiling_of(layout.tiling);
    const bool height_matters =
        tiling.arrangement == Arrangement::planar || tiling.arrangement == Arrangement::z_order;
    DetileLayout sized = request;
    sized.width = layout.width;
    sized.height = layout.height;
    DetileLayout bare{layout.tiling, layout.width, layout.height};
    for (const DetileLayout &asked : {bare, sized}) {
        for (const Candidate &rule : rules_for(asked)) {
            const DetileLayout &own = rule.layout;
            const auto agrees = [&](const GeometryField &field) {
                const bool is_free =
                    field.member == &DetileLayout::buffer_height
                        ? !height_matters
                        : field.member == &DetileLayout::stride && tiling.has_columns();
                return own.*field.member == layout.*field.member ||
                       (is_free && request.*field.member == 0);
            };
            if (std::ranges::all_of(geometry_fields, agrees))
                return Measurement{own, rule.rule, origin};
        }
    }

    if (request.buffer_height == 0 && !height_matters && !tiling.has_columns() &&
        layout.chroma_offset % (layout.stride * tiling.luma_tile_rows) == 0 &&
        tiling.arrangement != Arrangement::interleaved) {
        DetileLayout taller = layout;
        taller.buffer_height = layout.chroma_offset / layout.stride;
        if (bare_frame_bytes(taller) <= layout.frame_bytes)
            layout = taller;
    }
    const std::vector<Candidate> valid = rules_for(layout);
    if (valid.empty())
        return std::nullopt;
    return Measurement{valid.front().layout, nullptr, origin};
}

/// Flat 8-bit colour is as flat when it is read as words, but it does not leave their tops clear.
bool has_clear_tops(const Window &window, int64_t start, std::span<const int64_t> places)
{
    const auto clear = std::ranges::count_if(
        places, [&](int64_t place) { return window[place + ((place - start + 1) & 1)] < 4; });
    return 2 * clear > std::ssize(places);
}

/// The upper bytes of other data can make a smoother picture than its true layout does: every
/// other sample of 8-bit video, or the two top bits of samples at the bottom of their words.
bool is_not_p010(const Window &window, int64_t start, std::span<const int64_t> places)
{
    int64_t filled = 0;
    int64_t close = 0;
    constexpr int near_step = 8;
    for (const int64_t place : places) {
        for (int64_t at = place + ((place - start) & 1), i = 0; i < words; i++, at += 2) {
            const int low = window[at];
            const int high = window[at + 1];
            // Writers leave the six spare bits clear, or repeat the top bits in them.
            filled += low % 64 != 0 && low != high && low % 64 != high / 4 ? 1 : 0;
            close += std::abs(low - high) <= near_step ? 1 : 0;
        }
    }
    // Spare bits that are junk leave the two bytes that close in one word of fifteen.
    const int64_t all = words * std::ssize(places);
    return has_clear_tops(window, start, places) || (100 * filled > all && 5 * close > all);
}

/// Some writers widen a sample to 16 bits by writing it twice, which is smoother still as bytes.
bool has_doubled_bytes(const Window &window, std::span<const int64_t> places)
{
    int64_t unequal = 0;
    int64_t changes = 0;
    for (const int64_t place : places) {
        for (int64_t at = place & ~1, i = 0; i < words; i++, at += 2) {
            unequal += window[at] != window[at + 1] ? 1 : 0;
            changes += window[at + 1] != window[at + 2] ? 1 : 0;
        }
    }
    // Bars whose edges lie on even samples have far fewer changes than one in eight.
    return 100 * unequal < changes && 8 * changes > words * std::ssize(places);
}

class Follower {
public:
    Follower(Window &window, const Lead &lead)
        : window_(window), request_(lead.request),
          start_(with_pitch(lead.request, lead.pitch.value))
    {
        start_ = with_size(start_, {start_.width, start_.height}, request_);
    }

    const DetileLayout &start() const { return start_; }

    std::optional<Measurement> from(int64_t origin)
    {
        if (request_.width != 0)
            return at_size(start_, origin);
        std::optional<Measurement> first;
        for (const Size size : trial_sizes(window_, start_, origin)) {
            std::optional<Measurement> found = at_size(with_size(start_, size, request_), origin);
            if (found && found->fault == DETILE_FAULT_NONE)
                return found;
            if (!first)
                first = std::move(found);
        }
        return first;
    }

private:
    std::optional<Measurement> at_size(const DetileLayout &trial, int64_t origin)
    {
        const bool has_size = request_.width != 0;
        std::optional<DetileLayout> layout = measure_chroma_offset(
            window_, trial, origin, has_size ? reach_of_given : reach_of_trial);
        if (!layout)
            return failed(trial, origin, DETILE_FAULT_PLANES);

        MeasuredSize size;
        if (!has_size) {
            size = measure_size(window_, *layout, origin);
            DetileLayout whole = with_size(trial, size.size, request_);
            whole.chroma_offset = layout->chroma_offset;
            layout = measure_chroma_offset(window_, whole, origin, reach_of_given);
            if (std::min(size.size.width, size.size.height) < least_measured_side)
                return failed(*layout, origin, DETILE_FAULT_WIDTH);
        }
        window_.reach(origin + bare_frame_bytes(*layout));
        const Inspection inspection = inspect(Planes(window_, *layout, origin));
        if (inspection.fault != DETILE_FAULT_NONE)
            return failed(*layout, origin, inspection.fault);

        if (layout->frame_bytes == 0 && window_.evidence().is_one_frame())
            layout->frame_bytes = *window_.evidence().size();
        if (layout->frame_bytes == 0)
            layout->frame_bytes = measure_frame_bytes(window_, *layout, origin).value_or(0);
        std::optional<Measurement> found =
            layout->frame_bytes != 0 ? settled(request_, *layout, origin) : std::nullopt;
        if (!found || !holds(*found))
            return failed(*layout, origin, DETILE_FAULT_WIDTH);

        if (!found->rule)
            found = rule_as_good_as(*found).value_or(*found);
        found->is_doubtful = inspection.is_doubtful;
        found->roughness = inspection.roughness;
        found->is_buffers_size = size.is_buffers;
        found->other_sizes = size.others;
        if (request_.frame_bytes == 0 && has_twice_the_chroma(window_, found->layout, origin))
            found->fault = DETILE_FAULT_422;
        return found;
    }

    /// A rule that has the measured pitch and frame bytes hardly has them by chance.
    std::optional<Measurement> rule_as_good_as(const Measurement &found)
    {
        const DetileLayout &layout = found.layout;
        if (request_.chroma_offset != 0 || request_.buffer_height != 0)
            return std::nullopt;
        const auto pitch = pitch_field(tiling_of(layout.tiling));
        for (const Candidate &rule : rules_for({layout.tiling, layout.width, layout.height})) {
            const Measurement ruled{rule.layout, rule.rule, found.origin};
            if (rule.layout.*pitch == layout.*pitch &&
                rule.layout.frame_bytes == layout.frame_bytes &&
                (request_.stride == 0 || request_.stride == rule.layout.stride) &&
                compare(window_, found, ruled) != Outcome::won &&
                inspect(Planes(window_, rule.layout, found.origin)).fault == DETILE_FAULT_NONE)
                return ruled;
        }
        return std::nullopt;
    }

    /// After a header of its own, the last frame may lack that of the next.
    bool holds(const Measurement &found)
    {
        const int64_t bytes = std::min(found.layout.frame_bytes, bare_frame_bytes(found.layout));
        return window_.reach(found.origin + bytes);
    }

    std::optional<Measurement> failed(DetileLayout layout, int64_t origin, DetileFault fault)
    {
        layout.frame_bytes = request_.frame_bytes;
        const std::vector<Candidate> rules = rules_for(layout);
        if (rules.empty())
            return std::nullopt;
        const Measurement found{rules.front().layout, nullptr, origin, fault};
        return holds(found) ? std::optional(found) : std::nullopt;
    }

    Window &window_;
    const DetileLayout &request_;
    DetileLayout start_;
};

/// A header is rare, and the edge of a letterbox breaks as plainly as that of a frame. So a
/// place without one wins, unless its tiles are out of phase or its lines start in mid-picture.
std::optional<Measurement> without_header(const Window &window, const Lead &lead,
                                          Follower &follower, const Measurement &found)
{
    const int64_t frame = found.layout.frame_bytes;
    std::vector<int64_t> plain;
    for (const Pitch &guess : lead.guesses) {
        if (guess.value == lead.pitch.value && std::abs(guess.start - found.origin) < frame / 4)
            plain.push_back(guess.start);
    }
    plain.push_back(round_down(found.origin + frame / 4, frame));
    const Raster luma(window, found.layout, Component::luma, found.origin);
    for (const int64_t start : plain) {
        Raster moved = luma;
        moved.move(start - found.origin);
        const Bits most = starts_with_bar(moved) ? 0 : plain_break;
        if (start == found.origin || start < window.start() ||
            borders_of(moved, most).phase_fit() + favour_of_guess <
                borders_of(luma, most).phase_fit())
            continue;
        // After a plane of chroma, luma always starts with a break; and after nothing, with one as
        // plain as any.
        const Axis axis = pitch_axis(luma.tiling());
        const Bits least = start == 0 ? start_break(luma, axis, thorough_segments) - plain_break / 4
                                      : plain_break / 6;
        if ((start == 0 || !has_no_chroma_plane(luma.tiling())) &&
            start_break(moved, axis, thorough_segments) < least)
            continue;
        std::optional<Measurement> plainer = follower.from(start);
        if (plainer && plainer->fault == DETILE_FAULT_NONE && plainer->header() == 0 &&
            (plainer->rule || found.header() != 0))
            return plainer;
    }
    return std::nullopt;
}

} // namespace

std::optional<Lead> find_lead(const Window &window, const DetileLayout &request, Look look,
                              std::span<const int64_t> places)
{
    const Tiling &tiling = tiling_of(request.tiling);
    if (tiling.depth == 8 && has_doubled_bytes(window, places))
        return std::nullopt;
    Lead lead{request, {}, guess_starts(rules_for(request), look), places};
    const int64_t start = lead.guesses.empty() ? 0 : lead.guesses.front().start;
    const std::optional<Pitch> pitch = measure_pitch(window, request, start, places, lead.guesses);
    if (!pitch)
        return std::nullopt;
    lead.pitch = *pitch;
    const DetileLayout layout = with_pitch(request, pitch->value);
    Raster luma(window, layout, Component::luma, pitch->start);
    const int64_t band = 2 * luma.step(pitch_axis(tiling));
    luma.move(places.empty() ? 0 : (places.front() - pitch->start) / band * band);
    lead.bright_start = pitch->start + brightest_copy(luma);
    lead.roughness = Roughness(window, layout, lead.bright_start).mean_at(places);
    if (tiling.arrangement == Arrangement::interleaved) {
        // No seam shows which rows are M420's chroma, but taken for luma they are rough.
        for (int half_rows = 1; half_rows < 6; half_rows++) {
            const int64_t moved = pitch->start + pitch->value * half_rows / 2;
            lead.roughness =
                std::min(lead.roughness, Roughness(window, layout, moved).mean_at(places));
        }
    }
    lead.is_supported = request.*pitch_field(tiling) != 0 ||
                        pitch->contrast >= least_pitch_contrast ||
                        std::ranges::count(lead.guesses, pitch->value, &Pitch::value) > 0;
    const bool has_high_words =
        tiling.packing == Packing::p010_rows || tiling.packing == Packing::p010_4x4;
    if (tiling.packing == Packing::le16_rows && !has_clear_tops(window, pitch->start, places))
        return std::nullopt;
    if (has_high_words && is_not_p010(window, pitch->start, places))
        return std::nullopt;
    return lead;
}

std::optional<Measurement> follow(Window &window, const Lead &lead, Look look)
{
    Follower follower(window, lead);
    if (window.evidence().is_one_frame())
        return follower.from(0);
    const std::optional<int64_t> origin = measure_frame_start(
        window, follower.start(), lead.request.width != 0, lead.pitch.start, look, lead.guesses);
    if (!origin)
        return std::nullopt;
    std::optional<Measurement> found = follower.from(*origin);
    if (!found || (found->header() == 0 && (found->rule || *origin == 0)))
        return found;

    return without_header(window, lead, follower, *found).value_or(*found);
}

} // namespace detile::detect
