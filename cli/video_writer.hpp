// SPDX-License-Identifier: BSD-2-Clause
// The formats that `detile convert` writes.
#pragma once

#include "cli/output.hpp"

namespace detile::cli {

class VideoWriter {
public:
    VideoWriter() = default;
    VideoWriter(const VideoWriter &) = delete;
    VideoWriter &operator=(const VideoWriter &) = delete;
    virtual ~VideoWriter() = default;

    virtual void write(const AVFrame &frame) = 0;
    /// Ends the format; the caller then commits the Output.
    virtual void finish() {}
};

using VideoWriterPointer = std::unique_ptr<VideoWriter>;

// `video` describes the frames that will come: their size, format, time base and tags.

VideoWriterPointer make_yuv_writer(Output &output, const AVStream &video);
VideoWriterPointer make_y4m_writer(Output &output, const AVStream &video);
/// FFV1, which loses nothing.
VideoWriterPointer make_mkv_writer(Output &output, const AVStream &video);
/// H.264 where FFmpeg has libx264, and otherwise MPEG-4.
VideoWriterPointer make_mp4_writer(Output &output, const AVStream &video);
/// For one frame.
VideoWriterPointer make_png_writer(Output &output, const AVStream &video);

/// Writes a frame of any format as a whole PNG file.
void write_png(Output &output, const AVFrame &frame);

} // namespace detile::cli
