// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/convert/row_writer.hpp"

#include "asm/rows.hpp"
#include "base/prefetch.hpp"
#include "tiling/layout/geometry.hpp"

#include <optional>

namespace detile {
namespace {

/// Fills one plane of the buffer from a plane of the picture, whose samples it takes in `order`.
class RowWriter {
public:
    RowWriter(uint8_t *buffer, const Plane &plane, const LinearPlane &from, Order order,
              WriteMethod method)
        : buffer_(buffer), plane_(plane), from_(from),
          samples_(order == Order::even || order == Order::odd ? from.samples / 2 : from.samples),
          copy_(row_copy(coding_of(plane.packing), coding_of(from.form), order, method.level))
    {
        if (order == Order::same || order == Order::woven)
            blocks_.emplace(buffer, plane, from, method);
    }

    /// The plane's padding stops at byte `end` of the buffer, if not before.
    void write(Rows rows, int64_t end = INT64_MAX) const
    {
        const int x = blocks_ ? blocks_->samples() : 0;
        if (blocks_)
            blocks_->write(rows);
        const int64_t done = plane_.shape().plain_row_bytes(x);
        const int64_t used = plane_.shape().plain_row_bytes(samples_);
        for (int row = rows.begin; row < rows.end && done < plane_.stride; row++) {
            uint8_t *to = buffer_ + plane_.row_at(row);
            if (plane_.packing == Packing::le10_rows)
                pack(to, row, x);
            else
                copy(to + done, row, x, samples_ - x);
            std::fill(to + used, to + std::min(plane_.stride, end - plane_.row_at(row)), 0);
        }
        for (int64_t row = rows.end; rows.end == from_.rows && row < plane_.rows; row++)
            std::fill_n(buffer_ + plane_.row_at(row), plane_.stride, 0);
    }

private:
    void copy(uint8_t *to, int row, int x, int samples) const
    {
        copy_(to, from_.at(0, row, x), from_.at(from_.parts() - 1, row, x), samples);
    }

    void pack(uint8_t *to, int row, int first) const
    {
        constexpr int piece = 512;
        const Shape &shape = Le10Rows::shape;
        alignas(cache_line) uint16_t words[piece];
        for (int x = first; x < samples_; x += piece) {
            const int samples = std::min(piece, samples_ - x);
            copy(reinterpret_cast<uint8_t *>(words), row, x, samples);
            std::fill(words + samples, words + round_up(samples, 8), 0);
            Le10Rows::pack_row(to + shape.plain_row_bytes(x), words,
                               static_cast<int>(shape.plain_row_bytes(samples)));
        }
    }

    uint8_t *buffer_;
    Plane plane_;
    LinearPlane from_;
    int samples_;
    RowCopy *copy_;
    std::optional<BlockWriter> blocks_;
};

/// Buffer n has the rows of chroma from their nth byte on.
void copy_to_androids_buffers(uint8_t *frame, const DetileLayout &layout, int row,
                              const uint8_t *samples)
{
    const int64_t size = android_buffer_bytes(layout);
    for (int n = 0; n < android_buffers(layout); n++) {
        uint8_t *const to = frame + layout.chroma_offset + n * size;
        const int64_t start = row * layout.stride - n;
        for (int64_t at = std::max<int64_t>(start, 0); at < std::min(start + layout.stride, size);
             at++)
            to[at] = at - start < layout.width ? samples[at - start] : 0;
    }
}

/// Into a plane each, of which `first` is the one that comes first.
void write_cb_and_cr(uint8_t *buffer, const Plane &first, bool cr_first, const LinearPlane &chroma,
                     Rows rows, WriteMethod method)
{
    const bool is_paired = !is_split(chroma.form);
    for (const int part : {0, 1}) {
        const Plane plane = (part == 1) == cr_first ? first : plane_after(first);
        const Order picked = part == 0 ? Order::even : Order::odd;
        RowWriter(buffer, plane, is_paired ? chroma : chroma.part(part),
                  is_paired ? picked : Order::same, method)
            .write(rows);
    }
}

} // namespace

void write_rows(uint8_t *buffer, const DetileLayout &layout, const std::array<LinearPlane, 2> &from,
                Rows slice, WriteMethod method)
{
    const Tiling &tiling = tiling_of(layout);
    const auto planes = planes_of(layout);
    const LinearPlane &chroma = from[1];
    const bool is_paired = !is_split(chroma.form);
    const RowWriter luma(buffer, planes[0], from[0], Order::same, method);

    if (tiling.arrangement == Arrangement::planar) {
        luma.write(slice);
        write_cb_and_cr(buffer, planes[1], tiling.cr_first, chroma, slice.chroma(), method);
        return;
    }
    const Order of_pairs = tiling.cr_first ? Order::swapped : Order::same;
    const auto pairs_in = [&](uint8_t *bytes, const Plane &plane, WriteMethod how) {
        return RowWriter(bytes, plane, tiling.cr_first && !is_paired ? chroma.swapped() : chroma,
                         is_paired ? of_pairs : Order::woven, how);
    };
    const RowWriter pairs = pairs_in(buffer, planes[1], method);
    const int buffers = android_buffers(layout);
    const int64_t luma_end = planes[0].is_woven ? INT64_MAX : layout.chroma_offset;
    // Where the planes are woven together, memory is written in order.
    const int step = planes[0].is_woven ? 8 : layout.height;
    for (int row = slice.begin; row < slice.end; row += step) {
        const Rows rows{row, std::min(slice.end, row + step)};
        luma.write(rows, luma_end);
        if (buffers == 0)
            pairs.write(rows.chroma(), layout.frame_bytes);
    }

    // Each of Android's buffers lacks a sample, so the rows are made apart and then copied.
    for (int row = slice.chroma().begin; buffers > 0 && row < slice.chroma().end; row++) {
        uint8_t bytes[DETILE_MAX_SIZE];
        const Plane apart = linear_plane(tiling.packing, 0, 0, layout.width, chroma.rows);
        pairs_in(bytes, apart, {method.level, false}).write({row, row + 1});
        copy_to_androids_buffers(buffer, layout, row, bytes);
    }
}

} // namespace detile
