// SPDX-License-Identifier: BSD-2-Clause
#include "v4l2/node.hpp"

#include <sys/ioctl.h>

#include <cerrno>
#include <numeric>
#include <system_error>

namespace detile::v4l2 {
namespace {

struct Kind {
    uint32_t capabilities;
    const char *name;
};

constexpr Kind other_kinds[] = {
    {V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE, "a codec or converter, which needs an input"},
    {V4L2_CAP_VIDEO_OUTPUT | V4L2_CAP_VIDEO_OUTPUT_MPLANE, "a video output"},
    {V4L2_CAP_VBI_CAPTURE | V4L2_CAP_SLICED_VBI_CAPTURE, "a VBI node"},
    {V4L2_CAP_META_CAPTURE, "a node for metadata"},
    {V4L2_CAP_RADIO | V4L2_CAP_AUDIO, "a node for sound"},
};

/// Ends the list of a driver that never says that it has ended.
constexpr uint32_t most_offers = 256;

} // namespace

std::optional<Rate> make_rate(int64_t num, int64_t den)
{
    if (num <= 0 || den <= 0)
        return std::nullopt;
    const int64_t common = std::gcd(num, den);
    if (std::max(num, den) / common > INT32_MAX)
        return std::nullopt;
    return Rate{static_cast<int>(num / common), static_cast<int>(den / common)};
}

int call(int fd, unsigned request, void *argument)
{
    while (ioctl(fd, request, argument) < 0) {
        if (errno != EINTR)
            return errno;
    }
    return 0;
}

bool is_node(int fd)
{
    v4l2_capability identity{};
    return call(fd, VIDIOC_QUERYCAP, &identity) == 0;
}

Error failure(const std::string &node, int error, const char *action)
{
    if (error == EBUSY)
        return Error(DETILE_ERROR_IO, node, " is busy: another program is capturing from it");
    if (error == ENODEV || error == ENXIO)
        return Error(DETILE_ERROR_IO, node, " was unplugged (",
                     std::generic_category().message(error), ')');
    return Error(DETILE_ERROR_IO, "cannot ", action, ' ', node, ": ",
                 std::generic_category().message(error));
}

Node::Node(int fd, std::string name) : fd_(fd), name_(std::move(name))
{
    if (ask(VIDIOC_QUERYCAP, identity_) != 0)
        throw Error(DETILE_ERROR_UNSUPPORTED, name_, " is not a V4L2 device");
}

bool Node::can(uint32_t capabilities) const
{
    const bool has_own = identity_.capabilities & V4L2_CAP_DEVICE_CAPS;
    return (has_own ? identity_.device_caps : identity_.capabilities) & capabilities;
}

v4l2_buf_type Node::buffer_type() const
{
    return can(V4L2_CAP_VIDEO_CAPTURE) ? V4L2_BUF_TYPE_VIDEO_CAPTURE
                                       : V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
}

void Node::require_video_capture() const
{
    if (can(V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE))
        return;
    const Kind *kind =
        std::ranges::find_if(other_kinds, [&](const Kind &k) { return can(k.capabilities); });
    throw Error(DETILE_ERROR_UNSUPPORTED, name_, " is not a video capture device",
                kind == std::end(other_kinds) ? "" : concat(": it is ", kind->name));
}

std::vector<v4l2_fmtdesc> Node::offers() const
{
    std::vector<v4l2_fmtdesc> all;
    for (uint32_t index = 0; index < most_offers; index++) {
        v4l2_fmtdesc offer{index, buffer_type()};
        if (ask(VIDIOC_ENUM_FMT, offer) != 0)
            break;
        all.push_back(offer);
    }
    return all;
}

v4l2_format Node::format() const
{
    v4l2_format current{buffer_type()};
    require(VIDIOC_G_FMT, current, "get the format of");
    return current;
}

v4l2_std_id Node::standard() const
{
    v4l2_std_id id = 0;
    return ask(VIDIOC_G_STD, id) == 0 ? id : 0;
}

std::optional<Rate> Node::rate() const
{
    v4l2_streamparm parameters{buffer_type()};
    const v4l2_fract &period = parameters.parm.capture.timeperframe;
    if (ask(VIDIOC_G_PARM, parameters) == 0 && period.numerator != 0 && period.denominator != 0)
        return make_rate(period.denominator, period.numerator);
    const v4l2_std_id id = standard();
    if (id == 0)
        return std::nullopt;
    return id & V4L2_STD_525_60 ? Rate{30000, 1001} : Rate{25, 1};
}

} // namespace detile::v4l2
