// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/drm/object.hpp"

#include "base/error.hpp"

#include <linux/dma-buf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace detile {
namespace {

Error system_failure(const char *action, int fd, int error)
{
    return Error(DETILE_ERROR_IO, "cannot ", action, " the DRM object in file descriptor ", fd,
                 ": ", std::generic_category().message(error));
}

/// Returns errno, or zero. An object that is not a dma-buf (ENOTTY) has no cache to maintain.
int synchronise(int fd, uint64_t phase)
{
    dma_buf_sync request{phase | DMA_BUF_SYNC_READ};
    while (ioctl(fd, DMA_BUF_IOCTL_SYNC, &request) < 0) {
        if (errno != EINTR && errno != EAGAIN)
            return errno == ENOTTY ? 0 : errno;
    }
    return 0;
}

} // namespace

DrmObject::DrmObject(const DetileDrmObject &object) : fd(object.fd)
{
    struct stat status {};
    if (fstat(fd, &status) < 0)
        throw system_failure("examine", fd, errno);
    // Before Linux 5.3 all dma-bufs shared one inode, and each told its size only to lseek.
    const bool has_own_inode = status.st_size > 0;
    const off_t real_size = has_own_inode ? status.st_size : lseek(fd, 0, SEEK_END);
    if (real_size < 0)
        throw system_failure("measure", fd, errno);
    size = object.size == 0 ? real_size : std::min<uint64_t>(object.size, real_size);
    if (has_own_inode)
        identity = {status.st_dev, status.st_ino};
}

size_t DrmObject::mapped_size() const
{
    // No plane that drm_planes() accepts lies beyond this.
    return static_cast<size_t>(std::min(size, 2 * uint64_t{DETILE_MAX_FRAME_BYTES}));
}

MappedBytes DrmObject::map() const
{
    const size_t length = mapped_size();
    void *data = mmap(nullptr, length, PROT_READ, MAP_SHARED, fd, 0);
    if (data == MAP_FAILED) // NOLINT(performance-no-int-to-ptr)
        throw system_failure("map", fd, errno);
    return {{static_cast<uint8_t *>(data), [length](uint8_t *start) { munmap(start, length); }},
            length};
}

CpuRead::CpuRead(int fd, MappedBytes bytes) : fd_(fd), bytes_(std::move(bytes))
{
    if (const int error = synchronise(fd_, DMA_BUF_SYNC_START))
        throw system_failure("synchronise", fd_, error);
}

CpuRead::~CpuRead()
{
    synchronise(fd_, DMA_BUF_SYNC_END);
}

} // namespace detile
