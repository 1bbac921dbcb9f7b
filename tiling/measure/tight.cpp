// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/tight.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/profile.hpp"

namespace detile::measure {
namespace {

/// No picture is this many times as high as wide, or the other way round.
constexpr int most_oblong = 5;

/// A frame that takes all of its buffer for the picture. It has so many rows, or in SAND columns.
Reading tight_frame(Format format, int64_t pitch, int64_t lines)
{
    const Tiling &tiling = *format.tiling;
    DetileLayout layout = tiling.request();
    layout.stride = pitch;
    layout.buffer_height = lines;
    layout.chroma_offset = pitch * lines;
    if (tiling.has_columns()) {
        layout.stride = tiling.least_stride(lines);
        layout.column_height = pitch;
        layout.buffer_height = format.has_chroma_plane() ? pitch : round_down(pitch * 2 / 3, 2);
        layout.chroma_offset =
            format.has_chroma_plane() ? layout.stride * pitch : column_bytes * layout.buffer_height;
    } else if (tiling.arrangement == Arrangement::interleaved) {
        layout.chroma_offset = 2 * pitch;
    }
    Reading reading = whole_buffer({layout, format.raw});
    reading.layout.frame_bytes = reading.bare_bytes();
    return reading;
}

/// The numbers of lines, of `period` at a time, that have a usual size or divide the dump.
std::vector<int> likely_lines(const Pool &pool, Format format, int64_t pitch, Range range,
                              int period)
{
    constexpr size_t most = 5;
    std::vector<std::pair<int64_t, int>> found;
    for (auto lines = static_cast<int>(round_up(range.begin, period)); lines < range.end;
         lines += period) {
        const DetileLayout layout = tight_frame(format, pitch, lines).layout;
        const bool divides = pool.size() && *pool.size() % layout.frame_bytes == 0;
        const bool is_usual = is_common({layout.width, layout.height});
        if (divides || (is_usual && !format.raw))
            found.emplace_back(
                divides && is_usual ? 0 : std::abs(3 * layout.height - 2 * layout.width) + 1,
                lines);
    }
    std::ranges::sort(found);
    std::vector<int> best;
    for (size_t i = 0; i < std::min(found.size(), most); i++)
        best.push_back(found[i].second);
    return best;
}

} // namespace

void add_tight_frames(Pool &pool, Format first, int64_t pitch, bool with_other_formats)
{
    constexpr size_t most_ledges = 3;
    constexpr int64_t least_raw_width = 144;
    const DetileLayout &request = pool.request();
    const Tiling &shape = *first.tiling;
    const int period = first.tile_lines();
    // After black frames, the first plane's end is not in view.
    std::vector<int> ledges;
    if (pool.stretch().begin == 0) {
        Reading plane =
            endless_plane(first, pitch, 0, std::min(pool.stretch().end, pitch * (pitch + 256) * 3));
        const Profile profile(pool.window(), plane.channels().front(), 0);
        const Lines &lines = shape.has_columns() ? profile.columns : profile.rows;
        ledges = lines.ledges({least_measured_side, lines.size()}, period, most_ledges);
    }
    for (const Format format : formats()) {
        const Tiling &tiling = *format.tiling;
        const bool is_own = &tiling == &shape && !format.raw;
        const int pixel_bytes = format.raw ? format.raw->pixel_bytes : 1;
        if (!Format{&tiling}.starts_like(first) ||
            (!is_own && (!with_other_formats || tiling.cr_first)) ||
            pitch % (pixel_bytes == 2 ? 4 : 1) != 0)
            continue;
        const int64_t across = tiling.has_columns() ? pitch : format.pixels_in(pitch);
        // So narrow a strip of packed pixels is what the tiles of a plain picture look like.
        if (pixel_bytes > 1 && across < least_raw_width)
            continue;
        const Range range{std::max<int64_t>(across / most_oblong, least_measured_side),
                          across * most_oblong / 2};
        std::vector<int> counts = likely_lines(pool, format, pitch, range, period);
        std::ranges::copy_if(ledges, std::back_inserter(counts),
                             [&](int lines) { return range.holds(lines); });
        for (const int lines : counts)
            pool.add({tight_frame(format, pitch, lines)});
        // Our own tilings have rules for a size that is given.
        if (format.raw && request.width != 0 && across >= request.width) {
            Entry sized{tight_frame(format, pitch, request.height)};
            sized.layout.width = request.width;
            sized.is_sized = true;
            pool.add(sized);
        }
    }
}

} // namespace detile::measure
