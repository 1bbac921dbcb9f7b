// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/convert/untile.hpp"

#include "asm/rows.hpp"
#include "tiling/convert/cut_band.hpp"
#include "tiling/convert/plane_untiler.hpp"
#include "tiling/layout/geometry.hpp"

#include <utility>

namespace detile {
namespace {

bool can_stream(const LinearPlane &plane)
{
    uintptr_t bits = 0;
    for (int part = 0; part < plane.parts(); part++)
        bits |= reinterpret_cast<uintptr_t>(plane.data[part]) | plane.stride[part];
    return bits % cache_line == 0;
}

/// Every `period`th luma row from row `first` on, or the chroma rows that start there.
struct Lane {
    LinearPlane to;
    SourcePlane from;
    int period;
    int first;
    /// From a row of the picture to the next, whether or not that is the lane's.
    ptrdiff_t pitch = std::min(to.stride[0], to.stride[to.parts() - 1]);

    Rows rows_in(Rows luma) const
    {
        return {divide_up(luma.begin - first, period), divide_up(luma.end - first, period)};
    }
};

/// M420's even luma rows (0), its odd ones (1) and its chroma rows (2) are each evenly spaced, so
/// that a strip can take several. Each lane prefetches a third of the next turn's bytes.
Lane woven_lane(int index, const LinearPlane &to, const SourcePlane &chroma)
{
    constexpr int64_t turn_bytes = 36 * 1024;
    Lane lane{to, chroma, 2, index % 2};
    Plane &plane = lane.from.plane;
    if (index < 2) {
        plane.offset = index * plane.stride;
        lane.to.data[0] += index * to.stride[0];
        lane.to.stride[0] *= 2;
    }
    plane.strip_rows =
        static_cast<int>(std::clamp<int64_t>(turn_bytes / plane.row_step, 1, max_strip_rows));
    plane.lead = turn_bytes + index * (plane.strip_rows - 1) * plane.stride;
    return lane;
}

/// Takes the lanes by turns of `turn_rows` luma rows.
template <size_t... i>
void untile_lanes(const std::array<Lane, sizeof...(i)> &lanes, std::index_sequence<i...> /*each*/,
                  int turn_rows, const DetileOptions &options)
{
    const Rows slice = slice_rows(options, lanes[0].to.rows);
    const bool streaming = wants_streaming(lanes[0].to, options.stores, streaming_sizes().if_read);
    const auto untiler = [&](const Lane &lane) {
        KernelPair kernel = kernels(options.max_cpu).at(lane.from.plane.packing, lane.to.form);
        if (!streaming || !can_stream(lane.to))
            kernel.streaming = nullptr;
        return PlaneUntiler(lane.to, lane.from, kernel, options.owns_padding ? lane.pitch : 0);
    };
    std::array untilers{untiler(lanes[i])...};
    std::array batches{Batch(untilers[i].main_kernel())...};

    for (int row = slice.begin; row < slice.end;) {
        const Rows turn{row, std::min(slice.end, round_down(row, turn_rows) + turn_rows)};
        (untilers[i].start(batches[i], lanes[i].rows_in(turn)), ...);
        (batches[i].convert(), ...);
        (untilers[i].finish(lanes[i].rows_in(turn)), ...);
        row = turn.end;
    }
    if (streaming)
        finish_streaming();
}

/// Makes pairs of Cb and Cr from plain rows that hold them otherwise, which no kernel does.
void pair_chroma(const LinearPlane &to, const SourceFrame &from, Rows rows, DetileCpu cap)
{
    const SourcePlane *sources[] = {&from.chroma,
                                    from.second_chroma ? &*from.second_chroma : &from.chroma};
    if (from.cr_first)
        std::swap(sources[0], sources[1]);
    RowCopy *const copy = row_copy(coding_of(to.form), coding_of(from.chroma.plane.packing),
                                   from.second_chroma ? Order::woven : Order::swapped, cap);
    for (int row = rows.begin; row < rows.end; row++) {
        const auto start = [&](int i) {
            return sources[i]->buffer.data() + sources[i]->plane.row_at(row);
        };
        copy(to.at(0, row, 0), start(0), start(1), to.samples);
    }
}

void untile_cut_frame(const std::array<LinearPlane, 2> &to, const SourceFrame &from,
                      const DetileLayout &layout, DetileOptions options)
{
    const CutBand band(layout, to[1]);
    const Rows slice = slice_rows(options, layout.height);
    const int cut = std::clamp(2 * band.first_row(), slice.begin, slice.end);
    options.row_count = cut - slice.begin;
    if (options.row_count > 0)
        untile_frame(to, from, options);
    untile_plane(to[0], from.luma, {cut, slice.end},
                 {kernels(options.max_cpu).at(from.luma.plane.packing, to[0].form).cached});
    band.untile(from.chroma.buffer.data(), slice.chroma());
}

/// The last row of chroma is put together in a buffer, from the frame's two places or by repeating
/// a sample.
void untile_androids_frame(const std::array<LinearPlane, 2> &to, SourceFrame from,
                           const DetileLayout &layout, DetileOptions options)
{
    const Rows slice = slice_rows(options, layout.height);
    const int last = std::clamp(layout.height - 2, slice.begin, slice.end);
    options.row_count = last - slice.begin;
    if (options.row_count > 0)
        untile_frame(to, from, options);
    if (last == slice.end)
        return;

    uint8_t row[DETILE_MAX_SIZE];
    const auto width = static_cast<size_t>(layout.width);
    const std::span<const uint8_t> frame = from.chroma.buffer;
    std::copy_n(frame.data() + from.chroma.plane.row_at(to[1].rows - 1), width - 1, row);
    row[width - 1] = android_buffers(layout) == 2 ? frame.back() : row[width - 3];
    from.chroma = {linear_plane(from.chroma.plane.packing, 0, 0, layout.width, to[1].rows),
                   {row, width}};
    options.first_row = last;
    options.row_count = slice.end - last;
    untile_frame(to, from, options);
}

} // namespace

void untile_plane(const LinearPlane &to, const SourcePlane &from, Rows rows, KernelPair kernel)
{
    PlaneUntiler untiler(to, from, kernel, 0);
    Batch batch(untiler.main_kernel());
    untiler.start(batch, rows);
    batch.convert();
    untiler.finish(rows);
}

void untile_frame(const std::array<LinearPlane, 2> &to, const SourceFrame &from,
                  const DetileOptions &options)
{
    // Short enough that the ragged edges are still in the cache when finish() comes. With padding
    // to write in there are seldom any, and one plane after the other gained a twentieth on Zen 5.
    const int turn_rows = options.owns_padding ? DETILE_MAX_SIZE : 64;
    const Lane luma{to[0], from.luma, 1, 0};
    if (from.luma.plane.is_woven) {
        const std::array lanes{woven_lane(0, to[0], from.chroma), woven_lane(1, to[0], from.chroma),
                               woven_lane(2, to[1], from.chroma)};
        untile_lanes(lanes, std::make_index_sequence<3>(), 2 * lanes[0].from.plane.strip_rows,
                     options);
    } else if (!is_split(to[1].form) && (from.cr_first || from.second_chroma)) {
        untile_lanes({luma}, std::make_index_sequence<1>(), turn_rows, options);
        pair_chroma(to[1], from, slice_rows(options, to[0].rows).chroma(), options.max_cpu);
    } else if (const LinearPlane chroma = from.cr_first ? to[1].swapped() : to[1];
               from.second_chroma) {
        untile_lanes({luma, Lane{chroma.part(0), from.chroma, 2, 0},
                      Lane{chroma.part(1), *from.second_chroma, 2, 0}},
                     std::make_index_sequence<3>(), turn_rows, options);
    } else {
        untile_lanes({luma, Lane{chroma, from.chroma, 2, 0}}, std::make_index_sequence<2>(),
                     turn_rows, options);
    }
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
        const Tiling &tiling = tiling_of(*layout);
        SourceFrame frame{{planes[0], buffer}, {planes[1], buffer}, {}, tiling.cr_first};
        if (tiling.arrangement == Arrangement::planar)
            frame.second_chroma = {plane_after(planes[1]), buffer};
        const auto picture = linear_planes(*to, layout->width, layout->height);
        const DetileOptions chosen = options ? *options : DetileOptions{};
        if (is_cut(*layout))
            untile_cut_frame(picture, frame, *layout, chosen);
        else if (android_buffers(*layout) != 0)
            untile_androids_frame(picture, frame, *layout, chosen);
        else
            untile_frame(picture, frame, chosen);
    });
}
