// SPDX-License-Identifier: BSD-2-Clause
// Bytes whose layout is in question.
#pragma once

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

/// Frame after frame, in memory.
class DumpEvidence : public Evidence {
public:
    explicit DumpEvidence(std::span<const uint8_t> bytes) : bytes_(bytes) {}

    std::span<const uint8_t> read(int64_t offset, int64_t size) override
    {
        const auto rest = bytes_.subspan(static_cast<size_t>(std::min(offset, *this->size())));
        return rest.first(static_cast<size_t>(std::min<int64_t>(size, std::ssize(rest))));
    }
    std::optional<int64_t> size() const override { return std::ssize(bytes_); }

private:
    std::span<const uint8_t> bytes_;
};

class FrameEvidence final : public DumpEvidence {
public:
    using DumpEvidence::DumpEvidence;

    bool is_one_frame() const override { return true; }
};

} // namespace detile
