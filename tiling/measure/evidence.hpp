// SPDX-License-Identifier: BSD-2-Clause
// Bytes whose layout is in question.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>

namespace detile {

class Evidence {
public:
    Evidence() = default;
    Evidence(const Evidence &) = delete;
    Evidence &operator=(const Evidence &) = delete;
    virtual ~Evidence() = default;

    /// `size` bytes from `offset`, or fewer where the data ends or the bound on looking ahead
    /// does. They last until the next call.
    virtual std::span<const uint8_t> read(int64_t offset, int64_t size) = 0;

    /// All the bytes there are. For a pipe, known only once its end has been read.
    virtual std::optional<int64_t> size() const = 0;

    /// Whether reading far ahead is cheap. On a pipe it takes memory, and on a live one time.
    virtual bool has_random_access() const { return true; }

    /// Whether this is one frame with any padding after it, rather than frame after frame.
    virtual bool is_one_frame() const { return false; }
};

/// Bytes in memory.
class HeldEvidence final : public Evidence {
public:
    enum class Part { one_frame, all, start };

    HeldEvidence(std::span<const uint8_t> bytes, Part part) : bytes_(bytes), part_(part) {}

    std::span<const uint8_t> read(int64_t offset, int64_t size) override
    {
        const int64_t all = std::ssize(bytes_);
        const auto rest = bytes_.subspan(static_cast<size_t>(std::min(offset, all)));
        return rest.first(static_cast<size_t>(std::clamp<int64_t>(size, 0, std::ssize(rest))));
    }
    std::optional<int64_t> size() const override
    {
        return part_ == Part::start ? std::nullopt : std::optional<int64_t>(std::ssize(bytes_));
    }
    bool is_one_frame() const override { return part_ == Part::one_frame; }

private:
    std::span<const uint8_t> bytes_;
    Part part_;
};

} // namespace detile
