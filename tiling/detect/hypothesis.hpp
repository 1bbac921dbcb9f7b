// SPDX-License-Identifier: BSD-2-Clause
// One way to read a dump, tiled or linear, and the picture that it gives.
#pragma once

#include "tiling/geometry.hpp"
#include "tiling/picture.hpp"

#include <optional>

namespace detile::detect {

using Bytes = std::span<const uint8_t>;

struct Hypothesis {
    DetileLayout layout; ///< Complete; but that of linear data has no tiling.
    const char *producer;
    std::optional<DetileFormat> linear;

    /// Null for linear data.
    const Tiling *tiling() const { return linear ? nullptr : &tiling_of(layout.tiling); }
    /// Whether only the picture's size differs, so that one picture is a part of the other.
    bool has_buffer_of(const Hypothesis &other) const;
};

std::vector<Hypothesis> tiled_hypotheses(std::span<const Candidate> candidates);

/// Adds the linear formats, tight and padded to macroblocks, as far as `request` allows them.
void add_linear_hypotheses(std::vector<Hypothesis> &all, const DetileLayout &request);

/// Writes the rows of a yuv420p picture. `frame` has frame_bytes, and `rows` starts at an even one.
void decode(const DetilePicture &to, const Hypothesis &hypothesis, Bytes frame, Rows rows);

struct PlaneView {
    const uint8_t *data;
    int width;
    int height;

    const uint8_t *row(int y) const { return data + ptrdiff_t{y} * width; }
};

/// An 8-bit picture whose memory serves one hypothesis after another.
class Canvas {
public:
    /// Rows outside `bands` are left as they were.
    void draw(const Hypothesis &hypothesis, Bytes frame, std::span<const Rows> bands);

    PlaneView luma() const { return {picture_.data[0], width_, height_}; }
    PlaneView cb() const { return chroma(1); }
    PlaneView cr() const { return chroma(2); }

    /// A hash of the whole picture.
    uint64_t digest() const;

private:
    PlaneView chroma(int plane) const
    {
        return {picture_.data[plane], (width_ + 1) / 2, (height_ + 1) / 2};
    }

    std::vector<uint8_t> memory_;
    size_t used_ = 0;
    DetilePicture picture_{};
    int width_ = 0;
    int height_ = 0;
};

} // namespace detile::detect
