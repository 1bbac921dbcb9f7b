// SPDX-License-Identifier: BSD-2-Clause
// The pictures that are timed: windows on one photograph.
#pragma once

#include "tests/support/pictures.hpp"

#include <fstream>

namespace detile::bench {

class Photograph {
public:
    /// Room for a 4K window to pan in. bench/photograph.py makes the file at this size.
    static constexpr int width = 4096;
    static constexpr int height = 2304;

    static bool load(const char *path)
    {
        test::Bytes &bytes = whole().bytes;
        return std::ifstream(path, std::ios::binary)
            .read(reinterpret_cast<char *>(bytes.data()), std::ssize(bytes))
            .good();
    }

    /// Frame `index` of a pan that goes to and fro, and is back at its start after `period`.
    static test::Bytes tiled(const DetileLayout &layout, int index = 0, int period = 1)
    {
        constexpr int most_travel = (height - 2160) / 2;
        const int travel = std::min(2 * std::min(index, period - index), most_travel);
        const ptrdiff_t x = ((width - layout.width) / 2 + travel) & ~1;
        const ptrdiff_t y = ((height - layout.height) / 2 + travel) & ~1;
        DetilePicture window = whole().picture;
        for (int plane = 0; plane < 3; plane++)
            window.data[plane] += plane == 0 ? y * width + x : y / 2 * (width / 2) + x / 2;
        test::Bytes frame(static_cast<size_t>(layout.frame_bytes));
        test::must([&](auto *log) {
            return detile_tile(frame.data(), frame.size(), &window, &layout, nullptr, log);
        });
        return frame;
    }

private:
    static test::PackedPicture &whole()
    {
        static test::PackedPicture picture(DETILE_FORMAT_YUV420P, width, height);
        return picture;
    }
};

} // namespace detile::bench
