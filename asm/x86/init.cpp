// SPDX-License-Identifier: BSD-2-Clause
#include "asm/kernels.hpp"

#include <cpuid.h>
#include <xmmintrin.h>

namespace detile {
namespace {

/// Of the last cache that this core can use, on an AMD CPU; zero if it does not say.
int64_t last_cache_bytes()
{
    int64_t bytes = 0;
    unsigned kind = 0;
    unsigned shape = 0;
    unsigned sets = 0;
    unsigned unused = 0;
    for (unsigned index = 0;
         __get_cpuid_count(0x8000001d, index, &kind, &shape, &sets, &unused) && (kind & 0x1f) != 0;
         index++)
        bytes = (int64_t{sets} + 1) * ((shape >> 22) + 1) * ((shape & 0xfff) + 1);
    return bytes;
}

} // namespace

std::span<const DetileCpu> supported_levels()
{
    static constexpr DetileCpu levels[] = {DETILE_CPU_SSE2, DETILE_CPU_SSSE3, DETILE_CPU_AVX2,
                                           DETILE_CPU_AVX512};
    // These built-ins also check that the operating system saves the wider registers.
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("ssse3"))
        return {levels, 1};
    if (!__builtin_cpu_supports("avx2"))
        return {levels, 2};
    // VBMI also rules out the first AVX-512 cores, which slow their clocks to run it.
    if (!__builtin_cpu_supports("avx512vbmi") || !__builtin_cpu_supports("avx512bw"))
        return {levels, 3};
    return levels;
}

#define SSE2(name, Class) DETILE_INSTALL_8(name, sse2, cached)
#define SSSE3(name, Class) DETILE_INSTALL_10(name, ssse3, cached)
#define AVX2_8(name, Class)                                                                        \
    DETILE_INSTALL_8(name, avx2, cached) DETILE_INSTALL_8(name, avx2_stream, streaming)
#define AVX2_10(name, Class)                                                                       \
    DETILE_INSTALL_10(name, avx2, cached) DETILE_INSTALL_10(name, avx2_stream, streaming)

void install_kernels(KernelTable &table, DetileCpu level)
{
    if (level == DETILE_CPU_SSE2) {
        DETILE_PACKINGS_8(SSE2)
    } else if (level == DETILE_CPU_SSSE3) {
        DETILE_PACKINGS_10(SSSE3)
        DETILE_INSTALL_TILE_WRITERS(ssse3, cached)
        DETILE_INSTALL_WRITERS(le10_rows, ssse3, cached)
    } else if (level == DETILE_CPU_AVX2) {
        DETILE_PACKINGS_8(AVX2_8)
        DETILE_PACKINGS_10(AVX2_10)
        DETILE_INSTALL_TILE_WRITERS(avx2, cached)
        DETILE_INSTALL_TILE_WRITERS(avx2_stream, streaming)
        DETILE_INSTALL_WRITERS(le10_rows, avx2, cached)
    } else if (level == DETILE_CPU_AVX512) {
        DETILE_INSTALL_8(tile16, avx512, cached)
        DETILE_INSTALL_8(tile16, avx512_stream, streaming)
        DETILE_INSTALL_8(tile32, avx512, cached)
        DETILE_INSTALL_8(tile32, avx512_stream, streaming)
        DETILE_INSTALL_10(sand30, avx512, cached)
        DETILE_INSTALL_10(sand30, avx512_stream, streaming)
    }
}

// Streaming stores spare the read that an ordinary store makes of each line, but a reader must then
// fetch the picture from memory, which took twice as long at 1080p on Zen 3. On a Skylake server
// they gained nothing at any size.
StreamingSizes streaming_sizes()
{
    // A smaller frame stays in the core's own cache.
    constexpr int64_t past_level_2 = 256 << 10;

    // Asked once, since a virtual machine traps the instruction.
    static const StreamingSizes sizes = [] {
        __builtin_cpu_init();
        const int64_t cache = __builtin_cpu_is("amd") ? last_cache_bytes() : 0;
        // The source and the picture are three times its luma. The two kinds of store draw level
        // when those take two thirds of the cache.
        return cache == 0 ? StreamingSizes{} : StreamingSizes{cache * 2 / 9, past_level_2};
    }();
    return sizes;
}

void finish_streaming()
{
    _mm_sfence();
}

} // namespace detile
