// SPDX-License-Identifier: BSD-2-Clause
// The scalar kernels: the reference for the assembly, and what runs where there is none.
#include "asm/kernels.hpp"
#include "asm/packings.hpp"

namespace detile {
namespace {

template <int depth, Form form>
void put(uint8_t *row, int i, uint16_t value)
{
    if constexpr (sample_bytes(form) == 1)
        row[i] = depth == 8 ? static_cast<uint8_t>(value) : narrow_sample(value);
    else
        store(row + 2 * i, static_cast<uint16_t>(form == Form::words_high ? value << 6 : value));
}

// Inlined so that the call for a whole group has a constant count.
template <typename P, Form form>
[[gnu::always_inline]] inline void convert_group(const Strip &strip, const uint8_t *group,
                                                 ptrdiff_t row, ptrdiff_t x, int count)
{
    constexpr int planes = is_split(form) ? 2 : 1;
    uint16_t values[P::shape.group_samples];
    for (int i = 0; i < count; i++)
        values[i] = static_cast<uint16_t>(P::sample(group, strip, row, i));
    for (int plane = 0; plane < planes; plane++) {
        uint8_t *to = strip.dst[plane] + row * strip.dst_stride[plane] + form_bytes(form, x);
        for (int i = plane; i < count; i += planes)
            put<P::shape.depth, form>(to, i / planes, values[i]);
    }
}

template <typename P, Form form>
void convert_strip(const Strip strip) // A copy, which the stores cannot alias.
{
    constexpr int samples = P::shape.group_samples;
    for (ptrdiff_t row = 0; row < strip.rows; row++) {
        for (ptrdiff_t x = 0, tile = 0; x < strip.width;
             x += samples, tile += P::shape.group_tiles) {
            const uint8_t *group = strip.src + tile * strip.tile_step;
            if (x + samples <= strip.width)
                convert_group<P, form>(strip, group, row, x, samples);
            else
                convert_group<P, form>(strip, group, row, x, static_cast<int>(strip.width - x));
        }
    }
}

template <typename P, Form form>
void scalar_kernel(const Strip *first, const Strip *end)
{
    std::for_each(first, end, convert_strip<P, form>);
}

template <typename P>
void install(KernelTable &table, Packing packing)
{
    table.at(packing, Form::bytes).cached = scalar_kernel<P, Form::bytes>;
    table.at(packing, Form::bytes_split).cached = scalar_kernel<P, Form::bytes_split>;
    if constexpr (P::shape.depth > 8) {
        table.at(packing, Form::words).cached = scalar_kernel<P, Form::words>;
        table.at(packing, Form::words_split).cached = scalar_kernel<P, Form::words_split>;
        table.at(packing, Form::words_high).cached = scalar_kernel<P, Form::words_high>;
    }
}

} // namespace

void install_scalar_kernels(KernelTable &table)
{
#define INSTALL(name, Class) install<Class>(table, Packing::name);
    DETILE_PACKINGS(INSTALL)
}

} // namespace detile
