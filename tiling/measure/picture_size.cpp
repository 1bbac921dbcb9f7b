// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/picture_size.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/chroma_offset.hpp"
#include "tiling/measure/profile.hpp"
#include "tiling/measure/rules.hpp"

namespace detile::detect {
namespace {

/// The tallest picture, and the widest, as hundredths of the other side.
constexpr int tallest_percent = 230;
constexpr int widest_percent = 600;
/// A line that joins this much worse than those around it may be the end of a plane.
constexpr Bits least_ledge = 0.7F;
/// The same where nothing but the next frame follows, and a mistake cannot be caught by chroma.
constexpr Bits least_frame_ledge = 1.2F;
/// A codec pads a picture by up to this many lines, with what may look like more of it.
constexpr int codec_padding = 16;
constexpr int least_lines = 16;

DetileLayout resized(DetileLayout layout, Size size)
{
    layout.width = std::clamp(size.width, DETILE_MIN_SIZE, DETILE_MAX_SIZE);
    layout.height = std::clamp(size.height, DETILE_MIN_SIZE, DETILE_MAX_SIZE);
    return layout;
}

int lines_of(Size size, Axis axis)
{
    return axis == Axis::rows ? size.height : size.width;
}

Size with_lines(Size size, Axis axis, int64_t lines)
{
    (axis == Axis::rows ? size.height : size.width) =
        static_cast<int>(std::min<int64_t>(lines, DETILE_MAX_SIZE));
    return size;
}

Profile profile_of(const Window &window, const DetileLayout &layout, int64_t origin,
                   Component component, Axis axis, int64_t lines)
{
    const Size size = with_lines({layout.width, layout.height}, axis, lines);
    return {Raster(window, resized(layout, size), component, origin), axis};
}

bool starts_filler(const Profile &profile, int line)
{
    return profile[line].is_filler() && !profile[line - 1].is_filler();
}

/// The lines at which luma may end, each at least twice as far on as the one before.
std::vector<int> plane_ends(const Profile &profile, int least, int period)
{
    std::vector<int> ends;
    for (int line = least; line < profile.size(); line++) {
        const bool is_break = starts_filler(profile, line) ||
                              (line % period == 0 && profile.ledge(line) > least_ledge);
        if (is_break && (ends.empty() || line >= 2 * ends.back()))
            ends.push_back(line);
    }
    return ends;
}

/// The least shift at which the lines repeat, as those of one frame do in the next.
std::optional<int> repeat_of(const Profile &profile, int least, int period)
{
    std::vector<std::pair<float, int>> distances;
    for (int shift = round_up(least, period); shift * 3 / 2 < profile.size(); shift += period) {
        const int count = profile.size() - shift;
        float sum = 0;
        for (int line = 1; line < count; line++)
            sum += std::abs(profile[line].level - profile[line + shift].level);
        distances.emplace_back(sum / static_cast<float>(count), shift);
    }
    if (distances.size() < 3)
        return std::nullopt;
    std::vector sorted = distances;
    std::ranges::sort(sorted);
    // A slow pan leaves a fifth of the usual distance.
    constexpr float clearly_less = 0.3F;
    const float limit = clearly_less * sorted[sorted.size() / 2].first;
    auto found = std::ranges::find_if(distances, [&](const auto &d) { return d.first < limit; });
    if (found == distances.end())
        return std::nullopt;
    const auto end =
        std::find_if(found, distances.end(), [&](const auto &d) { return d.first >= limit; });
    return std::min_element(found, end)->second;
}

bool is_frame_break(const Profile &profile, int line, int period)
{
    // Beside a letterbox, one side is flat.
    const bool is_live = profile[line].detail > 0 && profile[line - 1].detail > 0;
    return starts_filler(profile, line) ||
           (line % period == 0 && is_live && profile.ledge(line) > least_frame_ledge);
}

/// M420's rows and the shared columns of SAND run on from one frame into the next.
int frame_end(const Profile &profile, int least, int period)
{
    const auto is_break = [&](int line) { return is_frame_break(profile, line, period); };
    if (const std::optional<int> repeat = repeat_of(profile, least, period)) {
        // Motion shifts the repeat by a few lines, and padding after the frame by more.
        for (int line = std::max(*repeat / 2, least);
             line <= *repeat + codec_padding && line < profile.size(); line++) {
            const bool is_near = std::abs(line - *repeat) <= codec_padding;
            if (is_break(line) && (is_near || profile[line].is_filler()))
                return line;
        }
        return *repeat;
    }
    for (int line = least; line < profile.size(); line++) {
        if (is_break(line))
            return line;
    }
    return profile.size();
}

/// All that a layout's buffer could hold.
Size buffer_size(const DetileLayout &layout)
{
    const Tiling &tiling = tiling_of(layout.tiling);
    const int64_t frame = layout.frame_bytes != 0 ? layout.frame_bytes : bare_frame_bytes(layout);
    int64_t stride = layout.stride;
    int64_t rows = layout.buffer_height;
    if (tiling.has_columns()) {
        const bool is_shared = tiling.arrangement == Arrangement::shared_columns;
        stride = round_down((is_shared ? frame : layout.chroma_offset) / layout.column_height,
                            column_bytes);
    } else if (tiling.arrangement == Arrangement::interleaved) {
        rows = frame / (3 * stride) * 2;
    } else if (tiling.arrangement != Arrangement::planar) {
        rows = round_down(layout.chroma_offset / stride, tiling.luma_tile_rows);
    }
    return with_lines(with_lines({}, Axis::rows, rows), Axis::columns, samples_in(tiling, stride));
}

/// Along one axis: where filler starts, and from where the lines before it only repeat.
struct Extent {
    int filled;
    int fresh;
    bool repeats_detail; ///< The repeated line is too lively to repeat by chance.
};

Extent extent_of(const Window &window, const DetileLayout &layout, int64_t origin, Axis axis,
                 int most)
{
    const Profile luma = profile_of(window, layout, origin, Component::luma, axis, most);
    const Profile chroma = profile_of(window, layout, origin, Component::cb, axis, most);
    int filled = std::min(lines_of({layout.width, layout.height}, axis), luma.size());
    // Zeros are black in full range, but then they have gray beside them.
    const auto is_padding = [&](int line) {
        const Line &colour = chroma[line / 2];
        const bool is_gray = std::abs(colour.level - no_colour) < 2;
        return luma[line].is_zero() ? !is_gray : luma[line].is_filler() || colour.is_filler();
    };
    while (filled > least_lines && is_padding(filled - 1))
        filled--;
    while (filled < luma.size() && !is_padding(filled))
        filled++;

    int fresh = filled;
    while (fresh > 1 && luma[fresh - 1].join == 0)
        fresh--;
    constexpr float lively = 0.5F;
    const bool was_changing = fresh > 2 && luma[fresh - 1].join > 0 && luma[fresh - 2].join > 0;
    return {filled, fresh, luma[fresh - 1].detail > lively && was_changing};
}

/// Whether a producer would have put a picture of this size in this very buffer.
bool has_rule(const DetileLayout &layout, Size size)
{
    const auto pitch = pitch_field(tiling_of(layout.tiling));
    return std::ranges::any_of(rules_for({layout.tiling, size.width, size.height}),
                               [&](const Candidate &rule) {
                                   return rule.layout.*pitch == layout.*pitch &&
                                          rule.layout.chroma_offset == layout.chroma_offset;
                               });
}

bool is_common(Size size)
{
    return std::ranges::count(common_sizes(), size) > 0;
}

} // namespace

std::vector<Size> trial_sizes(Window &window, const DetileLayout &layout, int64_t origin)
{
    const Tiling &tiling = tiling_of(layout.tiling);
    const Axis open = pitch_axis(tiling);
    const Axis closed = other(open);
    const Raster luma(window, layout, Component::luma, origin);

    // Across the lines that the pitch joins, the buffer's end is known.
    Size size{layout.width, layout.height};
    window.reach(origin + luma.bytes());
    const Profile across(luma, closed);
    size =
        with_lines(size, closed, std::max(across.filled(), std::min(least_lines, across.size())));
    const int side = closed == Axis::columns ? size.width : static_cast<int>(layout.column_height);
    const bool is_seamless = has_no_chroma_plane(tiling);

    int64_t most = side * (open == Axis::rows ? tallest_percent : widest_percent) / 100;
    window.reach(origin + divide_up(most, luma.period(open)) * luma.step(open));
    most = std::min(most, (window.end() - origin) / luma.step(open) * luma.period(open));
    const int least = std::max(least_lines, side / (open == Axis::rows ? 6 : 5));
    if (most < least)
        return {};
    const Profile along =
        profile_of(window, resized(layout, size), origin, Component::luma, open, most);
    const int period = open == Axis::columns ? luma.period(open) : is_seamless ? 2 : 1;
    if (is_seamless) {
        return {with_lines(size, open, frame_end(along, least, period))};
    }
    std::vector<Size> sizes;
    for (const int end : plane_ends(along, least, period))
        sizes.push_back(with_lines(size, open, end));
    return sizes;
}

MeasuredSize measure_size(Window &window, const DetileLayout &layout, int64_t origin)
{
    const Size buffer = buffer_size(layout);
    window.reach(origin + bare_frame_bytes(resized(layout, buffer)) +
                 layout.stride * buffer.height / 2);
    MeasuredSize found{buffer, buffer};
    Size least = buffer;
    Size filled = buffer;
    bool has_edge = true;
    for (const Axis axis : both_axes) {
        const Extent extent = extent_of(window, layout, origin, axis, lines_of(buffer, axis));
        const int lines = extent.repeats_detail ? round_up(extent.fresh, 2) : extent.filled;
        found.size = with_lines(found.size, axis, std::min(lines, extent.filled));
        least = with_lines(least, axis, extent.fresh);
        filled = with_lines(filled, axis, extent.filled);
        has_edge &= lines < lines_of(buffer, axis);
    }
    // A codec can leave the last lines of a block alike.
    if (is_common(filled) && !is_common(found.size) &&
        filled.width - found.size.width < segment_length &&
        filled.height - found.size.height < segment_length)
        found.size = filled;

    // Flat lines at the end are picture or padding alike, so there a common size is preferred.
    // 1088 rows are common only as the buffer of 1080.
    const Size seen = found.size;
    for (const Size size : common_sizes()) {
        const auto is_within = [&](Axis axis, int slack) {
            return lines_of(size, axis) >= lines_of(least, axis) - slack &&
                   lines_of(size, axis) <= lines_of(buffer, axis);
        };
        const bool is_seen = size.width <= seen.width + 1 && size.height <= seen.height + 1;
        if (is_within(Axis::rows, 0) && is_within(Axis::columns, 0) && is_seen &&
            !is_common(found.size) && has_rule(layout, size))
            found.size = size;
        else if (is_within(Axis::rows, codec_padding) && is_within(Axis::columns, 0) && is_seen &&
                 size != found.size)
            found.others.push_back(size);
    }
    if (found.size != buffer)
        found.others.push_back(buffer);
    found.is_buffers = !has_edge && !is_common(found.size);
    return found;
}

bool is_torn(const Window &window, const DetileLayout &layout, int64_t origin)
{
    const Raster luma(window, layout, Component::luma, origin);
    const auto has_break = [&](Axis axis, int period) {
        const Profile profile(luma, axis);
        for (int line = 1; line < profile.filled(); line++) {
            if (is_frame_break(profile, line, period))
                return true;
        }
        return false;
    };
    const Axis axis = pitch_axis(luma.tiling());
    if (has_no_chroma_plane(luma.tiling()))
        return has_break(axis, luma.period(axis));
    return luma.tiling().is_linear() && has_break(Axis::columns, 1);
}

bool goes_on(Window &window, const DetileLayout &layout, int64_t origin)
{
    const Size buffer = buffer_size(layout);
    return std::ranges::any_of(both_axes, [&](Axis axis) {
        const int given = lines_of({layout.width, layout.height}, axis);
        const int end = given + codec_padding + codec_padding / 2;
        if (lines_of(buffer, axis) < end || given < least_lines)
            return false;
        const Profile luma = profile_of(window, layout, origin, Component::luma, axis, end);
        Bits inside = 0;
        Bits outside = 0;
        for (int line = 1; line <= least_lines / 2; line++) {
            if (luma[end - line].is_filler())
                return false;
            inside += luma[given - line].join;
            outside += luma[end - line].join;
        }
        // A repeated edge costs next to nothing, and an earlier picture left in the padding breaks.
        const Bits block_edge =
            std::max({luma.ledge(given + codec_padding),
                      given > codec_padding ? luma.ledge(given - codec_padding) : 0, 0.0F});
        return outside > inside / 2 && luma.ledge(given) < least_frame_ledge + block_edge;
    });
}

} // namespace detile::detect
