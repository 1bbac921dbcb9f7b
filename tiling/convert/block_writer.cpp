// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/convert/block_writer.hpp"

#include "base/prefetch.hpp"
#include "tiling/convert/batch.hpp"

namespace detile {
namespace {

/// Whether every block starts on a cache line.
bool can_stream(const uint8_t *buffer, const Plane &plane)
{
    const int64_t steps = plane.band_step | plane.chunk_step | plane.tile_step |
                          plane.row_step * plane.shape().block_rows;
    return (reinterpret_cast<uintptr_t>(buffer) + plane.offset) % cache_line == 0 &&
           steps % cache_line == 0;
}

WriteKernel *choose_kernel(const uint8_t *buffer, const Plane &plane, Form form, WriteMethod method)
{
    const WriteKernelPair &pair = kernels(method.level).writer(plane.packing, form);
    return method.streaming && pair.streaming && can_stream(buffer, plane) ? pair.streaming
                                                                           : pair.cached;
}

} // namespace

BlockWriter::BlockWriter(uint8_t *buffer, const Plane &plane, const LinearPlane &from,
                         WriteMethod method)
    : buffer_(buffer), plane_(plane), from_(from),
      kernel_(choose_kernel(buffer, plane, from.form, method)),
      samples_(kernel_ ? round_down(from.samples, plane.shape().block_samples) : 0)
{
}

int BlockWriter::write(Rows rows) const
{
    const int end = round_down(std::min(rows.end, from_.rows), plane_.shape().block_rows);
    if (samples_ == 0 || end <= rows.begin)
        return rows.begin;
    const int chunks = divide_up(samples_, plane_.chunk_samples);
    const ptrdiff_t chunk_bytes = form_bytes(from_.form, plane_.chunk_samples);

    Batch batch(kernel_);
    for (int row = rows.begin; row < end;) {
        const int64_t band = row / plane_.band_rows;
        const int64_t in_band = row % plane_.band_rows;
        const auto count = static_cast<int>(
            std::min<int64_t>({end - row, plane_.band_rows - in_band, plane_.strip_rows}));
        for (int chunk = 0; chunk < chunks; chunk++) {
            const int x = chunk * plane_.chunk_samples;
            const int later = chunk + 2; // The strip to prefetch, which may be in later rows.
            batch.add({{from_.at(0, row, x), from_.at(from_.parts() - 1, row, x)},
                       {from_.stride[0], from_.stride[1]},
                       buffer_ + plane_.at(band, chunk, in_band),
                       static_cast<ptrdiff_t>(plane_.tile_step),
                       static_cast<ptrdiff_t>(plane_.row_step),
                       std::min(plane_.chunk_samples, samples_ - x),
                       count,
                       later / chunks * count * from_.stride[0] +
                           (later % chunks - chunk) * chunk_bytes});
        }
        row += count;
    }
    batch.convert();
    return end;
}

} // namespace detile
