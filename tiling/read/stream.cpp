// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/stream.hpp"

#include <cstring>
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
    if (has_random_access() && (offset < held_start_ || offset > held_end())) {
        held_start_ = offset;
        held_at_ = held_size_ = 0;
    }
    const int64_t from = has_random_access() ? offset : held_start_;
    if (offset - from < max_look_ahead)
        hold_up_to(offset + std::min(size, max_look_ahead - (offset - from)));
    return held(offset, size);
}

std::span<const uint8_t> Stream::held(int64_t offset, int64_t size) const
{
    if (offset < held_start_ || offset >= held_end())
        return {};
    return {buffer_.get() + held_at_ + (offset - held_start_),
            static_cast<size_t>(std::min(size, held_end() - offset))};
}

size_t Stream::take(int64_t offset, std::span<uint8_t> to)
{
    const std::span<const uint8_t> there = held(offset, std::ssize(to));
    std::copy(there.begin(), there.end(), to.begin()); // GCC 12 makes ranges::copy a slower loop.
    if (there.size() == to.size())
        return there.size();
    const int64_t rest = offset + std::ssize(there);
    release(rest);
    buffer_.reset();
    capacity_ = held_at_ = held_size_ = 0;
    const size_t got = fill(rest, to.subspan(there.size()));
    held_start_ = rest + static_cast<int64_t>(got);
    if (failure_)
        throw Error(*failure_);
    return there.size() + got;
}

void Stream::release(int64_t offset)
{
    if (offset <= held_start_)
        return;
    const auto dropped = static_cast<size_t>(std::min(offset, held_end()) - held_start_);
    held_at_ += dropped;
    held_size_ -= dropped;
    held_start_ = offset;
    if (!has_random_access())
        skip_to(offset);
}

void Stream::skip_to(int64_t offset)
{
    for (uint8_t unused[16384]; position_ >= 0 && position_ < offset;) {
        const auto wanted =
            static_cast<size_t>(std::min<int64_t>(offset - position_, sizeof unused));
        if (fill(position_, {unused, wanted}) < wanted)
            return;
    }
}

size_t Stream::fill(int64_t offset, std::span<uint8_t> to)
{
    // A file may be tried again, and may grow while it is recorded; a pipe has one end.
    if (has_random_access())
        failure_.reset();
    else if (failure_ || (size_ && position_ >= *size_))
        return 0;
    if (to.empty())
        return 0;
    if (std::exchange(position_, -1) != offset &&
        (!input_.seek || input_.seek(input_.opaque, offset) < 0)) {
        // Many inputs refuse to seek past their end, where there is only nothing to read.
        if (offset < size_.value_or(INT64_MAX))
            failure_.emplace(DETILE_ERROR_IO, "cannot seek to byte ", offset, " of the input");
        return 0;
    }

    size_t done = 0;
    while (done < to.size()) {
        const int64_t got = input_.read(input_.opaque, to.data() + done, to.size() - done);
        if (got < 0) {
            failure_.emplace(DETILE_ERROR_IO, "cannot read the input at byte ",
                             offset + static_cast<int64_t>(done));
            return done;
        }
        if (got == 0)
            break;
        done += static_cast<size_t>(got);
    }
    position_ = offset + static_cast<int64_t>(done);
    if (done < to.size() && !has_random_access())
        size_ = position_;
    return done;
}

void Stream::make_room(size_t bytes)
{
    const size_t needed = held_size_ + bytes;
    if (held_at_ + needed <= capacity_)
        return;
    if (2 * needed <= capacity_) {
        std::memmove(buffer_.get(), buffer_.get() + held_at_, held_size_);
    } else {
        // Pages that are never written cost nothing, and growing again would copy all this.
        constexpr size_t growth = 3;
        const size_t capacity = std::max(needed, std::min<size_t>(growth * needed, max_look_ahead));
        auto larger = std::make_unique_for_overwrite<uint8_t[]>(capacity);
        std::copy_n(buffer_.get() + held_at_, held_size_, larger.get());
        buffer_ = std::move(larger);
        capacity_ = capacity;
    }
    held_at_ = 0;
}

void Stream::hold_up_to(int64_t end)
{
    if (end <= held_end())
        return;
    const auto wanted = static_cast<size_t>(end - held_end());
    make_room(wanted);
    held_size_ += fill(held_end(), {buffer_.get() + held_at_ + held_size_, wanted});
    // A failure further on is reported when the frames before it have been read.
    if (failure_ && held_end() == 0)
        throw Error(*failure_);
}

} // namespace detile
