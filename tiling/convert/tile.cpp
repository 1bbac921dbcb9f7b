// SPDX-License-Identifier: BSD-2-Clause
// Linear to tiled, a piece at a time. Its samples are gathered at the tiling's depth, by loops
// simple enough for the compiler to vectorise, and then packed into tiles.
#include "asm/kernels.hpp"
#include "asm/rows.hpp"
#include "base/prefetch.hpp"
#include "tiling/convert/block_writer.hpp"
#include "tiling/convert/cut_band.hpp"
#include "tiling/convert/picture.hpp"
#include "tiling/convert/plane.hpp"
#include "tiling/convert/row_writer.hpp"
#include "tiling/layout/geometry.hpp"

namespace detile {
namespace {

constexpr int piece_rows = 32;
constexpr int piece_pitch = piece_samples + 32;
/// Gathering and packing take turns by this many rows, so that memory is never left idle.
constexpr int turn_rows = 8;

template <int depth>
using Sample = std::conditional_t<depth == 8, uint8_t, uint16_t>;

template <int depth, Form form>
Sample<depth> sample_at(const uint8_t *row, int i)
{
    return recode < depth == 8 ? Coding::byte : Coding::low_word, coding_of(form) > (row, i);
}

/// The samples of a picture that one call of a packing's pack() takes.
struct Piece {
    int64_t row;
    int64_t x;
    int rows;
    int samples;
};

/// Samples outside the picture are zero.
template <int depth, Form form>
void gather_as(Sample<depth> *__restrict to, const LinearPlane &from, const Piece piece)
{
    const auto inside =
        static_cast<int>(std::clamp<int64_t>(from.samples - piece.x, 0, piece.samples));
    for (int r = 0; r < piece.rows; r++, to += piece_pitch) {
        const int count = piece.row + r < from.rows ? inside : 0;
        const auto start = [&](int part) {
            return from.data[part] + (piece.row + r) * from.stride[part] +
                   form_bytes(form, static_cast<ptrdiff_t>(piece.x));
        };
        if (count < piece.samples)
            std::fill(to + count, to + piece.samples, 0);
        if (count == 0)
            continue;
        const uint8_t *first = start(0);
        if constexpr (is_split(form)) {
            const uint8_t *second = start(1);
            for (int i = 0; i < count / 2; i++) {
                to[2 * i] = sample_at<depth, form>(first, i);
                to[2 * i + 1] = sample_at<depth, form>(second, i);
            }
        } else {
            for (int i = 0; i < count; i++)
                to[i] = sample_at<depth, form>(first, i);
        }
    }
}

template <int depth>
void gather(Sample<depth> *to, const LinearPlane &from, const Piece &piece)
{
    switch (from.form) {
    case Form::bytes:
        return gather_as<depth, Form::bytes>(to, from, piece);
    case Form::bytes_split:
        return gather_as<depth, Form::bytes_split>(to, from, piece);
    case Form::words:
        return gather_as<depth, Form::words>(to, from, piece);
    case Form::words_split:
        return gather_as<depth, Form::words_split>(to, from, piece);
    case Form::words_high:
        return gather_as<depth, Form::words_high>(to, from, piece);
    }
}

/// The functions that are compiled again for a stronger CPU.
struct Routines {
    void (*gather_8)(uint8_t *, const LinearPlane &, const Piece &);
    void (*gather_10)(uint16_t *, const LinearPlane &, const Piece &);
    void (*pack)(const Tiles &, const void *, ptrdiff_t);
};

template <typename P>
[[gnu::flatten]] void pack(const Tiles &to, const void *from, ptrdiff_t pitch)
{
    if constexpr (requires { P::pack; })
        P::pack(to, static_cast<const Sample<P::shape.depth> *>(from), pitch);
}

template <typename P>
Routines routines_for([[maybe_unused]] DetileCpu level)
{
#ifdef __x86_64__
    if (level >= DETILE_CPU_AVX2)
        return {with_avx2<gather<8>>, with_avx2<gather<10>>, with_avx2<pack<P>>};
#endif
    return {gather<8>, gather<10>, pack<P>};
}

#define DETILE_ROUTINES(name, Class) routines_for<Class>,
constexpr std::array all_routines{DETILE_PACKINGS(DETILE_ROUTINES)};

class PlaneTiler {
public:
    PlaneTiler(uint8_t *buffer, const Plane &plane, const LinearPlane &from, DetileCpu level)
        : buffer_(buffer), plane_(plane), shape_(plane.shape()), from_(from),
          routines_(all_routines[static_cast<int>(plane.packing)](level)),
          chunk_bytes_(shape_.row_bytes(plane.chunk_samples)),
          piece_bytes_(shape_.row_bytes(piece_samples))
    {
    }

