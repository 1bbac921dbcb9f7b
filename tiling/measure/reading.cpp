// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/reading.hpp"

#include "base/bytes.hpp"

namespace detile::measure {
namespace {

using enum RawFormat::Planes;

// Nothing in a picture tells red from blue, so bgr24 is named rgb24.
constexpr RawFormat raw_formats[] = {
    {"yuyv422", "packed 4:2:2", "nv12", packed, 1, 0, 2, {0, 1, 3}},
    {"uyvy422", "packed 4:2:2", "nv12", packed, 1, 0, 2, {1, 0, 2}},
    {"yuv422p", "planar 4:2:2", "nv12", two, 1},
    {"nv16", "semi-planar 4:2:2", "nv12", pairs, 1},
    {"yuv444p", "planar 4:4:4", "nv12", two},
    {"nv24", "semi-planar 4:4:4", "nv12", pairs},
    {"gray", "luma alone", "nv12", gray},
    {"rgb24", "RGB, or bgr24 if red and blue change places", "nv12", packed, 0, 0, 3, {1, 0, 2}},
    {"rgb0", "RGB, or bgr0 if red and blue change places", "nv12", packed, 0, 0, 4, {1, 0, 2, 3}},
    {"yuv422p10le", "planar 4:2:2", "yuv420p10le", two, 1},
    {"yuv444p10le", "planar 4:4:4", "yuv420p10le", two},
    {"gray10le", "luma alone", "yuv420p10le", gray},
    {"p210le", "semi-planar 4:2:2", "p010", pairs, 1},
    {"", "4:2:0 with Cb and Cr side by side in each row", "nv12", side_by_side, 1, 1},
};

/// The bytes from one row of a raw format's chroma to the next.
int64_t chroma_pitch(const RawFormat &raw, int64_t stride)
{
    if (raw.planes == side_by_side)
        return stride;
    return divide_up(stride, 1 << raw.shift_x) * (raw.planes == pairs ? 2 : 1);
}

int64_t chroma_rows(const RawFormat &raw, int64_t rows)
{
    return divide_up(rows, 1 << raw.shift_y);
}

std::vector<Channel> raw_channels(const RawFormat &raw, const DetileLayout &layout)
{
    const Packing packing = tiling_of(layout).packing;
    const Plane first =
        linear_plane(packing, layout.stride, 0, layout.stride, layout.buffer_height);
    std::vector<Channel> all{{first, raw.firsts[0], raw.pixel_bytes, layout.width, layout.height}};
    const int64_t pitch = chroma_pitch(raw, layout.stride);
    const int64_t rows = chroma_rows(raw, layout.buffer_height);
    const int count = raw.planes == gray ? 1 : std::max(raw.pixel_bytes, 3);
    for (int i = 1; i < count; i++) {
        Channel channel{linear_plane(packing, pitch, layout.chroma_offset, pitch, rows),
                        0,
                        1,
                        layout.width >> raw.shift_x,
                        layout.height >> raw.shift_y,
                        raw.shift_x,
                        raw.shift_y};
        if (raw.planes == packed) {
            channel.plane = first;
            channel.first = raw.firsts[static_cast<size_t>(i)];
            channel.step = raw.pixel_bytes << raw.shift_x;
            channel.is_colour = raw.pixel_bytes > 2 && i < 3;
        } else if (raw.planes == pairs) {
            channel.first = i - 1;
            channel.step = 2;
        } else if (raw.planes == two) {
            channel.plane.offset += (i - 1) * pitch * rows;
        } else {
            channel.plane.stride /= 2;
            channel.plane.offset += (i - 1) * channel.plane.stride;
        }
        all.push_back(channel);
    }
    return all;
}

} // namespace

bool Format::has_chroma_plane() const
{
    return raw ? raw->planes != packed && raw->planes != gray : tiling->has_chroma_plane();
}

int64_t Format::pixels_in(int64_t bytes) const
{
    return tiling->shape().samples_in(bytes) / (raw ? raw->pixel_bytes : 1);
}

int Format::tile_lines() const
{
    return tiling->has_columns() ? static_cast<int>(pixels_in(column_bytes))
                                 : tiling->luma_tile_rows;
}

bool Format::starts_like(const Format &other) const
{
    const auto key = [](const Format &format) {
        const Tiling &its = *format.tiling;
        return std::tuple(its.packing, its.luma_tile_rows, its.has_columns(), its.is_linear(),
                          format.raw && format.raw->planes == packed ? format.raw : nullptr);
    };
    return key(*this) == key(other);
}

std::span<const Format> formats()
{
    static const std::vector<Format> all = [] {
        std::vector<Format> list;
        for (const Tiling &tiling : all_rows())
            list.push_back({&tiling});
        for (const RawFormat &raw : raw_formats)
            list.push_back({find_tiling(raw.like), &raw});
        return list;
    }();
    return all;
}

std::vector<Channel> Reading::channels() const
{
    if (raw)
        return raw_channels(*raw, layout);
    const auto [luma, chroma] = planes_of(layout);
    const bool is_paired = tiling_of(layout).arrangement != Arrangement::planar;
    const int step = is_paired ? 2 : 1;
    const int width = divide_up(layout.width, 2);
    const int height = divide_up(layout.height, 2);
    return {{luma, 0, 1, layout.width, layout.height},
            {chroma, 0, step, width, height, 1, 1},
            {is_paired ? chroma : plane_after(chroma), step - 1, step, width, height, 1, 1}};
}

int64_t Reading::first_bytes() const
{
    const int64_t luma = layout.stride * std::max(layout.buffer_height, layout.column_height);
    return raw || format().has_chroma_plane() ? luma : whole_frame_bytes(layout);
}

int64_t Reading::bare_bytes() const
{
    if (!raw)
        return whole_frame_bytes(layout);
    if (!format().has_chroma_plane())
        return first_bytes();
    return layout.chroma_offset + (raw->planes == two ? 2 : 1) * chroma_pitch(*raw, layout.stride) *
                                      chroma_rows(*raw, layout.buffer_height);
}

int64_t Reading::spare_bytes() const
{
    return std::clamp<int64_t>(layout.frame_bytes - bare_bytes(), 0, header);
}

int64_t Reading::frame_at(int64_t offset) const
{
    return offset - modulo(offset - header, layout.frame_bytes);
}

bool Reading::has_buffer_of(const Reading &other) const
{
    const auto key = [](const Reading &reading) {
        return std::tuple(reading.format().tiling, reading.raw, reading.header, reading.pitch(),
                          reading.layout.frame_bytes, reading.channels().back().plane.offset,
                          reading.format().has_chroma_plane() ? reading.layout.chroma_offset : 0);
    };
    return key(*this) == key(other);
}

bool Reading::has_planes_of(Reading other) const
{
    other.layout.frame_bytes = layout.frame_bytes;
    return has_buffer_of(other);
}

bool has_shape_of(const Reading &a, const Reading &b)
{
    return a.format().tiling == b.format().tiling && a.raw == b.raw && a.pitch() == b.pitch();
}

bool is_usual(const Reading &reading)
{
    const Tiling &tiling = *reading.format().tiling;
    const auto is_its = [&](const Rule &rule) { return &rule == reading.rule; };
    return reading.rule && std::ranges::none_of(tiling.rare_rules, is_its) &&
           std::ranges::none_of(tiling.page_rules(), is_its);
}

Reading whole_buffer(Reading reading)
{
    DetileLayout &layout = reading.layout;
    const Format format = reading.format();
    const int64_t chroma = layout.width != 0 ? chroma_stride(layout) : 0;
    // Only linear video has rows of an odd length, and its chroma's are then longer.
    layout.width = static_cast<int>(
        round_down(format.pixels_in(layout.stride), format.tiling->is_linear() ? 1 : 2));
    if (chroma != 0 && chroma != chroma_stride(layout))
        layout.width--;
    layout.height = static_cast<int>(layout.buffer_height);
    return reading;
}

Reading endless_plane(Format format, int64_t pitch, int64_t origin, int64_t bytes)
{
    constexpr int64_t never = int64_t{1} << 48;
    DetileLayout layout = format.tiling->request();
    layout.stride = pitch;
    layout.frame_bytes = 2 * never;
    if (format.tiling->has_columns()) {
        layout.column_height = layout.buffer_height = pitch;
        layout.stride = column_bytes * divide_up(bytes, column_bytes * pitch);
    } else {
        layout.buffer_height = round_up(divide_up(bytes, pitch), 2 * format.tiling->luma_tile_rows);
    }
    layout.chroma_offset = format.has_chroma_plane()      ? never
                           : format.tiling->has_columns() ? column_bytes * pitch
                                                          : 2 * pitch;
    layout.width = static_cast<int>(format.pixels_in(layout.stride));
    layout.height = static_cast<int>(layout.buffer_height);
    return {layout, format.raw, origin};
}

std::vector<Reading> readings_by_rule(const DetileLayout &request)
{
    std::vector<Reading> all;
    try {
        for (const auto find : {candidates, rare_candidates}) {
            for (const Candidate &one :
                 request.width ? find(request, Log()) : std::vector<Candidate>())
                all.push_back({.layout = one.layout, .rule = one.rule});
        }
    } catch (const Error &) { // Whoever asks for this very request is given the reason.
    }
    return all;
}

} // namespace detile::measure
