// SPDX-License-Identifier: BSD-2-Clause
// The linear side of a conversion.
#pragma once

#include "asm/strip.hpp"

#include <detile/convert.h>

#include <array>

namespace detile {

/// Rows [begin, end).
struct Rows {
    int begin;
    int end;

    /// The chroma rows that start within these luma rows.
    Rows chroma() const { return {(begin + 1) / 2, (end + 1) / 2}; }
};

/// Luma or chroma of a linear picture; split chroma is two planes in memory.
struct LinearPlane {
    Form form;
    std::array<uint8_t *, 2> data;
    std::array<ptrdiff_t, 2> stride;
    int samples; ///< In a row; chroma counts Cb and Cr.
    int rows;

    int parts() const { return is_split(form) ? 2 : 1; }
    uint8_t *at(int part, ptrdiff_t row, ptrdiff_t sample) const
    {
        return data[part] + row * stride[part] + form_bytes(form, sample);
    }

    /// Cb (0) or Cr (1) of split chroma, as a plane like luma's.
    LinearPlane part(int index) const
    {
        return {form == Form::bytes_split ? Form::bytes : Form::words,
                {data[index]},
                {stride[index]},
                samples / 2,
                rows};
    }

    /// Split chroma with Cb and Cr exchanged.
    LinearPlane swapped() const
    {
        return {form, {data[1], data[0]}, {stride[1], stride[0]}, samples, rows};
    }
};

/// Checks a caller's picture, and gives its luma and chroma.
std::array<LinearPlane, 2> linear_planes(const DetilePicture &picture, int width, int height);

/// Refuses a format with more bits than the `depth` of `source`.
void check_output_format(DetileFormat format, int depth, const char *source);

/// Whether a frame of this picture is to be written past the cache. Unless `stores` says, it is
/// from `least_bytes` of luma on.
bool wants_streaming(const LinearPlane &luma, DetileStores stores, int64_t least_bytes);

/// Checks the slice that `options` asks for, and gives its luma rows.
Rows slice_rows(const DetileOptions &options, int height);

} // namespace detile
