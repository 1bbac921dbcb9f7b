// SPDX-License-Identifier: BSD-2-Clause
// The frames between the thread that reads a node and the one that writes them out.
#pragma once

#include "av/handles.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

namespace detile::cli {

class FrameQueue {
public:
    struct Frame {
        av::Packet packet;
        int64_t index;
        int64_t dropped_before = 0; ///< For want of room, since the frame before.
    };

    explicit FrameQueue(size_t capacity) : capacity_(capacity) {}

    /// Never waits: without room, the frame is dropped, and the result is false.
    bool push(Frame frame)
    {
        const std::lock_guard lock(mutex_);
        if (frames_.size() == capacity_) {
            dropped_++;
            return false;
        }
        frame.dropped_before = std::exchange(dropped_, 0);
        frames_.push_back(std::move(frame));
        changed_.notify_one();
        return true;
    }

    /// No more will be pushed.
    void close()
    {
        const std::lock_guard lock(mutex_);
        is_closed_ = true;
        changed_.notify_one();
    }

    /// Waits for a frame. After the last comes one without a packet.
    Frame pop()
    {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return is_closed_ || !frames_.empty(); });
        if (frames_.empty())
            return {nullptr, 0, std::exchange(dropped_, 0)};
        Frame first = std::move(frames_.front());
        frames_.pop_front();
        return first;
    }

private:
    size_t capacity_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<Frame> frames_;
    int64_t dropped_ = 0;
    bool is_closed_ = false;
};

} // namespace detile::cli
