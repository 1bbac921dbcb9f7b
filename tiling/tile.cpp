// SPDX-License-Identifier: BSD-2-Clause
// Linear to tiled. A piece of a strip goes through up to three steps in the first-level cache:
// its samples are gathered at the tiling's depth, packed into bytes, and cut into tiles. The
// loops are simple enough for the compiler to vectorise.
#include "tiling/geometry.hpp"
#include "tiling/picture.hpp"
#include "tiling/plane.hpp"

namespace detile {
namespace {

constexpr int piece_samples = 384; ///< Whole groups of every packing.
constexpr int piece_rows = 16;
constexpr int piece_pitch = piece_samples + 16;

template <int depth>
using Sample = std::conditional_t<depth == 8, uint8_t, uint16_t>;

template <int depth, Form form>
Sample<depth> sample_at(const uint8_t *row, int i)
{
    if constexpr (sample_bytes(form) == 1) {
        return static_cast<Sample<depth>>(row[i] << (depth - 8));
    } else {
        const auto word = load<uint16_t>(row + 2 * i);
        // Out of range is white rather than noise.
        const uint16_t value =
            form == Form::words_high ? word >> 6 : std::min<uint16_t>(word, 1023);
        if constexpr (depth == 8)
            return narrow_sample(value);
        else
            return value;
    }
}

template <int depth, Form form>
void gather_as(Sample<depth> *__restrict to, const LinearPlane &from, int row, int x, int count)
{
    const uint8_t *first = from.at(0, row, x);
    if constexpr (is_split(form)) {
        const uint8_t *second = from.at(1, row, x);
        for (int i = 0; i < count / 2; i++) {
            to[2 * i] = sample_at<depth, form>(first, i);
            to[2 * i + 1] = sample_at<depth, form>(second, i);
        }
    } else {
        for (int i = 0; i < count; i++)
            to[i] = sample_at<depth, form>(first, i);
    }
}

/// `count` samples of a row from sample `x` on; those outside the picture are zero.
template <int depth>
void gather(Sample<depth> *to, const LinearPlane &from, int64_t row, int64_t x, int count)
{
    using enum Form;
    static constexpr std::array by_form{gather_as<depth, bytes>, gather_as<depth, bytes_split>,
                                        gather_as<depth, words>, gather_as<depth, words_split>,
                                        gather_as<depth, words_high>};
    const int inside =
        row < from.rows ? static_cast<int>(std::clamp<int64_t>(from.samples - x, 0, count)) : 0;
    if (inside > 0)
        by_form[static_cast<int>(from.form)](to, from, static_cast<int>(row), static_cast<int>(x),
                                             inside);
    std::fill(to + inside, to + count, 0);
}

/// Cuts rows of `bytes` bytes into tiles. Only M420 can end with a part of one.
template <int tile_bytes>
void cut_into_tiles(uint8_t *to, const Plane &plane, const uint8_t *from, ptrdiff_t pitch,
                    int bytes, int rows)
{
    const auto tile_step = static_cast<ptrdiff_t>(plane.tile_step);
    const auto row_step = static_cast<ptrdiff_t>(plane.row_step);
    const int tiles = bytes / tile_bytes;
    for (int tile = 0; tile < tiles; tile++) {
        for (int row = 0; row < rows; row++)
            std::memcpy(to + tile * tile_step + row * row_step,
                        from + row * pitch + tile * tile_bytes, tile_bytes);
    }
    for (int row = 0; row < rows && bytes % tile_bytes != 0; row++)
        std::memcpy(to + tiles * tile_step + row * row_step,
                    from + row * pitch + tiles * tile_bytes, bytes % tile_bytes);
}

/// Writes `rows` rows of `bytes` bytes each, which hold the samples from `x` on.
template <typename P>
void tile_piece(uint8_t *to, const Plane &plane, const LinearPlane &from, int64_t row, int rows,
                int64_t x, int bytes)
{
    constexpr Shape shape = P::shape;
    constexpr int group_bytes = shape.group_tiles * shape.tile_bytes;
    const int count = divide_up(bytes, group_bytes) * shape.group_samples;

    if (shape.depth == 8 && from.form == Form::bytes && x + bytes <= from.samples &&
        row + rows <= from.rows) {
        const uint8_t *first = from.at(0, static_cast<ptrdiff_t>(row), static_cast<ptrdiff_t>(x));
        cut_into_tiles<shape.tile_bytes>(to, plane, first, from.stride[0], bytes, rows);
        return;
    }

    alignas(64) Sample<shape.depth> samples[piece_rows][piece_pitch];
    for (int r = 0; r < rows; r++)
        gather<shape.depth>(samples[r], from, row + r, x, count);
    if constexpr (shape.depth == 8) {
        cut_into_tiles<shape.tile_bytes>(to, plane, samples[0], piece_pitch, bytes, rows);
    } else {
        alignas(64) uint8_t packed[piece_rows][2 * piece_pitch];
        for (int r = 0; r < rows; r += shape.block_rows)
            P::encode(packed[r], samples[r], piece_pitch, count);
        cut_into_tiles<shape.tile_bytes>(to, plane, packed[0], 2 * piece_pitch, bytes, rows);
    }
}

/// Rows [begin, end) of the buffer, which may go on below the picture.
template <typename P>
void tile_plane(uint8_t *buffer, const Plane &plane, const LinearPlane &from, int64_t begin,
                int64_t end)
{
    const int64_t chunk_bytes = P::shape.row_bytes(plane.chunk_samples);
    for (int64_t row = begin; row < end;) {
        const int64_t band = row / plane.band_rows;
        const int64_t in_band = row % plane.band_rows;
        const auto rows =
            static_cast<int>(std::min<int64_t>({end - row, plane.band_rows - in_band, piece_rows}));
        for (int64_t chunk = 0; chunk * chunk_bytes < plane.stride; chunk++) {
            const int64_t bytes = std::min(chunk_bytes, plane.stride - chunk * chunk_bytes);
            for (int x = 0; P::shape.row_bytes(x) < bytes; x += piece_samples) {
                const int64_t done = P::shape.row_bytes(x);
                uint8_t *to = buffer + plane.at(band, chunk, in_band) +
                              done / P::shape.tile_bytes * plane.tile_step;
                const int64_t piece = std::min(bytes - done, P::shape.row_bytes(piece_samples));
                tile_piece<P>(to, plane, from, row, rows, chunk * plane.chunk_samples + x,
                              static_cast<int>(piece));
            }
        }
        row += rows;
    }
}

#define DETILE_TILER(name, Class) tile_plane<Class>,
constexpr std::array tilers{DETILE_PACKINGS(DETILE_TILER)};

/// Zeroes the bytes that belong to neither plane.
void clear_gaps(uint8_t *buffer, const DetileLayout &layout, const std::array<Plane, 2> &planes)
{
    const int64_t luma_end = layout.stride * planes[0].rows;
    // Where the planes are woven together, chroma starts early and there is no gap between them.
    const int64_t chroma_start = std::max(luma_end, layout.chroma_offset);
    std::fill(buffer + luma_end, buffer + chroma_start, 0);
    std::fill(buffer + chroma_start + layout.stride * planes[1].rows, buffer + layout.frame_bytes,
              0);
}

void tile_frame(uint8_t *buffer, const DetileLayout &layout, const std::array<LinearPlane, 2> &from,
                Rows slice)
{
    constexpr int slice_multiple = 8; // Four rows of MediaTek's chroma share their low bits.
    const bool is_bottom = slice.end == layout.height;
    if (slice.begin % slice_multiple != 0 || (slice.end % slice_multiple != 0 && !is_bottom))
        throw Error(DETILE_ERROR_ARGUMENT, "rows ", slice.begin, " to ", slice.end,
                    " cannot be tiled alone: a slice starts and ends at a multiple of 8");

    const auto planes = planes_of(layout);
    for (int i = 0; i < 2; i++) {
        const Rows rows = i == 0 ? slice : slice.chroma();
        tilers[static_cast<int>(planes[i].packing)](buffer, planes[i], from[i], rows.begin,
                                                    is_bottom ? planes[i].rows : rows.end);
    }
    if (is_bottom)
        clear_gaps(buffer, layout, planes);
}

} // namespace
} // namespace detile

DetileStatus detile_tile(uint8_t *to, size_t size, const DetilePicture *from,
                         const DetileLayout *layout, const DetileOptions *options,
                         const DetileLog *log)
{
    using namespace detile;
    const Log messages(log);
    return guarded(messages, [&] {
        check_frame(required(layout, "layout"), size, messages);
        tile_frame(&required(to, "the destination"), *layout,
                   linear_planes(required(from, "the picture"), layout->width, layout->height),
                   slice_rows(options ? *options : DetileOptions{}, layout->height));
    });
}
