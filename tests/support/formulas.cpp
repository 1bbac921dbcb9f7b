// SPDX-License-Identifier: BSD-2-Clause
#include "tests/support/formulas.hpp"

#include <map>
#include <string>

namespace detile::test {
namespace {

/// Where bit `bit` of a sample lies.
struct Place {
    const DetileLayout &layout;
    int plane;
    int64_t s;
    int64_t r;
    int bit;

    int64_t base() const { return plane == 0 ? 0 : layout.chroma_offset; }

    int64_t in_tiles(int64_t byte, int width, int height) const
    {
        return base() + r / height * layout.stride * height + byte / width * width * height +
               r % height * width + byte % width;
    }

    int64_t in_column(int64_t column, bool two_planes) const
    {
        const int64_t height = layout.column_height / (two_planes && plane == 1 ? 2 : 1);
        return base() + column * 128 * height + 128 * r;
    }
};

/// Gives the number of a bit in the frame, counting from each byte's lowest.
using Formula = std::function<int64_t(const Place &)>;

Formula tiles(int width, int luma_height, int chroma_height)
{
    return [=](const Place &p) {
        return 8 * p.in_tiles(p.s, width, p.plane == 0 ? luma_height : chroma_height) + p.bit;
    };
}

Formula sand8(bool two_planes)
{
    return [=](const Place &p) {
        return 8 * (p.in_column(p.s / 128, two_planes) + p.s % 128) + p.bit;
    };
}

Formula sand30(bool two_planes)
{
    return [=](const Place &p) {
        return 8 * (p.in_column(p.s / 96, two_planes) + p.s % 96 / 3 * 4) + p.s % 3 * 10 + p.bit;
    };
}

Formula mt2110(bool by_row)
{
    return [=](const Place &p) {
        const int64_t height = p.plane == 0 ? 32 : 16;
        const int64_t unit = p.base() + p.r / height * p.layout.stride * height +
                             p.s / 16 * 20 * height + p.r % height / 4 * 80;
        if (p.bit >= 2)
            return 8 * (unit + 16 + p.r % 4 * 16 + p.s % 16) + p.bit - 2;
        if (by_row)
            return 8 * (unit + p.r % 4 * 4 + p.s % 16 / 4) + p.s % 4 * 2 + p.bit;
        return 8 * (unit + p.s % 16) + p.r % 4 * 2 + p.bit;
    };
}

int64_t m420(const Place &p)
{
    const int64_t row = p.plane == 0 ? p.r / 2 * 3 + p.r % 2 : 3 * p.r + 2;
    return 8 * (row * p.layout.stride + p.s) + p.bit;
}

int64_t z_order(const Place &p)
{
    const int64_t rows = p.layout.buffer_height / (p.plane + 1);
    const int64_t nx = p.layout.stride / 64;
    const int64_t ny = (rows + 31) / 32;
    const int64_t x = p.s / 64;
    const int64_t y = p.r / 32;
    const int64_t tile = ny % 2 == 1 && y == ny - 1
                             ? y * nx + x
                             : y / 2 * 2 * nx + x / 2 * 4 + 2 * ((y ^ x / 2) & 1) + x % 2;
    return 8 * (p.base() + 2048 * tile + p.r % 32 * 64 + p.s % 64) + p.bit;
}

int64_t nv15(const Place &p)
{
    const int64_t bit = 10 * p.s + p.bit;
    return 8 * p.in_tiles(bit / 8, 5, 4) + bit % 8;
}

int64_t p010(const Place &p)
{
    return 8 * p.in_tiles(2 * p.s, 8, 4) + 6 + p.bit;
}

int64_t big_endian(const Place &p)
{
    const int64_t bit = 10 * p.s + 9 - p.bit;
    return 8 * p.in_tiles(bit / 8, 8, 128) + 7 - bit % 8;
}

/// Samples of one byte, or at the top of two, where `at` puts byte x of row y.
Formula swizzled(int size, int64_t (*at)(const DetileLayout &, int64_t x, int64_t y))
{
    return [=](const Place &p) {
        return 8 * (p.base() + at(p.layout, size * p.s, p.r)) + 6 * (size - 1) + p.bit;
    };
}

/// As drm_fourcc.h has it: tiles of 4 KiB in row order, each of eight columns of 16 bytes.
int64_t y_tiles(const DetileLayout &layout, int64_t x, int64_t y)
{
    return y / 32 * 32 * layout.stride + x / 16 * 512 + y % 32 * 16 + x % 16;
}

int64_t tile4(const DetileLayout &layout, int64_t x, int64_t y)
{
    return y / 32 * 32 * layout.stride + x / 128 * 4096 + y % 32 / 8 * 1024 + x % 128 / 64 * 512 +
           y % 8 / 4 * 256 + x % 64 / 16 * 64 + y % 4 * 16 + x % 16;
}

int64_t block_linear(const DetileLayout &layout, int64_t x, int64_t y)
{
    const int64_t rows = layout.column_height;
    return y / rows * rows * layout.stride + x / 64 * 64 * rows + y % rows / 8 * 512 +
           x % 64 / 32 * 256 + y % 8 / 2 * 64 + x % 32 / 16 * 32 + y % 2 * 16 + x % 16;
}

/// Plain rows with a sample every `pitch` bits, `shift` bits up, and chroma in one plane or two.
Formula linear(int pitch, int shift, int chroma_planes, bool cr_first = false)
{
    return [=](const Place &p) {
        if (p.plane == 0)
            return 8 * p.r * p.layout.stride + pitch * p.s + shift + p.bit;
        const int64_t samples = (p.layout.width + 1) / 2 * 2 / chroma_planes;
        const int64_t stride = std::max((p.layout.stride + chroma_planes - 1) / chroma_planes,
                                        (samples * pitch + 7) / 8);
        const int64_t s = cr_first ? p.s ^ 1 : p.s;
        const int64_t row = s % chroma_planes * ((p.layout.buffer_height + 1) / 2) + p.r;
        return 8 * (p.base() + row * stride) + pitch * (s / chroma_planes) + shift + p.bit;
    };
}

const Formula &formula_of(const DetileLayout &layout)
{
    static const std::map<std::string, Formula> formulas{
        {"hm12", tiles(16, 16, 16)},
        {"m420", m420},
        {"nv12_col128", sand8(false)},
        {"nv12_10_col128", sand30(false)},
        {"nv12mt_col128", sand8(true)},
        {"nv12mt_10_col128", sand30(true)},
        {"nv12_4l4", tiles(4, 4, 4)},
        {"nv15_4l4", nv15},
        {"p010_4l4", p010},
        {"nv12_32l32", tiles(32, 32, 32)},
        {"nv12mt", z_order},
        {"nv12mt_16x16", tiles(16, 16, 8)},
        {"mm21", tiles(16, 32, 16)},
        {"mt2110t", mt2110(false)},
        {"mt2110r", mt2110(true)},
        {"nv12_8l128", tiles(8, 128, 128)},
        {"nv12_10be_8l128", big_endian},
        {"nv12", linear(8, 0, 1)},
        {"nv21", linear(8, 0, 1, true)},
        {"yuv420p", linear(8, 0, 2)},
        {"yvu420", linear(8, 0, 2, true)},
        {"p010", linear(16, 6, 1)},
        {"yuv420p10le", linear(16, 0, 2)},
        {"nv15", linear(10, 0, 1)},
        {"nv12_y_tiled", swizzled(1, y_tiles)},
        {"p010_y_tiled", swizzled(2, y_tiles)},
        {"nv12_tile4", swizzled(1, tile4)},
        {"p010_tile4", swizzled(2, tile4)},
        {"nv12_block_linear", swizzled(1, block_linear)},
    };
    return formulas.at(layout.tiling->name);
}

/// The bits of a sample that always lie together in a byte. Taking those at once keeps the tests
/// quick under emulation.
int run_of(const DetileLayout &layout)
{
    return layout.tiling->depth == 8 ? 8 : 2;
}

} // namespace

Bytes picture_from(const SampleSource &sample, int depth, int width, int height,
                   DetileFormat format)
{
    const bool words = format == DETILE_FORMAT_YUV420P10LE || format == DETILE_FORMAT_P010LE;
    Bytes picture;
    const auto add_plane = [&](int plane, int first, int step, int samples, int rows) {
        for (int r = 0; r < rows; r++) {
            for (int s = first; s < samples; s += step) {
                unsigned value = sample(plane, s, r);
                if (words)
                    value <<= (format == DETILE_FORMAT_P010LE ? 16 : 10) - depth;
                else if (depth > 8)
                    value = std::min(255U, (value + 2) / 4);
                picture.push_back(static_cast<uint8_t>(value));
                if (words)
                    picture.push_back(static_cast<uint8_t>(value >> 8));
            }
        }
    };
    add_plane(0, 0, 1, width, height);
    const int planes = format == DETILE_FORMAT_NV12 || format == DETILE_FORMAT_P010LE ? 1 : 2;
    for (int first = 0; first < planes; first++)
        add_plane(1, first, planes, width + width % 2, (height + 1) / 2);
    return picture;
}

Bytes expected_picture(std::span<const uint8_t> frame, const DetileLayout &layout,
                       DetileFormat format)
{
    const Formula &formula = formula_of(layout);
    const int run = run_of(layout);
    const auto sample = [&](int plane, int64_t s, int64_t r) {
        unsigned value = 0;
        for (int bit = 0; bit < layout.tiling->depth; bit += run) {
            const int64_t at = formula({layout, plane, s, r, bit});
            value |= (frame[static_cast<size_t>(at / 8)] >> at % 8 & ((1U << run) - 1)) << bit;
        }
        return value;
    };
    return picture_from(sample, layout.tiling->depth, layout.width, layout.height, format);
}

Bytes without_padding(std::span<const uint8_t> frame, const DetileLayout &layout)
{
    const Formula &formula = formula_of(layout);
    const int run = run_of(layout);
    Bytes kept(frame.size());
    const auto keep = [&](int plane, int64_t s, int64_t r) {
        for (int bit = 0; bit < layout.tiling->depth; bit += run) {
            const int64_t at = formula({layout, plane, s, r, bit});
            const auto byte = static_cast<size_t>(at / 8);
            kept[byte] |= static_cast<uint8_t>(frame[byte] & ((1U << run) - 1) << at % 8);
        }
        return 0U;
    };
    picture_from(keep, 8, layout.width, layout.height, DETILE_FORMAT_NV12);
    return kept;
}

} // namespace detile::test