    /// Rows [begin, end) of the buffer, which may go on below the picture, from sample `x` on.
    void run(int64_t begin, int64_t end, int x = 0) const
    {
        const int first_chunk = x / plane_.chunk_samples;
        for (int64_t row = begin; row < end;) {
            const int64_t in_band = row % plane_.band_rows;
            const auto rows = static_cast<int>(
                std::min<int64_t>({end - row, plane_.band_rows - in_band, piece_rows}));
            for (int64_t chunk = first_chunk; chunk * chunk_bytes_ < plane_.stride; chunk++)
                tile_chunk(row / plane_.band_rows, chunk, in_band, rows,
                           chunk == first_chunk ? x % plane_.chunk_samples : 0);
            row += rows;
        }
    }

private:
    void tile_chunk(int64_t band, int64_t chunk, int64_t in_band, int rows, int skip) const
    {
        const int64_t in_block = in_band % shape_.block_rows;
        const int64_t offset =
            plane_.at(band, chunk, in_band - in_block) +
            shape_.row_offset(static_cast<ptrdiff_t>(in_block), shape_.tile_bytes);
        const int64_t ahead =
            plane_.lead ? plane_.lead : plane_.at(band, chunk + 1, in_band) - offset;
        const int64_t bytes = std::min(chunk_bytes_, plane_.stride - chunk * chunk_bytes_);
        Tiles tiles{buffer_ + offset, static_cast<ptrdiff_t>(plane_.tile_step),
                    static_cast<ptrdiff_t>(plane_.row_step)};
        Piece piece{0, chunk * plane_.chunk_samples + skip};
        for (int64_t done = shape_.row_bytes(skip); done < bytes;
             done += piece_bytes_, piece.x += piece_samples) {
            tiles.bytes = static_cast<int>(std::min(bytes - done, piece_bytes_));
            piece.samples = divide_up(tiles.bytes, shape_.group_tiles * shape_.tile_bytes) *
                            shape_.group_samples;
            uint8_t *const first = buffer_ + offset + done / shape_.tile_bytes * plane_.tile_step;
            for (int r = 0; r < rows; r += turn_rows) {
                piece.row = band * plane_.band_rows + in_band + r;
                piece.rows = tiles.rows = std::min(turn_rows, rows - r);
                tiles.first = first + r * plane_.row_step;
                prefetch_tiles(tiles, shape_.tile_bytes, ahead);
                prefetch_source(piece, rows);
                tile_piece(tiles, piece);
            }
        }
    }

    static void prefetch_tiles(const Tiles &tiles, int tile_bytes, int64_t ahead)
    {
        if (tiles.tile_step > tile_bytes * tiles.rows) {
            for (int tile = 0; tile < tiles.bytes / tile_bytes; tile++)
                prefetch(tiles.at(tile, 0), ahead, tile_bytes * tiles.rows);
        } else if (tiles.row_step > tile_bytes) {
            for (int row = 0; row < tiles.rows; row++)
                prefetch(tiles.at(0, row), ahead, tiles.bytes);
        } else {
            prefetch(tiles.first, ahead, tiles.bytes * tiles.rows);
        }
    }

    /// The piece to the right of this one, or the first of the rows `pass_rows` below.
    void prefetch_source(const Piece &piece, int pass_rows) const
    {
        const bool wraps = piece.x + piece.samples >= from_.samples;
        const int64_t row = piece.row + (wraps ? pass_rows : 0);
        const int64_t x =
            wraps ? 0 : form_bytes(from_.form, static_cast<ptrdiff_t>(piece.x) + piece.samples);
        const int64_t bytes = form_bytes(from_.form, std::min(plane_.chunk_samples, piece_samples));
        for (int part = 0; part < from_.parts(); part++) {
            for (int r = 0; r < piece.rows; r++)
                prefetch(from_.data[part], (row + r) * from_.stride[part] + x, bytes);
        }
    }

    /// Whether the picture has an 8-bit piece just as pack() takes it.
    bool is_ready(const Piece &piece) const
    {
        return from_.form == Form::bytes && piece.x + piece.samples <= from_.samples &&
               piece.row + piece.rows <= from_.rows;
    }

