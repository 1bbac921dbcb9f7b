// SPDX-License-Identifier: BSD-2-Clause
// Where each row of one plane lies in memory.
#pragma once

#include "tiling/layout/table.hpp"

#include <detile/layout.h>

#include <array>
#include <numeric>

namespace detile {

/// A plane is cut into bands (rows of tiles) and each band into chunks. Within a chunk,
/// addresses follow the simple rule of a Strip. Strips are a few KiB, so that a kernel can
/// prefetch a later one into the first-level cache while it converts this one.
struct Plane {
    Packing packing;
    int64_t offset;
    int64_t stride; ///< The bytes of one row, padding included.
    int64_t rows;   ///< Padding included.

    int64_t band_rows;
    int64_t band_step;
    int chunk_samples;
    int64_t chunk_step;
    int64_t tile_step;
    int64_t row_step;
    int strip_rows; ///< The rows to convert before moving right.
    bool z_order = false;
    bool is_woven = false; ///< Its strips alternate in memory with the other plane's.
    /// How far ahead to prefetch if strips follow one another in memory; else zero.
    int64_t lead = 0;

    const Shape &shape() const { return shape_of(packing); }

    /// The same plane in chunks that are a multiple of `samples`. Only SAND's 96-sample columns
    /// are not so already, and any number of those make a chunk.
    Plane with_chunks_of(int samples) const
    {
        Plane wider = *this;
        wider.chunk_samples = std::lcm(chunk_samples, samples);
        wider.chunk_step *= wider.chunk_samples / chunk_samples;
        return wider;
    }

    /// The offset of row `row` of chunk number `chunk` in band number `band`.
    int64_t at(int64_t band, int64_t chunk, int64_t row) const
    {
        return offset + row * row_step +
               (z_order ? z_offset(band, chunk) : band * band_step + chunk * chunk_step);
    }

    /// The offset of a row, in a plane of plain rows.
    int64_t row_at(int64_t row) const { return at(row / band_rows, 0, row % band_rows); }

private:
    /// A chunk is two tiles. Two bands are stored together, two chunks of each in turn:
    ///     0 3 4 7
    ///     1 2 5 6
    /// A last band that has no partner is in plain order.
    int64_t z_offset(int64_t band, int64_t chunk) const
    {
        if (band % 2 == 0 && (band + 1) * band_rows >= rows)
            return band * band_step + chunk * chunk_step;
        return (band & ~1) * band_step + (2 * chunk + ((band ^ chunk) & 1)) * chunk_step;
    }
};

/// Tiles `tile_rows` high, in row order or Z order. `stride` and `rows` are whole tiles.
Plane tiled_plane(const Tiling &tiling, int tile_rows, int64_t offset, int64_t stride,
                  int64_t rows);

/// Columns `width` bytes wide and `height` lines apart.
Plane column_plane(Packing packing, int width, int64_t height, int64_t offset, int64_t stride,
                   int64_t rows);

/// Plain rows of `stride` bytes, `pitch` apart.
Plane linear_plane(Packing packing, int64_t pitch, int64_t offset, int64_t stride, int64_t rows);

/// Luma, then chroma, of a layout that check_frame() accepts. Where Cb and Cr have a plane each,
/// this is the first of them, and plane_after() gives the other.
std::array<Plane, 2> planes_of(const DetileLayout &layout);

Plane plane_after(Plane plane);

} // namespace detile
