// SPDX-License-Identifier: BSD-2-Clause
// Where each frame of an input starts: after a header, and after any bytes that were lost.
#pragma once

#include "tiling/measure/step_watch.hpp"
#include "tiling/read/choice.hpp"
#include "tiling/read/stream.hpp"

#include <map>
#include <utility>

namespace detile {

class FramePlaces {
public:
    /// `stream` and `advisor` must outlive it.
    FramePlaces(const Choice &choice, const DetileLayout &request, bool resync, Stream &stream,
                const Advisor &advisor);

    /// Reads frame `index`, or moves that on to the next that is whole, and returns the bytes there
    /// were. With resync, frames that fall out of step are reported here.
    size_t read(int64_t &index, std::span<uint8_t> frame);

    /// Without resync, the warning about frames that have fallen out of step, once.
    std::optional<std::string> take_slip() { return std::exchange(slip_, std::nullopt); }

    /// The bytes that the last frame may lack: where each has a header, that of the next.
    int64_t spare_bytes() const { return spare_bytes_; }

    void stop_watching() { watch_.reset(); }

private:
    /// Frames that follow one another, from the one whose number is its key in the map.
    struct Run {
        int64_t offset;
        int broken_before; ///< The frames just before it that are left out.
    };

    int64_t offset_of(int64_t index) const;
    int64_t first_whole_from(int64_t index) const;
    void measure_step();
    void watch_passing(int64_t index, std::span<const uint8_t> frame);
    void watch_ahead(int64_t index);
    void forget_suspects(size_t count);

    DetileLayout layout_; ///< Its frame_bytes are the input's, and may be more than are read.
    Stream &stream_;
    const Advisor &advisor_;
    bool resync_;
    bool step_is_open_;
    int64_t spare_bytes_;
    std::map<int64_t, Run> runs_;

    std::optional<detect::StepWatch> watch_;
    int64_t watched_ = -1;                         ///< The last frame that the watch saw.
    std::vector<uint8_t> suspects_;                ///< Copies of the frames since an alarm,
    std::vector<detect::StepWatch::Alarm> alarms_; ///< and what the watch said of each.
    std::optional<std::string> slip_;
};

} // namespace detile
