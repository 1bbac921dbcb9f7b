// SPDX-License-Identifier: BSD-2-Clause
#include "demux/url.hpp"

#include <detile/avformat_vbi.h>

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

int Url::open(const char *url, const AVIOInterruptCB &interrupt, const AVDictionary *options)
{
    url_ = url;
    interrupt_ = interrupt;
    options_ = copy_options(options);
    constexpr unsigned v4l2_major = 81;
    struct stat status {};
    if (stat(url, &status) < 0 || !S_ISCHR(status.st_mode) || major(status.st_rdev) != v4l2_major)
        return connect(opened_);
    node_ = ::open(url, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (node_ < 0)
        return AVERROR(errno);
    const auto read = [](void *self, uint8_t *buffer, int size) {
        return static_cast<Url *>(self)->read_node(buffer, size);
    };
    node_io_ = make_io(this, read, nullptr, nullptr);
    return 0;
}

OpenedIo Url::open_again() const
{
    OpenedIo again;
    if (opened_ && detile_av_is_remote(url_.c_str()))
        connect(again);
    return again;
}

int Url::connect(OpenedIo &io) const
{
    AVIOContext *opened = nullptr;
    AVDictionary *options = copy_options(options_.get()).release();
    const int result = avio_open2(&opened, url_.c_str(), AVIO_FLAG_READ, &interrupt_, &options);
    av_dict_free(&options);
    io.reset(opened);
    return result;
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
