// SPDX-License-Identifier: BSD-2-Clause
// Uncompressed frames. These need no encoder, so FFmpeg's limit on picture sizes does not apply.
#include "cli/terminal.hpp"
#include "cli/video/muxer.hpp"
#include "cli/video/writer.hpp"

#include <detile/avformat.h>

#include <algorithm>
#include <vector>

namespace detile::cli {
namespace {

/// Gives a frame's planes as one run of bytes, so that it takes one write.
class Packer {
public:
    /// They are the frame's own if it has no padding, and last until the next call.
    std::span<uint8_t> bytes(const AVFrame &frame)
    {
        DetileFormat format{};
        av::check_logged(
            detile_av_format(&format, static_cast<AVPixelFormat>(frame.format), nullptr));
        DetilePicture packed{};
        const size_t size =
            detile_picture_packed(&packed, format, frame.width, frame.height, frame.data[0]);
        const DetilePicture own = detile_av_picture(&frame, format);
        if (std::ranges::equal(own.data, packed.data) &&
            std::ranges::equal(own.stride, packed.stride))
            return {frame.data[0], size};

        spare_.resize(size);
        detile_picture_packed(&packed, format, frame.width, frame.height, spare_.data());
        for (int plane = 0; plane < 3 && packed.data[plane]; plane++) {
            const auto row_bytes = static_cast<int>(packed.stride[plane]);
            av_image_copy_plane(packed.data[plane], row_bytes, frame.data[plane],
                                frame.linesize[plane], row_bytes,
                                plane == 0 ? frame.height : (frame.height + 1) / 2);
        }
        return spare_;
    }

private:
    std::vector<uint8_t> spare_;
};

class RawWriter final : public VideoWriter {
public:
    RawWriter(Output &output, std::string_view frame_header)
        : output_(output), frame_header_(frame_header)
    {
        output.expect_frames();
    }

    void write(const AVFrame &frame) override
    {
        output_.write(frame_header_);
        output_.write(packer_.bytes(frame));
    }

private:
    Output &output_;
    std::string_view frame_header_;
    Packer packer_;
};

av::CodecParameters as_raw_video(const AVCodecParameters &tiled)
{
    av::CodecParameters raw(av::allocated(avcodec_parameters_alloc()));
    av::check(avcodec_parameters_copy(raw.get(), &tiled), "cannot describe the video");
    av_freep(&raw->extradata);
    raw->extradata_size = 0;
    raw->codec_id = AV_CODEC_ID_RAWVIDEO;
    raw->codec_tag = avcodec_pix_fmt_to_codec_tag(static_cast<AVPixelFormat>(raw->format));
    return raw;
}

class MuxedRawWriter final : public VideoWriter {
public:
    MuxedRawWriter(Output &output, const char *container, const AVStream &video)
        : muxer_(output, container, *as_raw_video(*video.codecpar), video)
    {
        output.expect_frames();
    }

    void write(const AVFrame &frame) override
    {
        const std::span<uint8_t> bytes = packer_.bytes(frame);
        packet_->data = bytes.data();
        packet_->size = static_cast<int>(bytes.size());
        packet_->pts = packet_->dts = frame.pts;
        packet_->flags = AV_PKT_FLAG_KEY;
        muxer_.write(*packet_);
        muxer_.flush();
    }

    void finish() override { muxer_.finish(); }

private:
    Muxer muxer_;
    Packer packer_;
    av::Packet packet_ = av::make_packet();
};

std::string y4m_header(const AVStream &video)
{
    const AVCodecParameters &par = *video.codecpar;
    const AVRational aspect = par.sample_aspect_ratio;
    return concat("YUV4MPEG2 W", par.width, " H", par.height, " F", video.avg_frame_rate.num, ':',
                  video.avg_frame_rate.den, " I", "ptb"[detile_av_field_order(par.field_order)],
                  " A", aspect.num, ':', aspect.num ? aspect.den : 0,
                  par.format == AV_PIX_FMT_YUV420P ? " C420mpeg2" : " C420p10",
                  par.color_range == AVCOL_RANGE_MPEG ? " XCOLORRANGE=LIMITED" : "",
                  par.color_range == AVCOL_RANGE_JPEG ? " XCOLORRANGE=FULL\n" : "\n");
}

/// Matroska for a pipe, where it needs no index and no end. FFmpeg's muxer would copy each frame
/// into its cluster, which takes as long as untiling it, so it writes only the header.
class PipedMatroskaWriter final : public VideoWriter {
public:
    PipedMatroskaWriter(Output &output, const AVStream &video)
        : output_(output), time_base_(video.time_base)
    {
        Muxer(output, "matroska", *as_raw_video(*video.codecpar), video).flush();
        output.expect_frames();
    }

    void write(const AVFrame &frame) override
    {
        constexpr AVRational milliseconds{1, 1000};
        constexpr uint64_t cluster_id = 0x1f43b675;
        constexpr uint64_t timestamp_id = 0xe7;
        constexpr uint64_t simple_block_id = 0xa3;
        constexpr uint64_t block_start =
            0x81'0000'80; // Track 1, at the cluster's time, a key frame.
        constexpr uint64_t wide_size = uint64_t{1} << 56; // The mark of a size in eight bytes.

        const std::span<uint8_t> bytes = packer_.bytes(frame);
        const uint64_t block_bytes = 4 + bytes.size();
        const uint64_t cluster_bytes = (1 + 8 + 8) + (1 + 8 + block_bytes);
        const std::pair<uint64_t, int> fields[] = {
            {cluster_id, 4},
            {wide_size | cluster_bytes, 8},
            {timestamp_id, 1},
            {wide_size | 8, 8},
            {av_rescale_q(frame.pts, time_base_, milliseconds), 8},
            {simple_block_id, 1},
            {wide_size | block_bytes, 8},
            {block_start, 4}};
        std::string head;
        for (const auto &[value, length] : fields) {
            for (int byte = length - 1; byte >= 0; byte--)
                head += static_cast<char>(value >> 8 * byte);
        }
        output_.write(head);
        output_.write(bytes);
    }

private:
    Output &output_;
    AVRational time_base_;
    Packer packer_;
};

} // namespace

VideoWriterPointer make_yuv_writer(Output &output, const AVStream & /*video*/)
{
    return std::make_unique<RawWriter>(output, "");
}

VideoWriterPointer make_y4m_writer(Output &output, const AVStream &video)
{
    output.write(y4m_header(video));
    return std::make_unique<RawWriter>(output, "FRAME\n");
}

VideoWriterPointer make_nut_writer(Output &output, const AVStream &video)
{
    const bool is_interlaced = video.codecpar->field_order > AV_FIELD_PROGRESSIVE;
    if (is_interlaced || video.codecpar->color_range == AVCOL_RANGE_JPEG)
        terminal().warning("NUT cannot say that the video ",
                           is_interlaced ? "is interlaced" : "has full range",
                           "; --format rawmkv can");
    return std::make_unique<MuxedRawWriter>(output, "nut", video);
}

VideoWriterPointer make_raw_mkv_writer(Output &output, const AVStream &video)
{
    if (!output.can_seek())
        return std::make_unique<PipedMatroskaWriter>(output, video);
    return std::make_unique<MuxedRawWriter>(output, "matroska", video);
}

} // namespace detile::cli
