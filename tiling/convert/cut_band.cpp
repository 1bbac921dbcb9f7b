// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/convert/cut_band.hpp"

#include "tiling/convert/untile.hpp"
#include "tiling/layout/geometry.hpp"

namespace detile {
namespace {

Plane one_group(const Tiling &tiling)
{
    const Shape &shape = tiling.shape();
    const int rows = tiling.chroma_tile_rows;
    return tiled_plane(tiling, rows, 0, shape.row_bytes(shape.group_samples), rows);
}

void put_gray(uint8_t *sample, Form form)
{
    if (sample_bytes(form) == 1)
        *sample = 128;
    else
        store<uint16_t>(sample, form == Form::words_high ? 512 << 6 : 512);
}

void untile_group(const LinearPlane &to, const Plane &plane, const uint8_t *from, Rows rows)
{
    const std::span bytes(from, static_cast<size_t>(plane.stride * plane.rows));
    untile_plane(to, {plane, bytes}, rows, kernels(DETILE_CPU_SCALAR).at(plane.packing, to.form));
}

} // namespace

CutBand::CutBand(const DetileLayout &layout, const LinearPlane &chroma)
    : layout_(layout), chroma_(chroma), plane_(one_group(tiling_of(layout))),
      first_row_(static_cast<int>(chroma_buffer_rows(layout) - plane_.rows))
{
}

int64_t CutBand::group_count() const
{
    return divide_up(layout_.stride, plane_.stride);
}

CutBand::Group CutBand::group(int64_t index) const
{
    const int samples = plane_.shape().group_samples;
    const int64_t bytes = plane_.stride * plane_.rows;
    const int64_t offset = layout_.chroma_offset + layout_.stride * first_row_ + index * bytes;
    const auto x = static_cast<int>(std::min<int64_t>(index * samples, chroma_.samples));

    LinearPlane picture = chroma_;
    picture.samples = std::min(samples, chroma_.samples - x);
    picture.rows -= first_row_;
    for (int part = 0; part < picture.parts(); part++)
        picture.data[part] = chroma_.at(part, first_row_, x);
    return {picture, offset,
            static_cast<size_t>(std::clamp<int64_t>(layout_.frame_bytes - offset, 0, bytes))};
}

void CutBand::untile(const uint8_t *frame, Rows rows) const
{
    rows = {std::max(rows.begin - first_row_, 0), rows.end - first_row_};
    const int groups = divide_up(chroma_.samples, plane_.shape().group_samples);
    for (int index = 0; index < groups && rows.begin < rows.end; index++) {
        const Group next = group(index);
        if (static_cast<int64_t>(next.present) == plane_.stride * plane_.rows)
            untile_group(next.picture, plane_, frame + next.offset, rows);
        else
            untile_torn(next, frame, rows);
    }
}

/// Reads the group with zeros for the missing bytes, and again with ones. The samples that differ
/// are the missing ones, however the packing spreads their bits.
void CutBand::untile_torn(const Group &group, const uint8_t *frame, Rows rows) const
{
    const LinearPlane &to = group.picture;
    uint8_t words[2 * max_group_bytes];
    LinearPlane other = to;
    other.stride.fill(form_bytes(to.form, to.samples));
    other.data = {words, words + other.stride[0] * to.rows};

    uint8_t tiles[max_group_bytes];
    if (group.present > 0)
        std::memcpy(tiles, frame + group.offset, group.present);
    uint8_t *const end = tiles + plane_.stride * plane_.rows;
    std::fill(tiles + group.present, end, 0);
    untile_group(to, plane_, tiles, rows);
    std::fill(tiles + group.present, end, 0xff);
    untile_group(other, plane_, tiles, rows);

    const int size = sample_bytes(to.form);
    for (int part = 0; part < to.parts(); part++) {
        for (int row = rows.begin; row < rows.end; row++) {
            for (ptrdiff_t at = 0; at < other.stride[0]; at += size) {
                uint8_t *sample = to.at(part, row, 0) + at;
                if (std::memcmp(sample, other.at(part, row, 0) + at, size) != 0)
                    put_gray(sample, to.form);
            }
        }
    }
}

} // namespace detile
