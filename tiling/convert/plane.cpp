// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/convert/plane.hpp"

#include "tiling/layout/geometry.hpp"

namespace detile {
namespace {

/// The size of the strips that a packing is converted in, as measured over whole cold frames.
struct Piece {
    int samples;
    int rows;
};

Piece best_piece(Packing packing)
{
    switch (packing) {
    case Packing::tile4:
    case Packing::le10:
    case Packing::p010_4x4:
        return {512, 4};
    case Packing::tile16:
    case Packing::tile32:
    case Packing::intel4:
        return {256, 32};
    case Packing::tile8:
    case Packing::be10:
        return {512, 16};
    case Packing::sand30:
        return {192, 32};
    default:
        return {128, 32};
    }
}

} // namespace

Plane tiled_plane(const Tiling &tiling, int tile_rows, int64_t offset, int64_t stride, int64_t rows)
{
    const Shape &shape = tiling.shape();
    const Piece piece = best_piece(tiling.packing);
    const int tile_step = shape.tile_bytes * tile_rows;
    const bool z_order = tiling.arrangement == Arrangement::z_order;
    // A band that fits into half the first-level cache is one strip, whose rows are then written
    // from end to end. At 720x576 that gained a twentieth on Zen 3; at 1080p it gained nothing.
    constexpr int small_band = 16 << 10;
    const bool is_one_strip = shape.tile_bytes == 16 && stride * tile_rows <= small_band;
    const int chunk_samples = z_order        ? 2 * shape.group_samples
                              : is_one_strip ? small_band / tile_rows
                                             : piece.samples;
    const int64_t chunk_step = shape.row_bytes(chunk_samples) * tile_rows;
    const bool is_in_order = !z_order && piece.rows >= tile_rows;
    return {.packing = tiling.packing,
            .offset = offset,
            .stride = stride,
            .rows = rows,
            .band_rows = tile_rows,
            .band_step = stride * tile_rows,
            .chunk_samples = chunk_samples,
            .chunk_step = chunk_step,
            .tile_step = tile_step,
            .row_step = shape.tile_bytes,
            .strip_rows = std::min(piece.rows, tile_rows),
            .z_order = z_order,
            .lead = is_in_order ? std::max<int64_t>(is_one_strip ? 0 : chunk_step, 6144) : 0};
}

Plane column_plane(Packing packing, int width, int64_t height, int64_t offset, int64_t stride,
                   int64_t rows)
{
    const Shape &shape = shape_of(packing);
    const Piece piece = best_piece(packing);
    // A column wider than the packing's tile is a chunk by itself, of tiles side by side.
    const bool is_chunk = width > shape.tile_bytes;
    const int chunk_samples =
        is_chunk ? width / shape.tile_bytes * shape.group_samples : piece.samples;
    return {.packing = packing,
            .offset = offset,
            .stride = stride,
            .rows = rows,
            .band_rows = rows,
            .band_step = 0,
            .chunk_samples = chunk_samples,
            .chunk_step = shape.row_bytes(chunk_samples) * height,
            .tile_step = is_chunk ? shape.tile_bytes : width * height,
            .row_step = width,
            .strip_rows = piece.rows};
}

Plane linear_plane(Packing packing, int64_t pitch, int64_t offset, int64_t stride, int64_t rows)
{
    constexpr int chunk_samples = DETILE_MAX_SIZE;
    constexpr int short_row = 2048; // One row of fewer bytes does not repay the making of a strip.
    return {.packing = packing,
            .offset = offset,
            .stride = stride,
            .rows = rows,
            .band_rows = rows,
            .band_step = 0,
            .chunk_samples = chunk_samples,
            .chunk_step = shape_of(packing).row_bytes(chunk_samples),
            .tile_step = shape_of(packing).tile_bytes,
            .row_step = pitch,
            .strip_rows = pitch < short_row ? 16 : 1,
            .lead = 8192};
}

std::array<Plane, 2> planes_of(const DetileLayout &layout)
{
    const Tiling &tiling = tiling_of(layout);
    const Packing packing = tiling.packing;
    const int64_t stride = layout.stride;
    const int64_t chroma_offset = layout.chroma_offset;
    const int64_t chroma_rows = chroma_buffer_rows(layout);
    const int64_t column = layout.column_height;

    if (tiling.arrangement == Arrangement::shared_columns)
        return {column_plane(packing, column_bytes, column, 0, stride, layout.buffer_height),
                column_plane(packing, column_bytes, column, chroma_offset, stride, chroma_rows)};
    if (tiling.arrangement == Arrangement::plane_columns)
        return {
            column_plane(packing, column_bytes, column, 0, stride, column),
            column_plane(packing, column_bytes, column / 2, chroma_offset, stride, chroma_rows)};
    if (tiling.arrangement == Arrangement::interleaved) {
        Plane luma = linear_plane(packing, stride, 0, stride, layout.buffer_height);
        luma.band_rows = 2;
        luma.band_step = 3 * stride;
        Plane chroma = linear_plane(packing, 3 * stride, chroma_offset, stride, chroma_rows);
        luma.is_woven = chroma.is_woven = true;
        return {luma, chroma};
    }
    if (tiling.is_linear()) {
        const int64_t pitch = chroma_stride(layout);
        return {linear_plane(packing, stride, 0, stride, layout.buffer_height),
                linear_plane(packing, pitch, chroma_offset, pitch, chroma_rows)};
    }
    return {tiled_plane(tiling, tiling.luma_tile_rows, 0, stride, layout.buffer_height),
            tiled_plane(tiling, tiling.chroma_tile_rows, chroma_offset, stride, chroma_rows)};
}

Plane plane_after(Plane plane)
{
    plane.offset += plane.stride * plane.rows;
    return plane;
}

} // namespace detile
