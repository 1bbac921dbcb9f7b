// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/convert/row_writer.hpp"

#include "asm/rows.hpp"
#include "base/prefetch.hpp"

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

    void write(Rows rows) const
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
            std::fill(to + used, to + plane_.stride, 0);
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

} // namespace

void write_rows(uint8_t *buffer, const DetileLayout &layout, const std::array<LinearPlane, 2> &from,
                Rows slice, WriteMethod method)
{
    const Tiling &tiling = tiling_of(layout.tiling);
    const auto planes = planes_of(layout);
    const LinearPlane &chroma = from[1];
    const bool is_paired = !is_split(chroma.form);
    const RowWriter luma(buffer, planes[0], from[0], Order::same, method);

    if (tiling.arrangement == Arrangement::planar) {
        luma.write(slice);
        for (const int part : {0, 1}) {
            const Plane plane = (part == 1) == tiling.cr_first ? planes[1] : plane_after(planes[1]);
            const Order picked = part == 0 ? Order::even : Order::odd;
            RowWriter(buffer, plane, is_paired ? chroma : chroma.part(part),
                      is_paired ? picked : Order::same, method)
                .write(slice.chroma());
        }
        return;
    }
    const Order of_pairs = tiling.cr_first ? Order::swapped : Order::same;
    const RowWriter pairs(buffer, planes[1],
                          tiling.cr_first && !is_paired ? chroma.swapped() : chroma,
                          is_paired ? of_pairs : Order::woven, method);
    // Where the planes are woven together, memory is written in order.
    const int step = planes[0].is_woven ? 8 : layout.height;
    for (int row = slice.begin; row < slice.end; row += step) {
        const Rows rows{row, std::min(slice.end, row + step)};
        luma.write(rows);
        pairs.write(rows.chroma());
    }
}

} // namespace detile
