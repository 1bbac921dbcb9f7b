// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/untile.hpp"

#include "tiling/geometry.hpp"

#include <numeric>

namespace detile {
namespace {

constexpr int cache_line = 64;
constexpr int max_strip_rows = 32;
constexpr int max_block_bytes = 192;

/// memcpy for the few bytes of a ragged edge, without the call.
void copy_short(uint8_t *to, const uint8_t *from, ptrdiff_t size)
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

class PlaneUntiler {
public:
    PlaneUntiler(const LinearPlane &to, const SourcePlane &from, KernelPair kernel)
        : to_(to), plane_(from.plane), buffer_(from.buffer), shape_(plane_.shape()),
          kernel_(kernel), chunks_(divide_up(to.samples, plane_.chunk_samples))
    {
        const int last = to.samples - (chunks_ - 1) * plane_.chunk_samples;
        const auto line_samples = static_cast<int>(2 * cache_line / form_bytes(to.form, 2));
        last_.streamed =
            kernel.streaming ? round_down(last, std::lcm(shape_.block_samples, line_samples)) : 0;
        last_.blocks = round_down(last, shape_.block_samples);
        last_.samples = last;
    }

    void run(Rows rows) const
    {
        int64_t band = rows.begin / plane_.band_rows;
        for (int row = rows.begin; row < rows.end;) {
            const auto in_band = static_cast<int>(row - band * plane_.band_rows);
            const int skip = in_band & (shape_.block_rows - 1);
            int count = static_cast<int>(
                std::min<int64_t>({rows.end - row, plane_.band_rows - in_band, plane_.strip_rows}));
            if (skip != 0 || count < shape_.block_rows) {
                count = std::min(count, shape_.block_rows - skip);
                convert_part_of_block_row(band, in_band - skip, skip, row, count);
            } else {
                count &= ~(shape_.block_rows - 1);
                convert_strip(band, in_band, row, count);
            }
            row += count;
            band += in_band + count == plane_.band_rows;
        }
    }

private:
    Strip strip_at(int64_t offset, int row, int x, int rows) const
    {
        return {{to_.at(0, row, x), is_split(to_.form) ? to_.at(1, row, x) : nullptr},
                {to_.stride[0], to_.stride[1]},
                buffer_.data() + offset,
                static_cast<ptrdiff_t>(plane_.tile_step),
                static_cast<ptrdiff_t>(plane_.row_step),
                plane_.chunk_samples,
                rows,
                0};
    }

    /// The part of a strip from sample `begin`, which starts a block, to sample `end`.
    Strip part_of(Strip strip, int begin, int end) const
    {
        for (int part = 0; part < to_.parts(); part++)
            strip.dst[part] += form_bytes(to_.form, begin);
        strip.src += begin / shape_.group_samples * shape_.group_tiles * strip.tile_step;
        strip.width = end - begin;
        return strip;
    }

    void convert_strip(int64_t band, int in_band, int row, int rows) const
    {
        Kernel *const whole = kernel_.streaming ? kernel_.streaming : kernel_.cached;
        const ptrdiff_t chunk_bytes = form_bytes(to_.form, plane_.chunk_samples);
        int64_t offset = plane_.at(band, 0, in_band);
        Strip strip = strip_at(offset, row, 0, rows);
        for (int chunk = 1; chunk < chunks_; chunk++) {
            const int64_t next = plane_.at(band, chunk, in_band);
            strip.ahead = static_cast<ptrdiff_t>(next - offset);
            whole(&strip);
            strip.src += strip.ahead;
            strip.dst[0] += chunk_bytes;
            strip.dst[1] += strip.dst[1] ? chunk_bytes : 0;
            offset = next;
        }
        const bool band_ends = in_band + rows == plane_.band_rows;
        const int64_t below = plane_.at(band + band_ends, 0, band_ends ? 0 : in_band + rows);
        strip.ahead = static_cast<ptrdiff_t>(below - offset);
        convert_last_chunk(strip);
    }

    /// Non-temporal stores must fill whole cache lines, so what is left of a line is cached.
    void convert_last_chunk(const Strip &strip) const
    {
        if (last_.streamed > 0) {
            const Strip part = part_of(strip, 0, last_.streamed);
            kernel_.streaming(&part);
        }
        if (last_.blocks > last_.streamed) {
            const Strip part = part_of(strip, last_.streamed, last_.blocks);
            kernel_.cached(&part);
        }
        if (last_.samples > last_.blocks)
            convert_edge(part_of(strip, last_.blocks, last_.samples), 0, strip.rows);
    }

