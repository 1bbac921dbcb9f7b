// SPDX-License-Identifier: BSD-2-Clause
// Writing frames in each format.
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
VideoWriterPointer make_nut_writer(Output &output, const AVStream &video);
/// Raw frames in Matroska, which unlike NUT has a place for the field order and the colour tags.
VideoWriterPointer make_raw_mkv_writer(Output &output, const AVStream &video);
/// FFV1, which loses nothing.
VideoWriterPointer make_mkv_writer(Output &output, const AVStream &video);
/// H.264 where FFmpeg has libx264, and otherwise MPEG-4.
VideoWriterPointer make_mp4_writer(Output &output, const AVStream &video);

enum class PictureCodec { png, jpeg, bmp, tiff, ppm };

/// Writes a frame of any format as a whole file.
void write_picture(Output &output, const AVFrame &frame, PictureCodec codec);

} // namespace detile::cli
