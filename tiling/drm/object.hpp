// SPDX-License-Identifier: BSD-2-Clause
// Reading a dma-buf object from the CPU.
#pragma once

#include <detile/drm.h>

#include <memory>
#include <optional>
#include <span>

namespace detile {

/// A read-only mapping, which lasts as long as any copy of this.
struct MappedBytes {
    std::shared_ptr<uint8_t> data;
    size_t size = 0;
};

/// What the kernel says of a file descriptor.
struct DrmObject {
    /// No other buffer has the same while this one exists, and a mapping makes it exist.
    struct Identity {
        uint64_t device;
        uint64_t inode;
        bool operator==(const Identity &) const = default;
    };

    explicit DrmObject(const DetileDrmObject &object);

    size_t mapped_size() const;
    MappedBytes map() const;

    int fd;
    uint64_t size; ///< The bytes that can be read without SIGBUS, whatever the descriptor claims.
    std::optional<Identity> identity;
};

/// While it lives, the kernel knows that the CPU reads the object.
class CpuRead {
public:
    CpuRead(int fd, MappedBytes bytes);
    CpuRead(const CpuRead &) = delete;
    CpuRead &operator=(const CpuRead &) = delete;
    ~CpuRead();

    std::span<const uint8_t> bytes() const { return {bytes_.data.get(), bytes_.size}; }

private:
    int fd_;
    MappedBytes bytes_;
};

} // namespace detile
