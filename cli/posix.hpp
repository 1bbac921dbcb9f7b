// SPDX-License-Identifier: BSD-2-Clause
// File descriptors, and AVIOContexts on our own functions.
#pragma once

#include "filters/handles.hpp"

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

struct FreeCustomIo {
    void operator()(AVIOContext *io) const
    {
        av_freep(&io->buffer);
        avio_context_free(&io);
    }
};
using CustomIo = std::unique_ptr<AVIOContext, FreeCustomIo>;

#if LIBAVFORMAT_VERSION_MAJOR >= 61
using WrittenByte = const uint8_t;
#else
using WrittenByte = uint8_t;
#endif

inline CustomIo make_io(void *opaque, int (*read)(void *, uint8_t *, int),
                        int (*write)(void *, WrittenByte *, int),
                        int64_t (*seek)(void *, int64_t, int))
{
    constexpr int size = 64 * 1024;
    std::unique_ptr<void, av::Free<av_free>> buffer(av::allocated(av_malloc(size)));
    CustomIo io(av::allocated(avio_alloc_context(static_cast<uint8_t *>(buffer.get()), size,
                                                 write != nullptr, opaque, read, write, seek)));
    static_cast<void>(buffer.release()); // The context has it now.
    return io;
}

} // namespace detile::cli
