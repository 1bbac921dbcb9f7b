// SPDX-License-Identifier: BSD-2-Clause
// Strips that wait for one call of a kernel. Working them all out first keeps the arithmetic, and
// its stores, from between the kernel's: the memory system then has no gaps to fill.
#pragma once

#include "asm/strip.hpp"

#include <iterator>

namespace detile {

template <typename Work>
class Batch {
public:
    explicit Batch(void (*kernel)(const Work *, const Work *)) : kernel_(kernel) {}

    void add(const Work &strip)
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
    void (*kernel_)(const Work *, const Work *);
    size_t count_ = 0;
    Work strips_[64];
};

} // namespace detile
