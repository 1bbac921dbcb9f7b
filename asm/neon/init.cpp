// SPDX-License-Identifier: BSD-2-Clause
// For both AArch64 and 32-bit Arm, whose kernels have the same names.
#include "asm/kernels.hpp"

#include <sys/auxv.h>

namespace detile {

std::span<const DetileCpu> supported_levels()
{
    static constexpr DetileCpu levels[] = {DETILE_CPU_NEON};
#ifdef __arm__
    // The Raspberry Pi 1 and Zero, and Tegra 2, have none.
    if (!(getauxval(AT_HWCAP) & HWCAP_ARM_NEON))
        return {};
#endif
    return levels;
}

#define NEON_8(name, Class) DETILE_INSTALL_8(name, neon, cached)
#define NEON_10(name, Class) DETILE_INSTALL_10(name, neon, cached)

void install_kernels(KernelTable &table, DetileCpu /*level*/){
    DETILE_PACKINGS_8(NEON_8) DETILE_PACKINGS_10(NEON_10) DETILE_INSTALL_TILE_WRITERS(neon, cached)
        DETILE_INSTALL_WRITERS(le10_rows, neon, cached)}

// Cortex cores notice a run of whole-line stores, and stop filling the cache by themselves.
StreamingSizes streaming_sizes()
{
    return {};
}

void finish_streaming() {}

} // namespace detile
