// SPDX-License-Identifier: BSD-2-Clause
#include "asm/kernels.hpp"

#include <cpuid.h>
#include <xmmintrin.h>

namespace detile {
namespace {

constexpr unsigned zen_5_family = 0x1a;

unsigned cpu_family()
{
    unsigned signature = 0;
    unsigned unused = 0;
    __get_cpuid(1, &signature, &unused, &unused, &unused);
    return (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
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

// docs/performance.md has the measurements. On a Skylake server streaming gained nothing.
StreamingSizes streaming_sizes()
{
    // A smaller frame stays in the core's own cache.
    constexpr int64_t past_level_2 = 256 << 10;
    // A reader gains from the cache at 576 lines on Zen 5, and draws level at 1080. On Zen 3 it
    // gains threefold at 1080, and draws level at 2160.
    constexpr int64_t below_1080_lines = 1536 << 10;
    constexpr int64_t below_2160_lines = 7 << 20;

    // Asked once, since a virtual machine traps the instruction.
    static const StreamingSizes sizes = [] {
        __builtin_cpu_init();
        if (!__builtin_cpu_is("amd"))
            return StreamingSizes{};
        return StreamingSizes{cpu_family() >= zen_5_family ? below_1080_lines : below_2160_lines,
                              past_level_2};
    }();
    return sizes;
}

void finish_streaming()
{
    _mm_sfence();
}

} // namespace detile
