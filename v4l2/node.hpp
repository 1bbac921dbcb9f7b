// SPDX-License-Identifier: BSD-2-Clause
// Asking things of a V4L2 node.
#pragma once

#include "v4l2/format.hpp"

#include <optional>

namespace detile::v4l2 {

struct Rate {
    int num;
    int den;

    bool operator==(const Rate &) const = default;
    /// Such as "25" or "30000/1001".
    std::string text() const { return den == 1 ? concat(num) : concat(num, '/', den); }
};

/// In lowest terms; nothing unless both parts are positive and fit.
std::optional<Rate> make_rate(int64_t num, int64_t den);

/// The text in a field of a V4L2 struct, which a driver may not have terminated.
template <size_t size>
std::string text_of(const uint8_t (&field)[size])
{
    return {field, std::find(field, field + size, 0)};
}

/// ioctl(), tried again after a signal. Returns errno, or zero. A signal handler may call it.
int call(int fd, unsigned request, void *argument);

bool is_node(int fd);

/// `action` is such as "set the format of". A busy node and one that is gone are told as such.
Error failure(const std::string &node, int error, const char *action);

/// It does not own the file descriptor.
class Node {
public:
    /// Refuses what is not a V4L2 node.
    Node(int fd, std::string name);

    int fd() const { return fd_; }
    const std::string &name() const { return name_; }
    const v4l2_capability &identity() const { return identity_; }
    /// Whether this node, and not only its device, has any of these V4L2_CAP_ flags.
    bool can(uint32_t capabilities) const;
    /// Single-planar if the node has both.
    v4l2_buf_type buffer_type() const;
    /// Throws, with what the node is instead.
    void require_video_capture() const;

    /// Returns errno, or zero.
    template <typename Argument>
    int ask(unsigned request, Argument &argument) const
    {
        return call(fd_, request, &argument);
    }

    /// Throws failure(), if the call fails.
    template <typename Argument>
    void require(unsigned request, Argument &argument, const char *action) const
    {
        if (const int error = ask(request, argument))
            throw failure(error, action);
    }

    Error failure(int error, const char *action) const
    {
        return v4l2::failure(name_, error, action);
    }

    std::vector<v4l2_fmtdesc> offers() const;
    v4l2_format format() const;
    /// Zero if the input has no TV standard.
    v4l2_std_id standard() const;
    std::optional<Rate> rate() const;

private:
    int fd_;
    std::string name_;
    v4l2_capability identity_{};
};

} // namespace detile::v4l2
