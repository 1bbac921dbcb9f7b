// SPDX-License-Identifier: BSD-2-Clause
// The rows of one channel, converted by the real kernels as they are asked for.
#pragma once

#include "asm/kernels.hpp"
#include "tiling/measure/reading.hpp"
#include "tiling/measure/window.hpp"

namespace detile::measure {

/// A row of samples, with room to look a little past both ends.
class Line {
public:
    static constexpr int margin = 16;

    explicit Line(int columns) : samples_(static_cast<size_t>(columns) + 2 * margin) {}

    int16_t *data() { return samples_.data() + margin; }
    const int16_t *data() const { return samples_.data() + margin; }

private:
    std::vector<int16_t> samples_;
};

/// The byte at which a sample lies. Within a block of rows that share bytes, it is only near.
int64_t address_of(const Plane &plane, int64_t sample, int64_t row);

class Sheet {
public:
    /// The frame starts at `origin`. Any part of it may lie outside the window.
    Sheet(const Window &window, const Channel &channel, int64_t origin);

    /// Of the buffer, padding included.
    int columns() const { return columns_; }
    int rows() const { return static_cast<int>(plane_.rows); }
    int depth() const { return plane_.shape().depth; }
    const Plane &plane() const { return plane_; }

    /// The rows that may have samples in `bytes`, and the columns of one that do.
    Range rows_in(Range bytes) const;
    Range columns_in(Range bytes, int row) const;

    /// Every `spacing`th sample of a row. What the window lacks is zero.
    void read(int row, Line &line, int spacing = 1);

private:
    void convert(int first_row);

    const Window &window_;
    Plane plane_;
    int first_;
    int step_;
    int samples_; ///< In a row of the plane, whichever channel's.
    int columns_;
    Form form_;
    Kernel *fast_;
    Kernel *exact_;
    std::vector<uint8_t> block_; ///< The rows that a kernel makes at once,
    int block_row_ = -1;         ///< from this one on.
};

} // namespace detile::measure
