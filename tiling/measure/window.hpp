// SPDX-License-Identifier: BSD-2-Clause
// The part of a dump that is being measured.
#pragma once

#include "tiling/measure/evidence.hpp"

#include <algorithm>

namespace detile::measure {

using Bytes = std::span<const uint8_t>;

/// The bytes, rows or samples [begin, end).
struct Range {
    int64_t begin = 0;
    int64_t end = 0;

    int64_t size() const { return std::max<int64_t>(end - begin, 0); }
    bool holds(int64_t at) const { return at >= begin && at < end; }
    Range within(Range other) const
    {
        return {std::max(begin, other.begin), std::min(end, other.end)};
    }
    Range moved(int64_t by) const { return {begin + by, end + by}; }
};

/// It starts empty and grows as the searches ask, so that a pipe is read no further than they go.
/// Offsets are the dump's own. Nothing else may read the evidence while a window is in use.
class Window {
public:
    /// The most that a window holds: three 4K frames of 16-bit samples, with as much padding again.
    static constexpr int64_t max_bytes = int64_t{192} << 20;

    Window(Evidence &evidence, int64_t start) : evidence_(&evidence), start_(start) {}
    /// With as much of `wanted` loaded as there is.
    Window(Evidence &evidence, Range wanted) : Window(evidence, wanted.begin) { reach(wanted.end); }

    /// Loads the bytes before `offset`, and says whether they were all there.
    bool reach(int64_t offset)
    {
        const int64_t wanted = std::min(offset - start_, max_bytes);
        if (wanted > asked_) {
            asked_ = wanted;
            bytes_ = evidence_->read(start_, wanted);
        }
        return offset <= end();
    }

    int64_t start() const { return start_; }
    int64_t end() const { return start_ + std::ssize(bytes_); }
    Range range() const { return {start_, end()}; }
    const Evidence &evidence() const { return *evidence_; }

    /// Zero outside what is loaded, as padding would be.
    uint8_t operator[](int64_t offset) const
    {
        const auto index = static_cast<uint64_t>(offset - start_);
        return index < bytes_.size() ? bytes_[static_cast<size_t>(index)] : 0;
    }

    /// `offset` must be loaded.
    const uint8_t *at(int64_t offset) const { return bytes_.data() + (offset - start_); }

    /// The first byte of [from, to), or null unless all of that is loaded.
    const uint8_t *find(int64_t from, int64_t to) const
    {
        return from >= start_ && from < to && to <= end() ? bytes_.data() + (from - start_)
                                                          : nullptr;
    }

    /// As much of [from, to) as is loaded; nothing if it starts before the window.
    Bytes bytes(int64_t from, int64_t to) const
    {
        if (from < start_ || from >= std::min(to, end()))
            return {};
        return bytes_.subspan(static_cast<size_t>(from - start_),
                              static_cast<size_t>(std::min(to, end()) - from));
    }

private:
    Evidence *evidence_;
    int64_t start_;
    int64_t asked_ = 0;
    Bytes bytes_;
};

} // namespace detile::measure
