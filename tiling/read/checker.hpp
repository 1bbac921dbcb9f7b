// SPDX-License-Identifier: BSD-2-Clause
// Checking a layout on frames that pass and cannot be read again.
#pragma once

#include "tiling/read/advice.hpp"

namespace detile {

class Checker {
public:
    Checker(const DetileLayout &request, const DetileLayout &layout, const Advisor &advisor)
        : request_(request), layout_(layout), advisor_(advisor), is_done_(request.no_check != 0)
    {
    }

    /// Each frame in turn, with all the bytes up to the next.
    void see(std::span<const uint8_t> frame);
    /// Judges by the frames so far, and the `rest` of an input that ends in mid-frame.
    void finish(std::span<const uint8_t> rest = {});

    bool is_done() const { return is_done_; }
    /// The picture has a fault, or a warning has named a better layout.
    bool has_objected() const { return has_objected_; }

private:
    void judge(bool can_wait);

    DetileLayout request_;
    DetileLayout layout_;
    Advisor advisor_;
    std::vector<uint8_t> frames_; ///< Copies, from one that shows a picture on.
    int64_t offset_ = 0;          ///< Of the first of them in the input.
    int64_t seen_ = 0;
    int64_t next_look_ = 0;
    int kept_ = 0;
    int looks_ = 0;
    bool is_done_;
    bool has_objected_ = false;
};

} // namespace detile
