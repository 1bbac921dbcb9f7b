// SPDX-License-Identifier: BSD-2-Clause
// The pictures of any video that FFmpeg reads.
#pragma once

#include "cli/input.hpp"

namespace detile::cli {

class VideoReader {
public:
    /// `path` is a hint to the format; without `input`, FFmpeg opens it, as for "frame%03d.png".
    VideoReader(const std::string &path, const Input *input);

    /// The next picture, which lasts until the next call; null after the last.
    const AVFrame *read();

    /// The number of frames if the file tells it, or zero.
    int64_t frame_count() const { return demuxer_->streams[stream_]->nb_frames; }
    int64_t damaged_packets() const { return damaged_; }

private:
    void feed_decoder();
    void count_damage(int result);

    std::string name_;
    av::InputContext demuxer_;
    int stream_ = 0;
    av::CodecContext decoder_;
    av::Packet packet_ = av::make_packet();
    av::Frame frame_ = av::make_frame();
    int64_t damaged_ = 0;
};

} // namespace detile::cli
