// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/picture_size.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/search/chroma_offset.hpp"
#include "tiling/measure/search/profile.hpp"

namespace detile::measure::search {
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
    const Tiling &tiling = tiling_of(layout);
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

/// Along one axis, where filler starts.
int filled_lines(const Window &window, const DetileLayout &layout, int64_t origin, Axis axis,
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
    return filled;
}

} // namespace

std::vector<Size> trial_sizes(Window &window, const DetileLayout &layout, int64_t origin)
{
    const Tiling &tiling = tiling_of(layout);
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

Size measure_size(Window &window, const DetileLayout &layout, int64_t origin)
{
    const Size buffer = buffer_size(layout);
    window.reach(origin + bare_frame_bytes(resized(layout, buffer)) +
                 layout.stride * buffer.height / 2);
    return {filled_lines(window, layout, origin, Axis::columns, buffer.width),
            filled_lines(window, layout, origin, Axis::rows, buffer.height)};
}

} // namespace detile::measure::search
