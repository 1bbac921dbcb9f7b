// SPDX-License-Identifier: BSD-2-Clause
// Walking a plane in strips, and the ragged edges that the kernels leave.
#pragma once

#include "base/bytes.hpp"
#include "base/prefetch.hpp"
#include "tiling/convert/batch.hpp"
#include "tiling/convert/untile.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace detile {

constexpr int max_strip_rows = 32;
constexpr int max_block_bytes = 192;

/// memcpy for the few bytes of a ragged edge, without the call.
inline void copy_short(uint8_t *to, const uint8_t *from, ptrdiff_t size)
{
    if (size >= 16) {
        for (ptrdiff_t i = 0; i < size - 16; i += 16)
            std::memcpy(to + i, from + i, 16);
        std::memcpy(to + size - 16, from + size - 16, 16);
    } else if (size >= 8) {
        std::memcpy(to, from, 8);
        std::memcpy(to + size - 8, from + size - 8, 8);
    } else {
        std::memcpy(to, from, size);
    }
}

/// Some rows of one band, across the whole picture.
struct Pass {
    int64_t band;
    int in_band;
    int row; ///< In the picture.
    int rows;
};

/// The samples that a kernel must be given a multiple of: whole blocks, and if it streams, whole
/// cache lines.
inline int unit_of(const Shape &shape, Form form, KernelPair kernel)
{
    const auto line_samples = static_cast<int>(2 * cache_line / form_bytes(form, 2));
    return kernel.streaming ? std::lcm(shape.block_samples, line_samples) : shape.block_samples;
}

/// A row is whole chunks, and then a last one. If that may overrun into the row's padding, the
/// main kernel converts it too. Otherwise it has up to three parts: whole units for the main
/// kernel; whole blocks that end in mid cache line, if that kernel streams; and the ragged edge.
class PlaneUntiler {
public:
    /// `room` is how many bytes of a padded row may be written, or zero to write no padding.
    PlaneUntiler(const LinearPlane &to, const SourcePlane &from, KernelPair kernel, ptrdiff_t room)
        : to_(to), shape_(from.plane.shape()), unit_(unit_of(shape_, to.form, kernel)),
          plane_(from.plane.with_chunks_of(unit_)), buffer_(from.buffer), kernel_(kernel),
          last_chunk_((to.samples - 1) / plane_.chunk_samples),
          last_samples_(to.samples - last_chunk_ * plane_.chunk_samples),
          blocks_end_(round_down(last_samples_, shape_.block_samples)),
          main_end_(round_down(last_samples_, unit_)), overrun_reach_(reach_of(main_end_ + unit_)),
          may_overrun_(main_end_ < last_samples_ &&
                       form_bytes(to.form, round_up(to.samples, unit_)) <= room)
    {
    }

    Kernel *main_kernel() const { return kernel_.streaming ? kernel_.streaming : kernel_.cached; }

    /// Adds the main kernel's work to a batch. Once that is converted, finish() does the rest.
    void start(Batch<Strip> &main, Rows rows)
    {
        has_rest_ = false;
        for_each_pass(rows, [&](const Pass &pass) {
            if (fills_blocks(pass))
                add_main_strips(main, pass);
            else
                convert_part_of_block_row(pass);
        });
    }

    void finish(Rows rows) const
    {
        if (!has_rest_)
            return;
        for_each_pass(rows, [&](const Pass &pass) {
            if (fills_blocks(pass) && !overruns(pass))
                convert_rest(strip_at(pass, last_chunk_));
        });
    }

private:
    template <typename Visit>
    void for_each_pass(Rows rows, Visit visit) const
    {
        const int mask = shape_.block_rows - 1;
        Pass pass{rows.begin / plane_.band_rows, static_cast<int>(rows.begin % plane_.band_rows),
                  rows.begin};
        while (pass.row < rows.end) {
            const int skip = pass.in_band & mask;
            pass.rows = static_cast<int>(
                std::min<int64_t>({rows.end - pass.row, plane_.band_rows - pass.in_band,
                                   skip == 0 ? plane_.strip_rows : shape_.block_rows - skip}));
            if (pass.rows > mask)
                pass.rows &= ~mask;
            visit(pass);
            pass = after(pass);
        }
    }

    Pass after(const Pass &pass) const
    {
        const bool band_ends = pass.in_band + pass.rows == plane_.band_rows;
        return {pass.band + band_ends, band_ends ? 0 : pass.in_band + pass.rows,
                pass.row + pass.rows};
    }

    bool fills_blocks(const Pass &pass) const { return pass.rows >= shape_.block_rows; }

    int64_t offset_of(const Pass &pass, int chunk) const
    {
        return plane_.at(pass.band, chunk, pass.in_band);
    }

    /// The bytes from the start of a row of `samples`, in whole blocks, to its end.
    int64_t reach_of(int samples) const
    {
        const int tiles = samples / shape_.block_samples * shape_.block_tiles();
        return (tiles - 1) * plane_.tile_step + shape_.tile_bytes;
    }

    bool can_read(int64_t offset, int64_t reach, int64_t rows) const
    {
        return offset + (rows - 1) * plane_.row_step + reach <= std::ssize(buffer_);
    }

    bool overruns(const Pass &pass) const
    {
        return may_overrun_ && can_read(offset_of(pass, last_chunk_), overrun_reach_, pass.rows);
    }

