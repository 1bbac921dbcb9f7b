// SPDX-License-Identifier: BSD-2-Clause
// The pictures of any video that FFmpeg or detile reads.
#pragma once

#include "cli/input.hpp"

#include <detile/av/input.h>

namespace detile::cli {

class VideoReader {
public:
    /// `path` is a hint to the format; without `input`, FFmpeg opens it, as for "frame%03d.png".
    VideoReader(const std::string &path, const Input *input);

    /// The next picture, which lasts until the next call; null after the last.
    const AVFrame *read();

    /// The number of frames if the file tells it, or zero.
    int64_t frame_count() const { return stream_->nb_frames; }
    int64_t damaged_packets() const { return damaged_; }

private:
    void feed_decoder();
    void count_damage(int result);

    std::string name_;
    std::unique_ptr<DetileAvInput, av::Release<detile_av_input_close>> demuxer_;
    const AVStream *stream_ = nullptr;
    av::CodecContext decoder_;
    av::Packet packet_ = av::make_packet();
    av::Frame frame_ = av::make_frame();
    int64_t damaged_ = 0;
};

} // namespace detile::cli
