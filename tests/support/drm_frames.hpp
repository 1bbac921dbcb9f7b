// SPDX-License-Identifier: BSD-2-Clause
// DRM descriptors over memfd, standing in for a hardware decoder's.
#pragma once

#include "tests/support/pictures.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <fstream>

namespace detile::test {

/// DRM_FORMAT_S010, which is newer than many distributions' headers.
constexpr uint32_t drm_format_s010 = 'S' | '0' << 8 | '1' << 16 | '0' << 24;

class MemoryObject {
public:
    explicit MemoryObject(std::span<const uint8_t> bytes)
        : fd_(memfd_create("frame", MFD_CLOEXEC)), size_(bytes.size())
    {
        if (write(fd_, bytes.data(), size_) != std::ssize(bytes))
            throw std::runtime_error("cannot fill a memfd");
    }
    MemoryObject(const MemoryObject &) = delete;
    MemoryObject &operator=(const MemoryObject &) = delete;
    ~MemoryObject() { close(fd_); }

    DetileDrmObject with(uint64_t modifier) const { return {fd_, size_, modifier}; }

private:
    int fd_;
    size_t size_;
};

/// How many mappings of MemoryObjects this process has, as the kernel lists them.
inline int mapped_objects()
{
    std::ifstream maps("/proc/self/maps");
    int count = 0;
    for (std::string line; std::getline(maps, line);)
        count += line.find("/memfd:frame") != std::string::npos ? 1 : 0;
    return count;
}

/// A frame in one object, with the layout's stride as both pitches.
inline DetileDrmFrame drm_frame(const DetileLayout &layout, uint32_t format, DetileDrmObject object)
{
    return {layout.width,
            layout.height,
            format,
            1,
            {object},
            2,
            {{0, 0, layout.stride}, {0, layout.chroma_offset, layout.stride}}};
}

} // namespace detile::test
