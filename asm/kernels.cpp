// SPDX-License-Identifier: BSD-2-Clause
#include "asm/kernels.hpp"

#include <array>

namespace detile {
namespace {

constexpr int level_count = DETILE_CPU_NEON + 1;

std::array<KernelTable, level_count> build_tables()
{
    std::array<KernelTable, level_count> tables;
    KernelTable table;
    install_scalar_kernels(table);
    tables[DETILE_CPU_SCALAR] = table;
    for (const DetileCpu level : supported_levels()) {
        install_kernels(table, level);
        tables[level] = table;
    }
    return tables;
}

} // namespace

DetileCpu usable_level(DetileCpu cap)
{
    DetileCpu usable = DETILE_CPU_SCALAR;
    for (const DetileCpu level : supported_levels()) {
        const bool same_family = (level == DETILE_CPU_NEON) == (cap == DETILE_CPU_NEON);
        if (cap == DETILE_CPU_AUTO || (same_family && level <= cap))
            usable = level;
    }
    return usable;
}

const KernelTable &kernels(DetileCpu cap)
{
    static const auto tables = build_tables();
    return tables[usable_level(cap)];
}

} // namespace detile

DetileCpu detile_cpu_level(DetileCpu cap)
{
    return detile::usable_level(cap);
}

const char *detile_cpu_name(DetileCpu level)
{
    static constexpr const char *names[detile::level_count] = {"auto", "scalar", "sse2", "ssse3",
                                                               "avx2", "avx512", "neon"};
    return static_cast<unsigned>(level) < std::size(names) ? names[level] : nullptr;
}
