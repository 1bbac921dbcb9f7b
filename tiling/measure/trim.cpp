// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/trim.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/profile.hpp"

namespace detile::measure {
namespace {

/// Along one axis.
struct Extent {
    int filled; ///< Before any zeros or junk.
    int fresh;  ///< Before the lines that only repeat the one before them.
    /// What is repeated is too lively, and was changing too fast, for that to be the picture's own.
    bool is_padded;
};

Extent extent_of(const Lines &luma, const Lines &chroma, int shift)
{
    // Zeros are black in full range, and snow is junk, but those have gray beside them.
    int filled = luma.size();
    while (filled > 2 && luma[filled - 1].is_filler() &&
           ((filled >> shift) >= chroma.size() || chroma[filled >> shift].is_filler()))
        filled--;
    // The last line may be black like the one before it, with which it shares its chroma.
    if (luma[filled - 1].is_filler())
        filled = std::min(round_up(filled, 1 << shift), luma.size());
    int fresh = filled;
    while (fresh > 1 && luma[fresh - 1].join == 0)
        fresh--;
    constexpr int steady = 8;
    constexpr float lively = 0.5F;
    bool is_padded = fresh > steady && filled - fresh >= steady && luma[fresh - 1].detail > lively;
    for (int line = fresh - steady; is_padded && line < fresh; line++)
        is_padded = luma[line].join > lively;
    return {filled, fresh, is_padded};
}

/// Of the lines after `end`. Where filler follows, only a codec's few can be padding too.
bool may_be_padding(const Extent &extent, int end, int buffer)
{
    return extent.filled == buffer || extent.filled <= end + codec_padding;
}

/// Whether a producer would have put a picture of this size in this very buffer.
bool has_rule(const Reading &whole, Size size)
{
    return std::ranges::any_of(readings_by_rule({whole.layout.tiling, size.width, size.height}),
                               [&](const Reading &rule) {
                                   return rule.pitch() == whole.pitch() &&
                                          rule.layout.chroma_offset == whole.layout.chroma_offset;
                               });
}

} // namespace

Trim trim(const Window &window, const Reading &whole, int64_t origin)
{
    const Size buffer{whole.layout.width, whole.layout.height};
    // In RGB, the black of a letterbox is zeros.
    if (whole.raw && is_common(buffer))
        return {buffer};
    const std::vector<Channel> channels = whole.channels();
    Channel luma = channels.front();
    Channel chroma = channels[std::min<size_t>(1, channels.size() - 1)];
    // Junk beside the picture would hide what its rows are, and junk below it its columns.
    Profile first(window, luma, origin);
    Profile second(window, chroma, origin);
    if (first.rows.size() < buffer.height)
        return {buffer};
    Extent across = extent_of(first.columns, second.columns, chroma.shift_x);
    if (across.filled < buffer.width) {
        luma.width = across.filled;
        chroma.width = std::max(across.filled >> chroma.shift_x, 1);
        first.rows = Profile(window, luma, origin).rows;
        second.rows = Profile(window, chroma, origin).rows;
    }
    const Extent down = extent_of(first.rows, second.rows, chroma.shift_y);
    if (down.filled < buffer.height) {
        luma = channels.front();
        luma.height = down.filled;
        chroma.width = divide_up(buffer.width, 1 << chroma.shift_x);
        chroma.height = std::max(down.filled >> chroma.shift_y, 1);
        across = extent_of(Profile(window, luma, origin).columns,
                           Profile(window, chroma, origin).columns, chroma.shift_x);
    }

    const auto lines = [](const Extent &extent) {
        return extent.is_padded ? round_up(extent.fresh, 2) : extent.filled;
    };
    Trim found{{lines(across), lines(down)}};
    // Flat lines at the end are picture or padding alike, so there a usual size is preferred. The
    // largest loses nothing.
    const Size seen = found.size;
    for (const Size size : common_sizes()) {
        const bool is_inside = size.width <= across.filled + 1 && size.height <= down.filled + 1 &&
                               size.width <= buffer.width && size.height <= buffer.height &&
                               size.width >= across.fresh &&
                               size.height >= down.fresh - codec_padding;
        if (!is_inside || size == seen)
            continue;
        const bool has_padding = (across.is_padded && size.width > seen.width) ||
                                 (down.is_padded && size.height > seen.height);
        const bool is_largest =
            found.size == seen || size.width * size.height > found.size.width * found.size.height;
        if (!is_common(seen) && is_largest && may_be_padding(across, size.width, buffer.width) &&
            may_be_padding(down, size.height, buffer.height) && size.height >= down.fresh &&
            !whole.raw && !has_padding && has_rule(whole, size))
            found.size = size;
        found.others.push_back(size);
    }
    std::erase(found.others, found.size);
    const bool ends_flat =
        across.fresh < found.size.width - 1 || down.fresh < found.size.height - 1;
    const bool is_aligned =
        found.size.width % codec_padding == 0 || found.size.height % codec_padding == 0;
    found.is_uncertain =
        !is_common(found.size) && is_aligned && (ends_flat || !found.others.empty());
    if (found.size != buffer)
        found.others.push_back(buffer);
    return found;
}

} // namespace detile::measure
