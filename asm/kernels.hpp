// SPDX-License-Identifier: BSD-2-Clause
// Choosing a kernel.
#pragma once

#include "asm/strip.hpp"

#include <detile/convert.h>

#include <span>

namespace detile {

struct KernelPair {
    Kernel *cached = nullptr;
    /// Stores past the cache, or null. Every destination row must be whole cache lines, and
    /// finish_streaming() must be called before another thread looks at the result.
    Kernel *streaming = nullptr;
};

/// Both are null unless there is assembly. To stream, every block must start on a cache line.
struct WriteKernelPair {
    WriteKernel *cached = nullptr;
    WriteKernel *streaming = nullptr;
};

/// 8-bit packings have no reading kernel for the word forms.
class KernelTable {
public:
    KernelPair &at(Packing packing, Form form)
    {
        return kernels_[static_cast<int>(packing)][static_cast<int>(form)];
    }
    const KernelPair &at(Packing packing, Form form) const
    {
        return kernels_[static_cast<int>(packing)][static_cast<int>(form)];
    }
    WriteKernelPair &writer(Packing packing, Form form)
    {
        return writers_[static_cast<int>(packing)][static_cast<int>(form)];
    }
    const WriteKernelPair &writer(Packing packing, Form form) const
    {
        return writers_[static_cast<int>(packing)][static_cast<int>(form)];
    }

private:
    KernelPair kernels_[packing_count][form_count];
    WriteKernelPair writers_[packing_count][form_count];
};

/// The strongest level that this CPU runs, up to `cap`.
DetileCpu usable_level(DetileCpu cap);

/// The scalar table, overwritten by each level from the weakest up to usable_level(cap).
/// Scalar kernels, unlike the others, take any width and any number of rows.
const KernelTable &kernels(DetileCpu cap);

void install_scalar_kernels(KernelTable &table);

/// The bytes of luma from which a frame is best written past the cache.
struct StreamingSizes {
    static constexpr int64_t never = INT64_MAX;
    int64_t if_read = never;   ///< When the CPU reads it next.
    int64_t if_unread = never; ///< When a device does, or nobody soon.
};

// Each architecture's init.cpp defines the rest.

/// The levels above scalar that this CPU runs, weakest first.
std::span<const DetileCpu> supported_levels();
void install_kernels(KernelTable &table, DetileCpu level);
StreamingSizes streaming_sizes();
void finish_streaming();

#ifdef __x86_64__
/// A C++ function compiled again, for the levels from DETILE_CPU_AVX2 up.
template <auto function, typename... Arguments>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(Arguments... arguments)
{
    function(arguments...);
}
#endif

// For init.cpp: declares detile_<packing>_<form>_<suffix>, and puts it in `table` as `member`.
// A block-scope declaration cannot be extern "C", so an asm label names the symbol.
#define DETILE_INSTALL(packing, form, suffix, member)                                              \
    {                                                                                              \
        extern Kernel packing##_##form##_##suffix __asm__("detile_" #packing "_" #form             \
                                                          "_" #suffix);                            \
        table.at(Packing::packing, Form::form).member = packing##_##form##_##suffix;               \
    }
#define DETILE_INSTALL_8(packing, suffix, member)                                                  \
    DETILE_INSTALL(packing, bytes, suffix, member)                                                 \
    DETILE_INSTALL(packing, bytes_split, suffix, member)
#define DETILE_INSTALL_10(packing, suffix, member)                                                 \
    DETILE_INSTALL_8(packing, suffix, member)                                                      \
    DETILE_INSTALL(packing, words, suffix, member)                                                 \
    DETILE_INSTALL(packing, words_split, suffix, member)                                           \
    DETILE_INSTALL(packing, words_high, suffix, member)

// The same for detile_write_<packing>_<form>_<suffix>, in every form.
#define DETILE_INSTALL_WRITER(packing, form, suffix, member)                                       \
    {                                                                                              \
        extern WriteKernel write_##packing##_##form##_##suffix __asm__("detile_write_" #packing    \
                                                                       "_" #form "_" #suffix);     \
        table.writer(Packing::packing, Form::form).member = write_##packing##_##form##_##suffix;   \
    }
#define DETILE_INSTALL_WRITERS(packing, suffix, member)                                            \
    DETILE_INSTALL_WRITER(packing, bytes, suffix, member)                                          \
    DETILE_INSTALL_WRITER(packing, bytes_split, suffix, member)                                    \
    DETILE_INSTALL_WRITER(packing, words, suffix, member)                                          \
    DETILE_INSTALL_WRITER(packing, words_split, suffix, member)                                    \
    DETILE_INSTALL_WRITER(packing, words_high, suffix, member)
#define DETILE_INSTALL_TILE_WRITERS(suffix, member)                                                \
    DETILE_INSTALL_WRITERS(tile16, suffix, member)                                                 \
    DETILE_INSTALL_WRITERS(intel4, suffix, member)                                                 \
    DETILE_INSTALL_WRITERS(gob, suffix, member)                                                    \
    DETILE_INSTALL_WRITERS(p010_tile16, suffix, member)                                            \
    DETILE_INSTALL_WRITERS(p010_intel4, suffix, member)                                            \
    DETILE_INSTALL_WRITERS(tile64, suffix, member)                                                 \
    DETILE_INSTALL_WRITERS(sand30, suffix, member)

} // namespace detile