    /// For the rows of a slice or picture that do not fill a block.
    void convert_part_of_block_row(int64_t band, int in_band, int skip, int row, int rows) const
    {
        for (int chunk = 0; chunk < chunks_; chunk++) {
            const Strip strip = strip_at(plane_.at(band, chunk, in_band), row,
                                         chunk * plane_.chunk_samples, shape_.block_rows);
            const int samples = chunk + 1 < chunks_ ? plane_.chunk_samples : last_.samples;
            for (int x = 0; x < samples; x += shape_.block_samples)
                convert_edge(part_of(strip, x, std::min(samples, x + shape_.block_samples)), skip,
                             rows);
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

        const int64_t reach = (shape_.block_tiles() - 1) * plane_.tile_step +
                              (strip.rows - 1) * plane_.row_step + shape_.tile_bytes;
        if (reach <= buffer_.data() + buffer_.size() - strip.src) {
            strip.width = shape_.block_samples;
            kernel_.cached(&strip);
        } else {
            kernels(DETILE_CPU_SCALAR).at(plane_.packing, to_.form).cached(&strip);
        }

        const ptrdiff_t bytes = form_bytes(to_.form, edge.width);
        for (int part = 0; part < to_.parts(); part++) {
            for (ptrdiff_t r = 0; r < rows; r++)
                copy_short(edge.dst[part] + r * edge.dst_stride[part], bounce[part][skip + r],
                           bytes);
        }
    }

    const LinearPlane &to_;
    const Plane &plane_;
    std::span<const uint8_t> buffer_;
    const Shape &shape_;
    KernelPair kernel_;
    int chunks_;
    /// Where each way of converting stops in the last chunk of a row.
    struct {
        int streamed, blocks, samples;
    } last_{};
};

bool can_stream(const LinearPlane &plane)
{
    uintptr_t bits = 0;
    for (int part = 0; part < plane.parts(); part++)
        bits |= reinterpret_cast<uintptr_t>(plane.data[part]) | plane.stride[part];
    return bits % cache_line == 0;
}

bool wants_streaming(const LinearPlane &luma, DetileStores stores)
{
    // A smaller picture can stay in the core's own cache for whoever reads it next.
    constexpr int64_t least_luma_bytes = 256 * 1024;
    if (stores != DETILE_STORES_AUTO)
        return stores == DETILE_STORES_STREAMING;
    return int64_t{luma.rows} * form_bytes(luma.form, luma.samples) >= least_luma_bytes &&
           prefers_streaming();
}

} // namespace

void untile_plane(const LinearPlane &to, const SourcePlane &from, Rows rows, KernelPair kernel)
{
    PlaneUntiler(to, from, kernel).run(rows);
}

void untile_frame(const std::array<LinearPlane, 2> &to, const std::array<SourcePlane, 2> &from,
                  const DetileOptions &options)
{
    const Rows slice = slice_rows(options, to[0].rows);
    const bool streaming = wants_streaming(to[0], options.stores);
    const auto untiler = [&](int i) {
        KernelPair kernel = kernels(options.max_cpu).at(from[i].plane.packing, to[i].form);
        if (!streaming || !can_stream(to[i]))
            kernel.streaming = nullptr;
        return PlaneUntiler(to[i], from[i], kernel);
    };
    const PlaneUntiler luma = untiler(0);
    const PlaneUntiler chroma = untiler(1);

    // Luma and chroma take turns, because M420 mixes them in memory.
    static int turn_rows = getenv("TR") ? atoi(getenv("TR")) : 64;
    for (int row = slice.begin; row < slice.end;) {
        const Rows turn{row, std::min(slice.end, round_down(row, turn_rows) + turn_rows)};
        luma.run(turn);
        chroma.run(turn.chroma());
        row = turn.end;
    }
    if (streaming)
        finish_streaming();
}

} // namespace detile

DetileStatus detile_untile(const DetilePicture *to, const uint8_t *from, size_t size,
                           const DetileLayout *layout, const DetileOptions *options,
                           const DetileLog *log)
{
    using namespace detile;
    const Log messages(log);
    return guarded(messages, [&] {
        check_frame(required(layout, "layout"), size, messages);
        check_output_format(required(to, "the picture").format, layout->tiling->depth,
                            layout->tiling->name);
        const std::span buffer(&required(from, "the source"),
                               static_cast<size_t>(layout->frame_bytes));
        const auto planes = planes_of(*layout);
        untile_frame(linear_planes(*to, layout->width, layout->height),
                     {{{planes[0], buffer}, {planes[1], buffer}}},
                     options ? *options : DetileOptions{});
    });
}
