// SPDX-License-Identifier: BSD-2-Clause
// Stands for init.cpp on architectures that have no assembly.
#include "asm/kernels.hpp"

namespace detile {

std::span<const DetileCpu> supported_levels()
{
    return {};
}

void install_kernels(KernelTable & /*table*/, DetileCpu /*level*/) {}

StreamingSizes streaming_sizes()
{
    return {};
}

void finish_streaming() {}

} // namespace detile
