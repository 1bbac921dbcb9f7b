// SPDX-License-Identifier: BSD-2-Clause
// A reader's place in its input. It alone knows the layout, where each frame starts, and the end.
#pragma once

#include "tiling/read/checker.hpp"
#include "tiling/read/choice.hpp"
#include "tiling/read/stream.hpp"
#include "tiling/read/watch.hpp"

#include <map>

namespace detile {

class Cursor {
public:
    Cursor(const DetileLayout &request, const DetileInput &input,
           const DetileReaderOptions &options, const Log &log);

    const Log &log() const { return advisor_.log(); }
    /// Of the frames that are given out. Any padding that a pipe turns out to have is skipped.
    const DetileLayout &layout() const { return choice_.reading.layout; }
    int64_t frame_count() const { return frame_count_; }
    int64_t frames_in(int64_t size) const;
    int64_t next() const { return next_; }

    /// False after the last whole frame.
    bool read(std::span<uint8_t> buffer);
    void seek(int64_t index);
    /// The frames that were read may have been too few for a verdict.
    void finish();

private:
    /// Frames that follow one another, from the one whose number is its key in the map.
    struct Run {
        int64_t offset;
        int broken_before; ///< The frames just before it that are left out.
    };

    int64_t offset_of(int64_t index) const;
    int64_t first_whole_from(int64_t index) const;
    void start_watching();
    void prepare_watch();
    void check(std::span<const uint8_t> frame, bool is_whole);
    void watch_passing(std::span<const uint8_t> frame);
    void watch_ahead(int64_t index);
    void point_out(const std::string &warning);
    void point_out_change(int64_t pitch, int64_t index);

    Advisor advisor_;
    Stream stream_;
    Choice choice_;
    bool resync_;
    int64_t step_; ///< From one frame to the next.
    std::map<int64_t, Run> runs_;
    int64_t frame_count_ = -1;
    int64_t next_ = 0;
    bool has_ended_ = false;
    bool has_told_of_end_ = false;

    std::optional<Checker> checker_;
    std::optional<Watch> watch_;
    int64_t watched_ = -1;             ///< The last frame that the watch has seen.
    std::vector<uint8_t> suspects_;    ///< Copies of the frames since an alarm,
    std::vector<Watch::Alarm> alarms_; ///< and what the watch said of each.
};

} // namespace detile
