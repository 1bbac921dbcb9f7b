// SPDX-License-Identifier: BSD-2-Clause
// Runs each kernel once, scalar and then assembly, for bench/estimate_arm.py to trace.
#include "asm/kernels.hpp"
#include "asm/packings.hpp"

#include <cstdio>

using namespace detile;

int main()
{
#define NAME(name, Class) #name,
    static constexpr const char *packings[] = {DETILE_PACKINGS(NAME)};
    static constexpr const char *forms[] = {"bytes", "bytes_split", "words", "words_split",
                                            "words_high"};
    constexpr int width = 384;
    constexpr int rows = 4;
    static uint8_t source[16384];
    static uint8_t destination[2][rows * 2 * width];

    for (int packing = 0; packing < packing_count; packing++) {
        const Shape &shape = shapes[packing];
        const Strip strip{{destination[0], destination[1]},
                          {2 * width, 2 * width},
                          source,
                          shape.tile_bytes * rows,
                          shape.tile_bytes,
                          width,
                          rows,
                          0};
        for (int form = 0; form < (shape.depth > 8 ? form_count : 2); form++) {
            for (const DetileCpu level : {DETILE_CPU_SCALAR, DETILE_CPU_AUTO}) {
                std::printf("%s %s %d\n", packings[packing], forms[form], width * rows);
                kernels(level)
                    .at(static_cast<Packing>(packing), static_cast<Form>(form))
                    .cached(&strip, &strip + 1);
            }
        }
    }
}
