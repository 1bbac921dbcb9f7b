// SPDX-License-Identifier: BSD-2-Clause
// Checking a layout on frames that pass and cannot be read again.
#pragma once

#include "tiling/layout/options.hpp"
#include "tiling/read/advice.hpp"

namespace detile {

class Checker {
public:
    Checker(const DetileLayout &request, const DetileLayout &layout, const Advisor &advisor)
        : layout_(layout), advisor_(advisor), crop_is_meant_(has_padding(request)),
          is_done_(request.no_check != 0)
    {
    }

    /// Each frame in turn, with all the bytes up to the next.
    void see(std::span<const uint8_t> frame);
    /// If the frames have turned out longer or shorter, it starts again with the next.
    void set_step(int64_t bytes);
    /// Judges by the frames so far, and the `rest` after them if the input has ended.
    void finish(std::optional<std::span<const uint8_t>> rest = std::nullopt);

    bool is_done() const { return is_done_; }
    /// The picture has a fault, or a warning has named a better layout.
    bool has_objected() const { return has_objected_; }

private:
    void judge(bool can_wait, HeldEvidence::Part part = HeldEvidence::Part::start);
    void forget();

    DetileLayout layout_;
    Advisor advisor_;
    bool crop_is_meant_;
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
