// SPDX-License-Identifier: BSD-2-Clause
// Reads a program stream's video and audio, and tells which packets have stamps of their own.
#pragma once

#include "av/handles.hpp"
#include "cli/vbi/matroska/timeline.hpp"

namespace detile::cli {

class TrackReader {
public:
    /// Reads `io` from its start. `name` is for messages.
    TrackReader(AVIOContext *io, std::string name);

    /// The streams that can be copied. A packet's `stream_index` is an index into these.
    const std::vector<const AVStream *> &streams() const { return streams_; }

    /// Returns false at the end.
    bool read(AVPacket &packet);

    /// Reads to the end, and returns a track for each stream.
    std::vector<Track> survey();

    /// The video and audio packets that were passed over, since their streams began too late.
    int64_t left_out() const { return left_out_; }

private:
    void check(int result) const;

    std::string name_;
    av::InputContext demuxer_;
    std::vector<const AVStream *> streams_;
    int64_t left_out_ = 0;
};

} // namespace detile::cli
