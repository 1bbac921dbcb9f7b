// SPDX-License-Identifier: BSD-2-Clause
// Strips that wait for one call of a kernel. Working them all out first keeps the arithmetic, and
// its stores, from between the kernel's: the memory system then has no gaps to fill.
#pragma once

#include "asm/strip.hpp"

#include <algorithm>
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

    /// Converts a strip of this batch and one of the other by turns.
    void convert_in_step(Batch &other)
    {
        for (size_t i = 0; i < std::max(count_, other.count_); i++) {
            for (const Batch *batch : {this, &other}) {
                if (i < batch->count_)
                    batch->kernel_(batch->strips_ + i, batch->strips_ + i + 1);
            }
        }
        count_ = other.count_ = 0;
    }

private:
    Kernel *kernel_;
    size_t count_ = 0;
    Strip strips_[64];
};

} // namespace detile
