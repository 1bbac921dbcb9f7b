// SPDX-License-Identifier: BSD-2-Clause
#include "v4l2/transfer.hpp"

#include "v4l2/arrivals.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <cstring>

namespace detile::v4l2 {
namespace {

using enum Delivery::Kind;

// The driver's buffers are all that carries a capture over a stall in the encoder or the disk, but
// on a board they come out of a small pool of contiguous memory.
constexpr int64_t buffer_budget = int64_t{128} << 20;
constexpr int64_t fewest_buffers = 4;
constexpr int64_t most_buffers = VIDEO_MAX_FRAME;

// A reader that never catches up has lost frames if it is behind the clock by more than a driver
// can hold, and by more than a worn tape runs slow.
constexpr double lag_seconds = 2;
constexpr double lag_share = 0.005;

struct Unmap {
    size_t size;
    void operator()(uint8_t *data) const { munmap(data, size); }
};
using MappedPlane = std::unique_ptr<uint8_t, Unmap>;

/// A v4l2_buffer with room for its planes.
class Buffer {
public:
    explicit Buffer(v4l2_buf_type type, uint32_t index = 0)
    {
        fields.index = index;
        fields.type = type;
        fields.memory = V4L2_MEMORY_MMAP;
        if (V4L2_TYPE_IS_MULTIPLANAR(type)) {
            fields.m.planes = planes_.data();
            fields.length = VIDEO_MAX_PLANES;
        }
    }
    Buffer(const Buffer &) = delete;
    Buffer &operator=(const Buffer &) = delete;
    ~Buffer() = default;

    v4l2_plane plane(size_t index) const
    {
        return V4L2_TYPE_IS_MULTIPLANAR(fields.type)
                   ? planes_.at(index)
                   : v4l2_plane{fields.bytesused, fields.length, {fields.m.offset}};
    }

    v4l2_buffer fields{};

private:
    std::array<v4l2_plane, VIDEO_MAX_PLANES> planes_{};
};

/// `from` has at least the bytes needed. Whatever room it does not fill becomes zero.
void place_plane(uint8_t *frame, const PlanePlace &place, std::span<const uint8_t> from)
{
    uint8_t *to = frame + place.offset;
    const auto room = static_cast<size_t>(place.room);
    if (place.from_stride == 0) {
        const size_t count = std::min(from.size(), room);
        std::memcpy(to, from.data(), count);
        std::memset(to + count, 0, room - count);
        return;
    }
    std::memset(to, 0, room);
    const auto row_bytes = static_cast<size_t>(std::min(place.from_stride, place.to_stride));
    for (int64_t row = 0; row < place.needed / place.from_stride; row++)
        std::memcpy(to + row * place.to_stride, from.data() + row * place.from_stride, row_bytes);
}

/// The driver's queue of buffers, from their allocation to their release.
class Queue {
public:
    Queue(const Node &node, uint32_t wanted)
        : node_(node), request_{wanted, node.buffer_type(), V4L2_MEMORY_MMAP}
    {
        node.require(VIDIOC_REQBUFS, request_, "get buffers from");
    }
    Queue(const Queue &) = delete;
    Queue &operator=(const Queue &) = delete;
    ~Queue()
    {
        node_.ask(VIDIOC_STREAMOFF, request_.type);
        request_.count = 0;
        node_.ask(VIDIOC_REQBUFS, request_);
    }

    uint32_t size() const { return request_.count; }

private:
    const Node &node_;
    v4l2_requestbuffers request_;
};

class Streaming final : public Transfer {
public:
    Streaming(const Node &node, const FrameFormat &format)
        : node_(node), places_(format.planes),
          queue_(node, static_cast<uint32_t>(std::clamp(buffer_budget / format.layout.frame_bytes,
                                                        fewest_buffers, most_buffers)))
    {
        if (queue_.size() == 0)
            throw node.failure(ENOMEM, "get buffers from");
        for (uint32_t index = 0; index < queue_.size(); index++) {
            Buffer buffer(node.buffer_type(), index);
            node.require(VIDIOC_QUERYBUF, buffer.fields, "get buffers from");
            buffers_.emplace_back();
            for (size_t i = 0; i < places_.size(); i++)
                buffers_.back().push_back(map(buffer.plane(i), places_[i]));
            node.require(VIDIOC_QBUF, buffer.fields, "give a buffer to");
        }
        v4l2_buf_type type = node.buffer_type();
        node.require(VIDIOC_STREAMON, type, "start");
    }

    Delivery next(uint8_t *frame) override
    {
        if (queue_error_ != 0)
            throw node_.failure(queue_error_, "give a buffer to");
        Buffer buffer(node_.buffer_type());
        const int error = node_.ask(VIDIOC_DQBUF, buffer.fields);
        if (error == EAGAIN || error == EPIPE)
            return {error == EAGAIN ? nothing_yet : end};
        if (error != 0)
            throw node_.failure(error, "capture from");

        const timeval &stamp = buffer.fields.timestamp;
        const Delivery delivery{take(buffer, frame), buffer.fields.sequence,
                                int64_t{stamp.tv_sec} * 1'000'000 + stamp.tv_usec};
        // The frame is good even if the node has gone since, so that failure waits a turn.
        queue_error_ = node_.ask(VIDIOC_QBUF, buffer.fields);
        return delivery;
    }

private:
    MappedPlane map(const v4l2_plane &plane, const PlanePlace &place) const
    {
        if (plane.length < place.needed)
            throw Error(DETILE_ERROR_UNSUPPORTED, node_.name(), " has buffers of ", plane.length,
                        " bytes, but its format needs ", place.needed);
        // Some drivers refuse a mapping that is only for reading.
        void *data = mmap(nullptr, plane.length, PROT_READ | PROT_WRITE, MAP_SHARED, node_.fd(),
                          plane.m.mem_offset);
        if (data == MAP_FAILED) // NOLINT(performance-no-int-to-ptr)
            // cx18 in Linux 6.1 starts the card here, and this is its word for being busy.
            throw node_.failure(
                errno == EINVAL && text_of(node_.identity().driver) == "cx18" ? EBUSY : errno,
                "map the buffers of");
        return {static_cast<uint8_t *>(data), Unmap{plane.length}};
    }

