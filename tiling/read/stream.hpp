// SPDX-License-Identifier: BSD-2-Clause
// A DetileInput that can be looked into before it is read, even when it is a pipe.
#pragma once

#include "base/error.hpp"
#include "tiling/measure/evidence.hpp"

#include <detile/reader.h>

#include <memory>

namespace detile {

class Stream final : public Evidence {
public:
    /// The most that is held back from a pipe: ten 4K frames of 10 bits.
    static constexpr int64_t max_look_ahead = int64_t{256} << 20;

    explicit Stream(const DetileInput &input);

    std::span<const uint8_t> read(int64_t offset, int64_t size) override;
    std::optional<int64_t> size() const override { return size_; }
    bool has_random_access() const override { return input_.seek != nullptr; }

    /// Fills `to` from `offset` on, and returns the bytes there were. What is held is copied, and
    /// the rest read straight into `to`. A pipe cannot go back before what it holds.
    size_t take(int64_t offset, std::span<uint8_t> to);

    /// Lets go of what is held before `offset`.
    void release(int64_t offset);

private:
    int64_t held_end() const { return held_start_ + static_cast<int64_t>(held_size_); }
    std::span<const uint8_t> held(int64_t offset, int64_t size) const;
    size_t fill(int64_t offset, std::span<uint8_t> to);
    void skip_to(int64_t offset);
    void hold_up_to(int64_t end);
    void make_room(size_t bytes);

    DetileInput input_;
    std::optional<int64_t> size_;
    int64_t position_ = 0;         ///< The input's own, or -1 after a failure.
    std::optional<Error> failure_; ///< Of the last read, or of any read from a pipe.

    // One run of the input's bytes, somewhere in a buffer that is not cleared first.
    std::unique_ptr<uint8_t[]> buffer_;
    size_t capacity_ = 0;
    size_t held_at_ = 0;
    size_t held_size_ = 0;
    int64_t held_start_ = 0;
};

} // namespace detile
