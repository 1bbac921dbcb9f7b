// SPDX-License-Identifier: BSD-2-Clause
// One stream of video in a container of FFmpeg's.
#pragma once

#include "cli/output.hpp"

namespace detile::cli {

class Muxer {
public:
    /// Writes the header. `video` gives the time base and the rate.
    Muxer(Output &output, const char *container, const AVCodecParameters &codec,
          const AVStream &video);

    /// The packet is one frame, with times in the video's time base.
    void write(AVPacket &packet);
    /// Passes on what the container has held back.
    void flush();
    void finish();

    /// Throws for an AVERROR code, unless the Output has a better cause.
    void check(int result) const;

private:
    Output &output_;
    AVRational time_base_;
    int64_t frame_duration_;
    av::FormatContext context_;
};

} // namespace detile::cli
