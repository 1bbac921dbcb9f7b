// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/stream.hpp"

#include "base/error.hpp"

#include <utility>

namespace detile {

Stream::Stream(const DetileInput &input) : input_(input)
{
    if (!input.read)
        throw Error(DETILE_ERROR_ARGUMENT, "the input has no read function");
    if (input.size >= 0)
        size_ = input.size;
}

std::span<const uint8_t> Stream::read(int64_t offset, int64_t size)
{
    if (has_random_access()) {
        const int64_t left = size_ ? std::max<int64_t>(0, *size_ - offset) : max_look_ahead;
        held_.resize(static_cast<size_t>(std::min(size, left)));
        return std::span(held_).first(fill(offset, held_));
    }
    if (offset >= max_look_ahead)
        return {};
    hold_up_to(std::min(offset + size, max_look_ahead));
    return FrameEvidence(held_).read(offset, size);
}

size_t Stream::take(int64_t offset, std::span<uint8_t> to)
{
    size_t done = 0;
    if (!has_random_access()) {
        const auto held = FrameEvidence(held_).read(offset, std::ssize(to));
        std::copy(held.begin(), held.end(), to.begin());
        done = held.size();
    }
    if (done < to.size()) {
        held_ = std::vector<uint8_t>();
        done += fill(offset + static_cast<int64_t>(done), to.subspan(done));
    }
    return done;
}

size_t Stream::fill(int64_t offset, std::span<uint8_t> to)
{
    // A pipe has one end; a file may grow while it is recorded.
    if (to.empty() || (!has_random_access() && size_ && position_ >= *size_))
        return 0;
    if (std::exchange(position_, -1) != offset &&
        (!input_.seek || input_.seek(input_.opaque, offset) < 0))
        throw Error(DETILE_ERROR_IO, "cannot seek to byte ", offset, " of the input");

    size_t done = 0;
    while (done < to.size()) {
        const int64_t got = input_.read(input_.opaque, to.data() + done, to.size() - done);
        if (got < 0)
            throw Error(DETILE_ERROR_IO, "cannot read the input at byte ",
                        offset + static_cast<int64_t>(done));
        if (got == 0)
            break;
        done += static_cast<size_t>(got);
    }
    position_ = offset + static_cast<int64_t>(done);
    if (done < to.size() && !has_random_access())
        size_ = position_;
    return done;
}

void Stream::hold_up_to(int64_t end)
{
    // In steps, so that a short input takes little memory whatever was asked for.
    constexpr int64_t step = 1 << 20;
    while (std::ssize(held_) < end) {
        const size_t start = held_.size();
        const auto wanted = static_cast<size_t>(std::min<int64_t>(step, end - std::ssize(held_)));
        held_.resize(start + wanted);
        const size_t got = fill(static_cast<int64_t>(start), std::span(held_).subspan(start));
        held_.resize(start + got);
        if (got < wanted)
            return;
    }
}

} // namespace detile
