// SPDX-License-Identifier: BSD-2-Clause
// Strips that wait for one call of a kernel. Working them all out first keeps the arithmetic, and
// its stores, from between the kernel's: the memory system then has no gaps to fill.
#pragma once

#include "asm/strip.hpp"

#include <iterator>

namespace detile {

class Batch {
public:
    explicit Batch(Kernel *kernel) : kernel_(kernel) {}

    void add(const Strip &strip)
    {
        if (count_ == std::size(strips_))
            convert();
        strips_[count_++] = strip;
    }

    void convert()
    {
        if (count_ > 0)
            kernel_(strips_, strips_ + count_);
        count_ = 0;
    }

private:
    Kernel *kernel_;
    size_t count_ = 0;
    Strip strips_[64];
};

} // namespace detile
