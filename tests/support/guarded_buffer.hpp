// SPDX-License-Identifier: BSD-2-Clause
// Memory between protected pages. Sanitizers do not see inside assembly; the MMU does.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <span>
#include <stdexcept>

namespace detile::test {

/// Which end of a buffer touches a protected page.
enum class Guard { start, end };

class GuardedBuffer {
public:
    explicit GuardedBuffer(size_t capacity)
        : page_(sysconf(_SC_PAGESIZE)), usable_((capacity + page_ - 1) / page_ * page_),
          mapping_(static_cast<uint8_t *>(
              mmap(nullptr, usable_ + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)))
    {
        if (mprotect(mapping_ + page_, usable_, PROT_READ | PROT_WRITE) != 0)
            throw std::runtime_error("cannot map a guarded buffer");
    }
    GuardedBuffer(const GuardedBuffer &) = delete;
    GuardedBuffer &operator=(const GuardedBuffer &) = delete;
    ~GuardedBuffer() { munmap(mapping_, usable_ + 2 * page_); }

    std::span<uint8_t> all() const { return {mapping_ + page_, usable_}; }

    std::span<uint8_t> place(size_t size, Guard guard) const
    {
        if (size > usable_)
            throw std::length_error("the guarded buffer is too small");
        return guard == Guard::start ? all().first(size) : all().last(size);
    }

private:
    size_t page_;
    size_t usable_;
    uint8_t *mapping_;
};

} // namespace detile::test
