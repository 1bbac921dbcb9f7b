// SPDX-License-Identifier: BSD-2-Clause
// One way to read a dump: in one of our tilings, or in a raw format that we only name.
#pragma once

#include "tiling/convert/plane.hpp"
#include "tiling/layout/geometry.hpp"

#include <tuple>

namespace detile::measure {

/// Linear video that is not 4:2:0, or that has its chroma as no tiling does.
struct RawFormat {
    const char *name; ///< FFmpeg's; empty if it has none.
    const char *description;
    const char *like; ///< The tiling whose rows hold samples in the same way.
    enum class Planes { packed, gray, pairs, two, side_by_side } planes;
    int shift_x = 0; ///< Chroma has half as many columns for each of these,
    int shift_y = 0; ///< and half as many rows for these.
    /// If it is packed: the bytes of a pixel, and where luma or green and then the others start.
    int pixel_bytes = 1;
    std::array<int, 4> firsts{};
};

struct Format {
    const Tiling *tiling;
    const RawFormat *raw = nullptr;

    /// Whether a plane of chroma follows that of luma. Otherwise frames run straight on.
    bool has_chroma_plane() const;
    /// The whole pixels in so many bytes of a row.
    int64_t pixels_in(int64_t bytes) const;
    /// The rows of luma in a tile, or the pixels across one of SAND's columns.
    int tile_lines() const;
    /// Whether their first planes make the same picture.
    bool starts_like(const Format &other) const;
};

/// The tilings, and then the raw formats.
std::span<const Format> formats();

/// The field that joins the rows of tiles, or SAND's columns.
inline int64_t DetileLayout::*pitch_field(const Tiling &tiling)
{
    return tiling.has_columns() ? &DetileLayout::column_height : &DetileLayout::stride;
}

/// Luma, Cb, Cr or a colour of one frame: every `step`th sample of a plane, from `first` on.
struct Channel {
    Plane plane;
    int first;
    int step;
    int width; ///< Of the picture. The rest of the plane is padding.
    int height;
    int shift_x = 0; ///< As in RawFormat.
    int shift_y = 0;
    bool is_colour = false; ///< Red or blue, which is mostly what green is.
};

/// A longer header is the end of a frame.
constexpr int64_t longest_header = 8192;

struct Reading {
    DetileLayout layout; ///< Complete. A raw format has the tiling that it is like.
    const RawFormat *raw = nullptr;
    int64_t header = 0;         ///< The bytes before the first whole frame.
    const Rule *rule = nullptr; ///< Whose padding it has, if anyone's.

    Format format() const { return {&tiling_of(layout), raw}; }
    int64_t pitch() const { return layout.*pitch_field(*format().tiling); }
    /// Luma or green first.
    std::vector<Channel> channels() const;
    /// The bytes of the first plane, or of the only one.
    int64_t first_bytes() const;
    /// Where the last plane ends.
    int64_t bare_bytes() const;
    /// The bytes that the last frame may lack: where each has a header, that of the next.
    int64_t spare_bytes() const;
    /// The start of the frame that has byte `offset`; for a byte of the header, a negative one.
    int64_t frame_at(int64_t offset) const;
    /// Whether both find their planes in the same places, whatever size they give the picture.
    bool has_buffer_of(const Reading &other) const;
    /// The same of their first frames alone.
    bool has_planes_of(Reading other) const;
};

/// Whether both have the same format and pitch.
bool has_shape_of(const Reading &a, const Reading &b);

/// Whether it has a rule, and that is neither a rare one nor one of pages.
bool is_usual(const Reading &reading);

/// The same buffer, all of which is taken for the picture.
Reading whole_buffer(Reading reading);

/// A first plane alone, which starts at `origin` and goes on for `bytes` at least.
Reading endless_plane(Format format, int64_t pitch, int64_t origin, int64_t bytes);

/// The usual and the rare rules' readings of a request; none if it has no size or fits no rule.
std::vector<Reading> readings_by_rule(const DetileLayout &request);

} // namespace detile::measure
