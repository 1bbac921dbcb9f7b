// SPDX-License-Identifier: BSD-2-Clause
// Made-up video with the statistics of a photograph, and dumps of it.
#pragma once

#include "tests/support/pictures.hpp"

#include <tuple>

namespace detile::test {

struct Scene {
    enum class Colour { natural, gray, grain } colour = Colour::natural;
    bool eight_bits = false; ///< In a 10-bit tiling, the low bits are zero.
    unsigned seed = 1;
    enum class Shape { plain, letterbox, pillarbox, slanting } shape = Shape::plain;

    auto key() const { return std::tuple(colour, eight_bits, seed, shape); }
};

/// Frame `index` of a slow pan.
Bytes picture_of(const Scene &scene, DetileFormat format, int width, int height, int index = 0);

/// Frames `first` and on, with zeros for padding.
Bytes dump_of(const DetileLayout &layout, int frames, const Scene &scene = {}, int first = 0);
Bytes black_dump_of(const DetileLayout &layout, int frames);

/// The same with random bytes for padding.
Bytes junk_dump_of(const DetileLayout &layout, int frames, const Scene &scene = {});

/// The same with the picture's last row and column repeated, for an 8-bit tiling.
Bytes repeating_dump_of(const DetileLayout &layout, int frames, const Scene &scene = {});

/// Gray with nothing but grain, which is far smoother than random bytes are.
Bytes grain_bytes(int64_t size);

/// `count` bytes are lost from `offset` on.
Bytes without(Bytes bytes, int64_t offset, int64_t count);
Bytes operator+(Bytes first, const Bytes &second);
Bytes head(const Bytes &bytes, int64_t size);

enum class Medium { file, pipe };

/// A DetileInput on bytes in memory. They may repeat, to make an input of any length.
class Source {
public:
    Source(Bytes bytes, Medium medium, int64_t size = -1);
    Source(const Source &) = delete;
    Source &operator=(const Source &) = delete;

    const DetileInput *get() const { return &input_; }

    int64_t bytes_read = 0;
    bool fails = false;

private:
    int64_t read(uint8_t *buffer, size_t size);

    Bytes bytes_;
    int64_t size_;
    int64_t position_ = 0;
    DetileInput input_{};
};

} // namespace detile::test
