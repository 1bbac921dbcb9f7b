// SPDX-License-Identifier: BSD-2-Clause
// File descriptors.
#pragma once

#include "base/text.hpp"

#include <unistd.h>

#include <system_error>
#include <utility>

namespace detile::cli {

/// Throws errno, after "cannot open x" or the like.
template <typename... Parts>
[[noreturn]] void fail_with_errno(const Parts &...action)
{
    const int error = errno;
    throw std::system_error(error, std::generic_category(), concat(action...));
}

class Descriptor {
public:
    explicit Descriptor(int fd = -1) : fd_(fd) {}
    Descriptor(Descriptor &&other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
    Descriptor &operator=(Descriptor other) noexcept
    {
        std::swap(fd_, other.fd_);
        return *this;
    }
    ~Descriptor() { close(); }

    int get() const { return fd_; }
    /// Returns what close(2) does.
    int close() { return fd_ < 0 ? 0 : ::close(std::exchange(fd_, -1)); }

private:
    int fd_;
};

} // namespace detile::cli
