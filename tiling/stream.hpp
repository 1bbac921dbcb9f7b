// SPDX-License-Identifier: BSD-2-Clause
// A DetileInput that can be looked into before it is read, even when it is a pipe.
#pragma once

#include "tiling/evidence.hpp"

#include <detile/reader.h>

#include <vector>

namespace detile {

class Stream final : public Evidence {
public:
    /// The most that is held back from a pipe: ten 4K frames of 10 bits.
    static constexpr int64_t max_look_ahead = int64_t{256} << 20;

    explicit Stream(const DetileInput &input);

    std::span<const uint8_t> read(int64_t offset, int64_t size) override;
    std::optional<int64_t> size() const override { return size_; }
    bool has_random_access() const override { return input_.seek != nullptr; }

    /// Fills `to` from `offset` on, and returns the bytes there were. This ends the looking:
    /// what was held is released once it has been passed. A pipe's offsets must follow on.
    size_t take(int64_t offset, std::span<uint8_t> to);

private:
    size_t fill(int64_t offset, std::span<uint8_t> to);
    void hold_up_to(int64_t end);

    DetileInput input_;
    std::optional<int64_t> size_;
    int64_t position_ = 0; ///< The input's own, or -1 after a failure.
    /// A pipe's first bytes, or the last piece read from a file.
    std::vector<uint8_t> held_;
};

} // namespace detile
