// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/sheet.hpp"

#include "base/bytes.hpp"
#include "tiling/convert/batch.hpp"

namespace detile::measure {
namespace {

/// The first of [0, count) for which `is_past` holds, given that it then holds for all later ones.
template <typename IsPast>
int64_t first_past(int64_t count, IsPast is_past)
{
    if (count == 0 || is_past(0))
        return 0;
    int64_t before = is_past(count - 1) ? 0 : count - 1;
    while (count - before > 1) {
        const int64_t middle = (before + count) / 2;
        (is_past(middle) ? count : before) = middle;
    }
    return count;
}

template <typename Sample, int step>
void gather(int16_t *__restrict to, const uint8_t *__restrict from, int count)
{
    for (int x = 0; x < count; x++)
        to[x] = static_cast<int16_t>(sizeof(Sample) == 1 ? from[x * step]
                                                         : load<uint16_t>(from + 2 * x * step));
}

/// A constant step lets the loop be vectorised.
template <typename Sample>
void gather(int16_t *to, const uint8_t *from, int count, int step)
{
    constexpr std::array by_step{gather<Sample, 1>, gather<Sample, 2>, gather<Sample, 3>,
                                 gather<Sample, 4>};
    by_step.at(static_cast<size_t>(step) - 1)(to, from, count);
}

} // namespace

int64_t address_of(const Plane &plane, int64_t sample, int64_t row)
{
    const Shape &shape = plane.shape();
    // In 32 bits these divisions take a fraction of the time.
    const auto x = static_cast<uint32_t>(sample);
    const auto y = static_cast<uint32_t>(row);
    const auto band_rows = static_cast<uint32_t>(plane.band_rows);
    const uint32_t byte =
        x % plane.chunk_samples * shape.tile_bytes * shape.group_tiles / shape.group_samples;
    return plane.at(y / band_rows, x / plane.chunk_samples, y % band_rows) +
           byte / shape.tile_bytes * plane.tile_step + byte % shape.tile_bytes;
}

Sheet::Sheet(const Window &window, const Channel &channel, int64_t origin)
    : window_(window), plane_(channel.plane), first_(channel.first), step_(channel.step),
      samples_(static_cast<int>(plane_.shape().samples_in(plane_.stride))),
      columns_(std::max(divide_up(samples_ - first_, step_), 0)),
      form_(depth() > 8 ? Form::words : Form::bytes),
      fast_(kernels(DETILE_CPU_AUTO).at(plane_.packing, form_).cached),
      exact_(kernels(DETILE_CPU_SCALAR).at(plane_.packing, form_).cached),
      block_(static_cast<size_t>(form_bytes(form_, samples_) * plane_.shape().block_rows))
{
    plane_.offset += origin;
}

Range Sheet::rows_in(Range bytes) const
{
    if (columns_ == 0)
        return {};
    // In Z order a band may end after the next one does.
    const int64_t back = plane_.z_order ? plane_.band_rows : 0;
    const auto ends_in = [&](int64_t row) {
        return address_of(plane_, samples_ - 1, row) + 2 * back * plane_.stride >= bytes.begin;
    };
    const auto starts_after = [&](int64_t row) { return address_of(plane_, 0, row) >= bytes.end; };
    return {first_past(rows(), ends_in), first_past(rows(), starts_after)};
}

Range Sheet::columns_in(Range bytes, int row) const
{
    const auto first_from = [&](int64_t offset) {
        return first_past(columns_, [&](int64_t x) {
            return address_of(plane_, first_ + x * step_, row) >= offset;
        });
    };
    return {first_from(bytes.begin), first_from(bytes.end)};
}

void Sheet::convert(int first_row)
{
    const Shape &shape = plane_.shape();
    const Range there = window_.range();
    // A plain row can end at any sample. Of a tile, whole groups must be there.
    const bool is_plain = plane_.tile_step == shape.tile_bytes && plane_.row_step >= plane_.stride;
    const int unit = is_plain ? 1 : shape.group_samples;
    const int last_row = first_row + shape.block_rows - 1;
    const int64_t begin =
        shape.group_samples * first_past(divide_up(samples_, shape.group_samples), [&](int64_t i) {
            return address_of(plane_, i * shape.group_samples, first_row) >= there.begin;
        });
    const int64_t units = first_past(divide_up(samples_, unit), [&](int64_t i) {
        const int64_t last = std::min<int64_t>((i + 1) * unit, samples_) - 1;
        // In mid-group a sample may end in the next tile, as the one after it starts there.
        if (last % unit != unit - 1)
            return address_of(plane_, last + 1, last_row) >= there.end;
        return address_of(plane_, last, last_row) + sample_bytes(form_) > there.end;
    });
    const int64_t end = std::min<int64_t>(units * unit, samples_);
    if (begin > 0 || end < samples_)
        std::ranges::fill(block_, 0);

    const ptrdiff_t pitch = form_bytes(form_, samples_);
    const auto strip = [&](int64_t x, int64_t width) {
        uint8_t *const to = block_.data() + form_bytes(form_, static_cast<ptrdiff_t>(x));
        return Strip{{to, to},
                     {pitch, pitch},
                     window_.at(address_of(plane_, x, first_row)),
                     static_cast<ptrdiff_t>(plane_.tile_step),
                     static_cast<ptrdiff_t>(plane_.row_step),
                     static_cast<ptrdiff_t>(width),
                     shape.block_rows,
                     0};
    };
    Batch<Strip> batch(fast_);
    for (int64_t x = begin; x < end;) {
        const int64_t stop =
            std::min(round_down(x, plane_.chunk_samples) + plane_.chunk_samples, end);
        const int64_t blocks = round_down(stop - x, shape.block_samples);
        if (blocks > 0)
            batch.add(strip(x, blocks));
        if (x + blocks < stop) {
            const Strip rest = strip(x + blocks, stop - x - blocks);
            exact_(&rest, &rest + 1);
        }
        x = stop;
    }
    batch.convert();
    block_row_ = first_row;
}

void Sheet::read(int row, Line &line, int spacing)
{
    const int in_block = row % plane_.shape().block_rows;
    if (row - in_block != block_row_)
        convert(row - in_block);
    const uint8_t *from = block_.data() + form_bytes(form_, in_block * samples_ + first_);
    const int count = divide_up(columns_, spacing);
    if (form_ == Form::bytes)
        gather<uint8_t>(line.data(), from, count, step_ * spacing);
    else
        gather<uint16_t>(line.data(), from, count, step_ * spacing);
}

} // namespace detile::measure