    void tile_piece(const Tiles &tiles, const Piece &piece) const
    {
        if (shape_.depth > 8) {
            alignas(cache_line) uint16_t samples[turn_rows * piece_pitch];
            routines_.gather_10(samples, from_, piece);
            routines_.pack(tiles, samples, piece_pitch);
        } else if (is_ready(piece)) {
            routines_.pack(
                tiles,
                from_.at(0, static_cast<ptrdiff_t>(piece.row), static_cast<ptrdiff_t>(piece.x)),
                from_.stride[0]);
        } else {
            alignas(cache_line) uint8_t samples[turn_rows * piece_pitch];
            routines_.gather_8(samples, from_, piece);
            routines_.pack(tiles, samples, piece_pitch);
        }
    }

    uint8_t *buffer_;
    const Plane &plane_;
    const Shape &shape_;
    const LinearPlane &from_;
    Routines routines_;
    int64_t chunk_bytes_;
    int64_t piece_bytes_;
};

/// Rows [begin, end) of the buffer: whole blocks in assembly, and then all that is around them.
void tile_plane(uint8_t *buffer, const Plane &plane, const LinearPlane &from, int begin,
                int64_t end, WriteMethod method)
{
    const BlockWriter blocks(buffer, plane, from, method);
    const PlaneTiler rest(buffer, plane, from, method.level);
    // A slice may start with the lower half of a swizzled block.
    const auto first =
        static_cast<int>(std::min<int64_t>(round_up(begin, plane.shape().block_rows), end));
    const int stop = blocks.write({first, static_cast<int>(std::min<int64_t>(end, from.rows))});
    rest.run(begin, first);
    rest.run(first, stop, blocks.samples());
    rest.run(stop, end);
}

/// Zeroes the bytes that belong to neither plane.
void clear_gaps(uint8_t *buffer, const DetileLayout &layout, const Plane &luma)
{
    const int64_t luma_end = layout.stride * luma.rows;
    // Where the planes are woven together, chroma starts early and there is no gap between them.
    const int64_t chroma_start = std::max(luma_end, layout.chroma_offset);
    if (chroma_start > luma_end)
        std::fill(buffer + luma_end, buffer + chroma_start, 0);
    if (android_buffers(layout) == 0)
        std::fill(buffer + std::min(whole_frame_bytes(layout), layout.frame_bytes),
                  buffer + layout.frame_bytes, 0);
}

/// Writes as much of the band as the frame holds.
void tile_cut_band(uint8_t *buffer, const CutBand &band, DetileCpu level)
{
    for (int64_t index = 0; index < band.group_count(); index++) {
        const CutBand::Group group = band.group(index);
        if (group.present == 0)
            return;
        uint8_t tiles[CutBand::max_group_bytes];
        PlaneTiler(tiles, band.group_plane(), group.picture, level).run(0, band.group_plane().rows);
        std::memcpy(buffer + group.offset, tiles, group.present);
    }
}

void tile_frame(uint8_t *buffer, const DetileLayout &layout, const std::array<LinearPlane, 2> &from,
                const DetileOptions &options)
{
    const Rows slice = slice_rows(options, layout.height);
    constexpr int slice_multiple = 8; // Four rows of MediaTek's chroma share their low bits.
    const bool is_bottom = slice.end == layout.height;
    if (slice.begin % slice_multiple != 0 || (slice.end % slice_multiple != 0 && !is_bottom))
        throw Error(DETILE_ERROR_ARGUMENT, "rows ", slice.begin, " to ", slice.end,
                    " cannot be tiled alone: a slice starts and ends at a multiple of 8");

    const auto planes = planes_of(layout);
    if (slice.begin == slice.end)
        return;
    const WriteMethod method{usable_level(options.max_cpu),
                             wants_streaming(from[0], options.stores, streaming_sizes().if_unread)};
    if (tiling_of(layout).has_plain_rows()) {
        write_rows(buffer, layout, from, slice, method);
    } else {
        tile_plane(buffer, planes[0], from[0], slice.begin, is_bottom ? planes[0].rows : slice.end,
                   method);
        int64_t end = is_bottom ? planes[1].rows : slice.chroma().end;
        if (is_cut(layout)) {
            const CutBand band(layout, from[1]);
            end = std::min<int64_t>(end, band.first_row());
            if (is_bottom)
                tile_cut_band(buffer, band, method.level);
        }
        tile_plane(buffer, planes[1], from[1], slice.chroma().begin, end, method);
    }
    if (method.streaming)
        finish_streaming();
    if (is_bottom)
        clear_gaps(buffer, layout, planes[0]);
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
                   options ? *options : DetileOptions{});
    });
}
