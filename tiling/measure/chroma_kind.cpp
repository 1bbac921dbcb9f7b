// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/chroma_kind.hpp"

#include "tiling/measure/sheet.hpp"

#include <cmath>

namespace detile::measure {
namespace {

constexpr int rows = 24;
constexpr int runs_in_row = 12;
constexpr int run = 8;

/// The means of a few samples of Cb and of Cr, in 8 bits.
struct Run {
    Run(const int16_t *cb, const int16_t *cr, int depth)
    {
        for (int x = 0; x < run; x++) {
            blue += static_cast<float>(cb[x]);
            red += static_cast<float>(cr[x]);
            along += static_cast<float>(std::abs(cb[x] - cb[x + 1]));
            between += static_cast<float>(std::abs(cb[x] - cr[x]));
        }
        for (float *sum : {&blue, &red, &along, &between})
            *sum /= static_cast<float>(run << (depth - 8));
    }

    /// Random bytes are 85 apart on average, and the samples of gravel or small print about 25.
    bool is_filler() const { return blue == 0 || red == 0 || along > 42; }
    /// Grain takes the mean of gray this far.
    bool is_gray() const { return std::max(std::abs(blue - 128), std::abs(red - 128)) <= 7; }
    /// An exact green or magenta, which no picture is mostly made of.
    bool is_vivid() const { return !is_gray() && std::abs(blue - red) <= 2 + along / 2; }

    float blue = 0;
    float red = 0;
    float along = 0;   ///< From one sample of Cb to the next,
    float between = 0; ///< and to that of Cr.
};

} // namespace

ChromaKind chroma_kind(const Window &window, const Reading &reading, int64_t origin)
{
    const std::vector<Channel> channels = reading.channels();
    Sheet cb(window, channels[1], origin);
    Sheet cr(window, channels[2], origin);
    Line lines[] = {Line(cb.columns()), Line(cr.columns())};
    const int room =
        std::max(std::min({channels[1].width, cb.columns(), cr.columns()}) - run - 1, 0);
    float rest = 0;
    float grays = 0;
    float vivids = 0;
    // In luma a sample is nearer to the next than to the one after, and in chroma it is not.
    float nearer = 0;
    for (int i = 0; i < rows; i++) {
        cb.read(channels[1].height * i / rows, lines[0]);
        cr.read(channels[1].height * i / rows, lines[1]);
        for (int k = 0; k < runs_in_row; k++) {
            const int x = room * (k * rows + i) / (runs_in_row * rows);
            const Run some(lines[0].data() + x, lines[1].data() + x, cb.depth());
            if (some.is_filler())
                continue;
            rest++;
            grays += some.is_gray() ? 1.0F : 0;
            vivids += some.is_vivid() ? 1.0F : 0;
            nearer += std::log2((0.25F + some.along) / (0.25F + some.between));
        }
    }
    if (grays < 0.94F * rest && (2 * vivids > rest || nearer > 0.15F * rest))
        return ChromaKind::luma;
    // A buffer's size may stand for the picture's, which leaves some filler.
    return rest < 0.6F * rows * runs_in_row ? ChromaKind::filler : ChromaKind::chroma;
}

} // namespace detile::measure
