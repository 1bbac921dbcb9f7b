// SPDX-License-Identifier: BSD-2-Clause
// One component of a frame, read in place at any offset and stride.
#pragma once

#include "tiling/measure/reading.hpp"
#include "tiling/measure/search/segment.hpp"
#include "tiling/measure/window.hpp"

#include <memory>

namespace detile::measure::search {

enum class Component { luma, cb, cr };

/// Which way lines run. Line 3 of Axis::rows is row 3, and a segment of it lies left to right.
enum class Axis { rows, columns };
inline constexpr std::array both_axes{Axis::rows, Axis::columns};

constexpr Axis other(Axis axis)
{
    return axis == Axis::rows ? Axis::columns : Axis::rows;
}

/// The lines whose joins the pitch decides: the stride joins rows, and SAND's column height
/// columns.
inline Axis pitch_axis(const Tiling &tiling)
{
    return tiling.has_columns() ? Axis::columns : Axis::rows;
}

/// Whether chroma lies among luma, so that one frame's luma runs straight on into the next's.
inline bool has_no_chroma_plane(const Tiling &tiling)
{
    return !Format{&tiling}.has_chroma_plane();
}

inline bool is_mediatek10(const Tiling &tiling)
{
    return tiling.packing == Packing::mt2110t || tiling.packing == Packing::mt2110r;
}

inline int64_t samples_in(const Tiling &tiling, int64_t bytes)
{
    return tiling.shape().samples_in(bytes);
}

/// The searches try thousands of geometries on a few samples each, which the kernels, made for
/// whole valid frames, cannot do. A raster gives the top eight bits of any sample. Lines just
/// outside the picture are what lies there in memory: left of a row is the end of the one before.
class Raster {
public:
    /// How far to the left and right of the picture samples can be read.
    static constexpr int margin = 104;

    /// `layout` needs a tiling, a size and a pitch, and for chroma its offset and buffer height.
    /// `origin` is the frame's first byte.
    Raster(const Window &window, const DetileLayout &layout, Component component, int64_t origin);

    int lines(Axis axis) const { return axis == Axis::rows ? height_ : width_; }
    int length(Axis axis) const { return lines(other(axis)); }
    /// The lines in a tile, or 1 where there are no tiles.
    int period(Axis axis) const { return axis == Axis::rows ? band_rows_ : tile_samples_; }
    const Tiling &tiling() const { return *tiling_; }
    const Window &window() const { return *window_; }

    /// `line` and `from` may lie a little outside the picture.
    Segment segment(Axis axis, int line, int from) const
    {
        return axis == Axis::rows ? along_row(line, from) : down_column(line, from);
    }

    /// The plane's first byte.
    int64_t start() const { return start_; }
    void move(int64_t bytes) { start_ += bytes; }
    void set_pitch(int64_t pitch);

    /// The bytes from a tile to the next along `axis`; without tiles, from a line to the next.
    int64_t step(Axis axis) const;
    /// The least move along the lines that the pitch joins which leaves samples and tiles whole.
    int64_t whole_step() const;
    /// From the first byte to about the last.
    int64_t bytes() const;

private:
    /// Where the samples of one column lie within a band.
    struct Column {
        int32_t cell; ///< SAND's column, or a pair of tiles in Z order.
        int32_t low;  ///< The byte with the lower bits,
        int32_t high; ///< and the one with the upper.
        int32_t shift;
    };

    Column column_of(int64_t sample) const;
    int64_t address(int y, int32_t cell) const;
    const Column *column_at(int x) const
    {
        return columns_->data() + margin + std::clamp(x, -margin, width_ + margin - segment_length);
    }
    template <typename Sample>
    static Segment gather(Sample sample);
    Segment along_row(int y, int from) const;
    Segment down_column(int x, int from) const;
    int checked_sample(int64_t row, const Column &column) const;

    const Window *window_;
    const Tiling *tiling_;
    bool is_chroma_;
    bool is_bytes_; ///< The top eight bits of each sample are a byte.
    bool is_z_order_;
    int width_;
    int height_;
    int band_rows_;
    int band_shift_;
    int bands_ = 0; ///< In the buffer, for Z order.
    int tile_samples_ = 1;
    int64_t start_;
    std::array<int64_t, 16>
        rows_{}; ///< Where a band's first rows start. The rest repeat by eights.
    int64_t band_step_ = 0;
    int64_t cell_step_ = 0;
    std::shared_ptr<const std::vector<Column>> columns_;
};

/// The cost of joining `here`, a segment of `line`, to the line `direction` (1 or -1) from it. Rows
/// may be of two fields that have moved apart, so a row is also tried with the next of its field.
inline Bits join_at(const Raster &raster, const Segment &here, Axis axis, int line, int from,
                    int direction)
{
    const Bits next = join_cost(here, raster.segment(axis, line + direction, from));
    if (axis == Axis::columns || next == 0)
        return next;
    return std::min(next, join_cost(here, raster.segment(axis, line + 2 * direction, from)));
}

/// The three components of a frame.
struct Planes {
    Planes(const Window &window, const DetileLayout &layout, int64_t origin)
        : all{Raster(window, layout, Component::luma, origin),
              Raster(window, layout, Component::cb, origin),
              Raster(window, layout, Component::cr, origin)}
    {
    }

    const Raster &luma() const { return all[0]; }
    const Raster &cb() const { return all[1]; }
    const Raster &cr() const { return all[2]; }
    std::span<const Raster> chroma() const { return std::span(all).subspan(1); }

    Planes moved(int64_t luma_bytes, int64_t chroma_bytes) const
    {
        Planes copy = *this;
        copy.all[0].move(luma_bytes);
        copy.all[1].move(chroma_bytes);
        copy.all[2].move(chroma_bytes);
        return copy;
    }

    std::array<Raster, 3> all;
};

/// Where segment `index` of `count` starts, when they are spread over a line of `length` samples.
/// The first is at the line's start and the last at its end.
inline int spread(int index, int count, int length)
{
    return count < 2 ? 0 : std::max(length - segment_length, 0) * index / (count - 1);
}

/// How many segments to take of a line: `most`, or as many as it holds.
inline int segments_of(int length, int most)
{
    return std::clamp(length / segment_length, 1, most);
}

} // namespace detile::measure::search
