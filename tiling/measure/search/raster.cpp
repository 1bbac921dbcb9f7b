// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/raster.hpp"

#include "base/bytes.hpp"

#include <numeric>

namespace detile::measure::search {
namespace {

int64_t divide_down(int64_t value, int64_t divisor)
{
    return (value >= 0 ? value : value - divisor + 1) / divisor;
}

/// The bit of a row at which a sample's top eight bits start.
int64_t first_bit(Packing packing, int64_t sample)
{
    switch (packing) {
    case Packing::le10:
    case Packing::le10_rows:
        return 10 * sample + 2;
    case Packing::be10:
        return 10 * sample;
    case Packing::sand30:
        return 10 * sample + 2 * divide_down(sample, 3) + 2;
    case Packing::p010_4x4:
    case Packing::p010_rows:
    case Packing::p010_tile16:
    case Packing::p010_intel4:
        return 16 * sample + 8;
    case Packing::le16_rows:
        return 16 * sample + 2;
    default:
        return 8 * sample;
    }
}

int band_rows_of(const Tiling &tiling, bool is_chroma)
{
    if (tiling.has_columns())
        return 1;
    return is_chroma ? tiling.chroma_tile_rows : tiling.luma_tile_rows;
}

} // namespace

Raster::Raster(const Window &window, const DetileLayout &layout, Component component,
               int64_t origin)
    : window_(&window), tiling_(&tiling_of(layout)), is_chroma_(component != Component::luma),
      is_bytes_(tiling_->depth == 8 || is_mediatek10(*tiling_)),
      is_z_order_(tiling_->arrangement == Arrangement::z_order),
      width_(is_chroma_ ? divide_up(layout.width, 2) : layout.width),
      height_(is_chroma_ ? divide_up(layout.height, 2) : layout.height),
      band_rows_(band_rows_of(*tiling_, is_chroma_)),
      band_shift_(std::countr_zero(static_cast<unsigned>(band_rows_))),
      start_(origin + (is_chroma_ ? layout.chroma_offset : 0))
{
    const int64_t rows = is_chroma_ ? chroma_buffer_rows(layout) : layout.buffer_height;
    bands_ = static_cast<int>(rows / band_rows_);
    set_pitch(is_chroma_ && tiling_->is_linear() ? chroma_stride(layout)
                                                 : layout.*pitch_field(*tiling_));

    const bool is_planar = tiling_->arrangement == Arrangement::planar;
    const bool is_second = is_chroma_ && (component == Component::cr) != tiling_->cr_first;
    const int spacing = is_chroma_ && !is_planar ? 2 : 1;
    if (is_second && is_planar)
        start_ += band_step_ * rows;
    if (!tiling_->has_plain_rows()) {
        // In Amphion's 10 bits a tile holds no whole number of samples; five of them do.
        const Shape &shape = tiling_->shape();
        const int bytes =
            tiling_->has_columns() ? column_bytes : shape.tile_bytes * shape.group_tiles;
        tile_samples_ = static_cast<int>(samples_in(*tiling_, bytes)) / spacing;
    }

    std::vector<Column> columns;
    columns.reserve(static_cast<size_t>(width_) + 2 * margin);
    for (int x = -margin; x < width_ + margin; x++)
        columns.push_back(column_of(x * spacing + (is_second && !is_planar ? 1 : 0)));
    columns_ = std::make_shared<const std::vector<Column>>(std::move(columns));
}

void Raster::set_pitch(int64_t pitch)
{
    const int tile_bytes = tiling_->shape().tile_bytes;
    if (tiling_->has_columns()) {
        const bool is_halved = is_chroma_ && tiling_->arrangement == Arrangement::plane_columns;
        band_step_ = column_bytes;
        cell_step_ = column_bytes * (is_halved ? pitch / 2 : pitch);
    } else if (tiling_->arrangement == Arrangement::interleaved) {
        rows_[1] = pitch;
        band_step_ = 3 * pitch;
    } else {
        // MediaTek's low bits lie between groups of four rows.
        for (int row = 1; row < std::min(band_rows_, 16); row++)
            rows_[row] = is_mediatek10(*tiling_) ? 16 * (row + row / 4)
                                                 : tiling_->shape().row_offset(row, tile_bytes);
        band_step_ = pitch * band_rows_;
        if (tiling_->arrangement == Arrangement::z_order)
            cell_step_ = 2 * tile_bytes * band_rows_;
    }
}

int64_t Raster::step(Axis axis) const
{
    if (axis == Axis::rows)
        return band_step_;
    if (tiling_->has_columns())
        return cell_step_;
    if (tiling_->has_plain_rows())
        return 1;
    return tiling_->shape().tile_bytes * band_rows_;
}

int64_t Raster::whole_step() const
{
    const Shape &shape = tiling_->shape();
    if (tiling_->has_plain_rows())
        return shape.tile_bytes / std::gcd(shape.tile_bytes, shape.group_samples);
    return tiling_->has_columns() ? column_bytes : step(Axis::columns) * shape.group_tiles;
}

int64_t Raster::bytes() const
{
    const Axis axis = pitch_axis(*tiling_);
    return step(axis) * divide_up(lines(axis), period(axis));
}

Raster::Column Raster::column_of(int64_t sample) const
{
    const int64_t tile_bytes = tiling_->shape().tile_bytes;
    const int64_t tile_step = tile_bytes * band_rows_;
    const auto narrow = [](int64_t value) { return static_cast<int32_t>(value); };
    if (is_mediatek10(*tiling_)) {
        const int64_t tile = divide_down(sample, 16);
        const int32_t at = narrow(tile * tile_step + 16 + sample - 16 * tile);
        return {0, at, at, 0};
    }

    const int64_t bit = first_bit(tiling_->packing, sample);
    const int64_t byte = divide_down(bit, 8);
    const int32_t shift = narrow(bit - 8 * byte);
    const int64_t cell = cell_step_ != 0 ? divide_down(byte, column_bytes) : 0;
    const auto offset_of = [&](int64_t index) {
        index -= cell * column_bytes;
        if (tiling_->has_plain_rows() || tiling_->has_columns())
            return narrow(index);
        const int64_t tile = divide_down(index, tile_bytes);
        return narrow(tile * tile_step +
                      tiling_->shape().byte_offset(narrow(index - tile * tile_bytes)));
    };
    if (tiling_->packing == Packing::be10)
        return {0, offset_of(byte + 1), offset_of(byte), 8 - shift};
    return {narrow(cell), offset_of(byte), offset_of(shift == 0 ? byte : byte + 1), shift};
}

inline int64_t Raster::address(int y, int32_t cell) const
{
    const int64_t band = y >> band_shift_;
    const int64_t row = y & (band_rows_ - 1);
    const int64_t within = start_ + rows_[row & 7] + (row >> 3) * rows_[8];
    // Two bands are stored together, as Plane shows, unless the last has no partner.
    if (is_z_order_ && (band % 2 != 0 || band + 1 != bands_))
        return within + (band & ~1) * band_step_ + (2 * cell + ((band ^ cell) & 1)) * cell_step_;
    return within + band * band_step_ + cell * cell_step_;
}

template <typename Sample>
inline Segment Raster::gather(Sample sample)
{
    // In a register, since bytes that were stored one by one are slow to load together.
    uint64_t all = 0;
#pragma GCC unroll 8
    for (int i = 0; i < segment_length; i++)
        all |= uint64_t{static_cast<uint8_t>(sample(i))} << 8 * i;
    Segment segment;
    store(segment.data(), all);
    return segment;
}

inline int Raster::checked_sample(int64_t row, const Column &column) const
{
    const Window &window = *window_;
    return is_bytes_ ? window[row + column.low]
                     : (window[row + column.low] | window[row + column.high] << 8) >> column.shift;
}

// Nearly all the time of measuring is spent in these two, so the usual cases have one check of
// bounds.
Segment Raster::along_row(int y, int from) const
{
    const Column *columns = column_at(from);
    const Column &first = columns[0];
    const Column &last = columns[segment_length - 1];
    const int64_t row = address(y, first.cell);
    const uint8_t *at = window_->find(row, row + std::max(last.low, last.high) + 1);
    if (!at || first.cell != last.cell || from < 0) {
        const int64_t next = address(y, last.cell);
        return gather([&](int i) {
            return checked_sample(columns[i].cell == first.cell ? row : next, columns[i]);
        });
    }
    if (!is_bytes_)
        return gather([&](int i) {
            return (at[columns[i].low] | at[columns[i].high] << 8) >> columns[i].shift;
        });
    if (last.low - first.low == segment_length - 1)
        return std::bit_cast<Segment>(load<uint64_t, std::endian::native>(at + first.low));
    return gather([&](int i) { return at[columns[i].low]; });
}

Segment Raster::down_column(int x, int from) const
{
    const Column column = *column_at(x);
    const int64_t row = address(from, column.cell);
    const auto by_offsets = [&](auto offset) {
        const int64_t begin = row + std::min(column.low, column.high);
        const int64_t end =
            row + offset(segment_length - 1) + std::max(column.low, column.high) + 1;
        const uint8_t *at = window_->find(begin, end);
        if (!at)
            return gather([&](int i) { return checked_sample(row + offset(i), column); });
        if (is_bytes_)
            return gather([&](int i) { return at[offset(i)]; });
        const uint8_t *low = at + (row + column.low - begin);
        const uint8_t *high = at + (row + column.high - begin);
        return gather(
            [&](int i) { return (low[offset(i)] | high[offset(i)] << 8) >> column.shift; });
    };
    if (band_rows_ == 1)
        return by_offsets([step = band_step_](int i) { return i * step; });
    if ((from & (band_rows_ - 1)) + segment_length <= band_rows_)
        return by_offsets([rows = &rows_[from & 7]](int i) { return rows[i] - rows[0]; });
    return gather([&](int i) { return checked_sample(address(from + i, column.cell), column); });
}

} // namespace detile::measure::search