    Strip strip_at(const Pass &pass, int chunk) const
    {
        const int x = chunk * plane_.chunk_samples;
        return {{to_.at(0, pass.row, x), to_.at(to_.parts() - 1, pass.row, x)},
                {to_.stride[0], to_.stride[1]},
                buffer_.data() + offset_of(pass, chunk),
                static_cast<ptrdiff_t>(plane_.tile_step),
                static_cast<ptrdiff_t>(plane_.row_step),
                chunk < last_chunk_ ? plane_.chunk_samples : last_samples_,
                pass.rows,
                0};
    }

    /// The part of a strip from sample `begin`, which starts a block, to sample `end`.
    Strip part_of(Strip strip, int begin, int end) const
    {
        for (uint8_t *&part : strip.dst)
            part += form_bytes(to_.form, begin);
        strip.src += begin / shape_.group_samples * shape_.group_tiles * strip.tile_step;
        strip.width = end - begin;
        return strip;
    }

    /// From a strip to the one that it prefetches: the next but one.
    ptrdiff_t ahead_of(const Pass &pass, int chunk) const
    {
        if (plane_.lead != 0)
            return static_cast<ptrdiff_t>(plane_.lead);
        const int later = chunk + 2;
        const int64_t offset = later <= last_chunk_
                                   ? offset_of(pass, later)
                                   : offset_of(after(pass), later - last_chunk_ - 1);
        return static_cast<ptrdiff_t>(offset - offset_of(pass, chunk));
    }

    void add_main_strips(Batch<Strip> &batch, const Pass &pass)
    {
        const ptrdiff_t chunk_bytes = form_bytes(to_.form, plane_.chunk_samples);
        Strip strip = strip_at(pass, 0);
        int64_t offset = offset_of(pass, 0);
        for (int chunk = 0; chunk < last_chunk_; chunk++) {
            const auto step = static_cast<ptrdiff_t>(offset_of(pass, chunk + 1) - offset);
            strip.ahead = ahead_of(pass, chunk);
            batch.add(strip);
            strip.src += step;
            strip.dst[0] += chunk_bytes;
            strip.dst[1] += chunk_bytes;
            offset += step;
        }
        strip.ahead = ahead_of(pass, last_chunk_);
        strip.width = overruns(pass) ? main_end_ + unit_ : main_end_;
        if (strip.width > 0)
            batch.add(strip);
        if (strip.width < last_samples_) {
            has_rest_ = true;
            prefetch_rest(strip);
        }
    }

    /// Stores to a part of a line must read it first: that can go on beside the main kernel.
    void prefetch_rest(const Strip &last) const
    {
        const ptrdiff_t x = form_bytes(to_.form, main_end_);
        for (int part = 0; part < to_.parts(); part++) {
            for (ptrdiff_t row = 0; row < last.rows; row++)
                prefetch(last.dst[part], row * last.dst_stride[part] + x,
                         form_bytes(to_.form, last_samples_) - x);
        }
    }

    void convert_rest(const Strip &last) const
    {
        if (main_end_ < blocks_end_) {
            const Strip blocks = part_of(last, main_end_, blocks_end_);
            kernel_.cached(&blocks, &blocks + 1);
        }
        if (blocks_end_ < last_samples_)
            convert_edge(part_of(last, blocks_end_, last_samples_), 0, last.rows);
    }

    /// For the rows at the top or bottom of a slice that do not fill a block.
    void convert_part_of_block_row(const Pass &pass) const
    {
        const int skip = pass.in_band % shape_.block_rows;
        const Pass whole{pass.band, pass.in_band - skip, pass.row, shape_.block_rows};
        for (int chunk = 0; chunk <= last_chunk_; chunk++) {
            const Strip strip = strip_at(whole, chunk);
            const auto width = static_cast<int>(strip.width);
            for (int x = 0; x < width; x += shape_.block_samples)
                convert_edge(part_of(strip, x, std::min(width, x + shape_.block_samples)), skip,
                             pass.rows);
        }
    }

    /// Converts a strip one block wide into a small buffer, and copies out `rows` rows from row
    /// `skip` on. Where the block would reach past the source's end, the scalar kernel reads just
    /// the samples that are wanted.
    void convert_edge(const Strip &edge, int skip, ptrdiff_t rows) const
    {
        alignas(cache_line) uint8_t bounce[2][max_strip_rows][max_block_bytes];
        Strip strip = edge;
        strip.dst[0] = bounce[0][0];
        strip.dst[1] = bounce[1][0];
        strip.dst_stride[0] = strip.dst_stride[1] = max_block_bytes;

        if (can_read(strip.src - buffer_.data(), reach_of(shape_.block_samples), strip.rows)) {
            strip.width = shape_.block_samples;
            kernel_.cached(&strip, &strip + 1);
        } else {
            kernels(DETILE_CPU_SCALAR).at(plane_.packing, to_.form).cached(&strip, &strip + 1);
        }

        const ptrdiff_t bytes = form_bytes(to_.form, edge.width);
        for (int part = 0; part < to_.parts(); part++) {
            for (ptrdiff_t r = 0; r < rows; r++)
                copy_short(edge.dst[part] + r * edge.dst_stride[part], bounce[part][skip + r],
                           bytes);
        }
    }

    const LinearPlane &to_;
    const Shape &shape_;
    int unit_;
    Plane plane_;
    std::span<const uint8_t> buffer_;
    KernelPair kernel_;
    int last_chunk_;
    // In the last chunk:
    int last_samples_;
    int blocks_end_;
    int main_end_;
    int64_t overrun_reach_;
    bool may_overrun_;
    bool has_rest_ = false; ///< Of the rows that were last started.
};

} // namespace detile
