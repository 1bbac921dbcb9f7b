// SPDX-License-Identifier: BSD-2-Clause
#include "demux/url.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

namespace detile::av {

Url::~Url()
{
    if (node_ >= 0)
        close(node_);
}

int Url::open(const char *url, const AVIOInterruptCB &interrupt, AVDictionary **options)
{
    constexpr unsigned v4l2_major = 81;
    struct stat status {};
    if (stat(url, &status) < 0 || !S_ISCHR(status.st_mode) || major(status.st_rdev) != v4l2_major) {
        AVIOContext *io = nullptr;
        const int result = avio_open2(&io, url, AVIO_FLAG_READ, &interrupt, options);
        opened_.reset(io);
        return result;
    }
    node_ = ::open(url, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (node_ < 0)
        return AVERROR(errno);
    interrupt_ = interrupt;
    const auto read = [](void *self, uint8_t *buffer, int size) {
        return static_cast<Url *>(self)->read_node(buffer, size);
    };
    node_io_ = make_io(this, read, nullptr, nullptr);
    return 0;
}

int Url::read_node(uint8_t *buffer, int size) const
{
    constexpr int interrupt_milliseconds = 100;
    while (!interrupt_.callback || !interrupt_.callback(interrupt_.opaque)) {
        const ssize_t got = read(node_, buffer, size);
        if (got >= 0)
            return got == 0 ? AVERROR_EOF : static_cast<int>(got);
        if (errno != EAGAIN && errno != EINTR)
            return AVERROR(errno);
        pollfd waiting{node_, POLLIN};
        poll(&waiting, 1, interrupt_milliseconds);
    }
    return AVERROR_EXIT;
}

} // namespace detile::av