    Delivery::Kind take(const Buffer &buffer, uint8_t *to) const
    {
        if (buffer.fields.index >= buffers_.size())
            throw node_.failure(EPROTO, "capture from");
        // After two seconds without a frame, cx18 gives back all its buffers, never filled.
        if (buffer.fields.flags & V4L2_BUF_FLAG_ERROR)
            return buffer.fields.sequence != 0 || timerisset(&buffer.fields.timestamp)
                       ? damaged
                       : nothing_yet;

        std::array<std::span<const uint8_t>, VIDEO_MAX_PLANES> payloads;
        for (size_t i = 0; i < places_.size(); i++) {
            const MappedPlane &mapped = buffers_[buffer.fields.index][i];
            const v4l2_plane plane = buffer.plane(i);
            const size_t used = std::min<size_t>(plane.bytesused, mapped.get_deleter().size);
            if (static_cast<int64_t>(used) - int64_t{plane.data_offset} < places_[i].needed)
                return cut_short;
            payloads[i] = std::span(mapped.get(), used).subspan(plane.data_offset);
        }
        for (size_t i = 0; i < places_.size(); i++)
            place_plane(to, places_[i], payloads[i]);
        return frame;
    }

    const Node &node_;
    std::vector<PlanePlace> places_;
    Queue queue_;
    std::vector<std::vector<MappedPlane>> buffers_; ///< Unmapped before the queue is released.
    int queue_error_ = 0;
};

/// The node is a stream of bytes, which come in pieces of any size.
class Reading final : public Transfer {
public:
    Reading(const Node &node, const FrameFormat &format)
        : node_(node), rate_(node.rate()), pending_(static_cast<size_t>(format.layout.frame_bytes))
    {
        // The first read starts the card, and so is what finds it busy.
        fill();
    }

    Delivery next(uint8_t *to) override
    {
        if (const Delivery::Kind kind = fill(); kind != frame)
            return {kind};
        std::ranges::copy(pending_, to);
        filled_ = 0;

        const auto now = std::chrono::steady_clock::now().time_since_epoch();
        pollfd more{node_.fd(), POLLIN};
        if (rate_)
            sequence_ += arrivals_.add(std::chrono::duration<double>(now).count() * per_second(),
                                       poll(&more, 1, 0) == 0);
        const int64_t stamp = sequence_ == 0 ? now / std::chrono::microseconds(1) : 0;
        return {frame, static_cast<uint32_t>(sequence_++), stamp};
    }

    void report(const Log &log) const override
    {
        const double allowed = lag_share * static_cast<double>(arrivals_.unsettled());
        if (rate_ && arrivals_.lag() > lag_seconds * per_second() + allowed)
            log.warning(node_.name(), " was read too slowly, so about ",
                        std::llround(arrivals_.lag()),
                        " frames were lost; read() does not tell where, and later frames are timed "
                        "early");
        if (filled_ != 0 && stopped_)
            log.warning(node_.name(), " stopped in mid-frame; the last ", filled_,
                        " bytes were left out");
    }

private:
    double per_second() const { return static_cast<double>(rate_->num) / rate_->den; }

    Delivery::Kind fill()
    {
        while (filled_ < pending_.size()) {
            const ssize_t got =
                read(node_.fd(), pending_.data() + filled_, pending_.size() - filled_);
            if (got < 0 && (errno == EAGAIN || errno == EINTR))
                return nothing_yet;
            stopped_ = got <= 0;
            if (got < 0)
                throw node_.failure(errno, "read");
            if (got == 0)
                return end;
            filled_ += got;
        }
        return frame;
    }

    const Node &node_;
    std::optional<Rate> rate_; ///< The node's own, whatever the frames are to be timed as.
    std::vector<uint8_t> pending_;
    size_t filled_ = 0;
    bool stopped_ = false;
    int64_t sequence_ = 0;
    Arrivals arrivals_;
};

} // namespace

std::unique_ptr<Transfer> start_transfer(const Node &node, const FrameFormat &format)
{
    const int flags = fcntl(node.fd(), F_GETFL);
    if (flags < 0 || fcntl(node.fd(), F_SETFL, flags | O_NONBLOCK) < 0)
        throw node.failure(errno, "set up");
    if (node.can(V4L2_CAP_STREAMING))
        return std::make_unique<Streaming>(node, format);
    if (!node.can(V4L2_CAP_READWRITE) || format.planes.size() != 1)
        throw Error(DETILE_ERROR_UNSUPPORTED, node.name(), " can give its frames neither by ",
                    "streaming I/O nor by read()");
    return std::make_unique<Reading>(node, format);
}

} // namespace detile::v4l2
