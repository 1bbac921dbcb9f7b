// SPDX-License-Identifier: BSD-2-Clause
// The video formats that go through FFmpeg's encoders.
#include "cli/terminal.hpp"
#include "cli/video/encoder.hpp"
#include "cli/video/muxer.hpp"
#include "cli/video/writer.hpp"

extern "C" {
#include <libavutil/opt.h>
}

namespace detile::cli {
namespace {

av::CodecContext make_video_encoder(const char *name, const AVStream &video)
{
    av::CodecContext encoder = make_encoder(name);
    const AVCodecParameters &par = *video.codecpar;
    encoder->width = par.width;
    encoder->height = par.height;
    encoder->pix_fmt = static_cast<AVPixelFormat>(par.format);
    encoder->time_base = video.time_base;
    encoder->framerate = video.avg_frame_rate;
    encoder->sample_aspect_ratio = par.sample_aspect_ratio;
    encoder->field_order = par.field_order;
    encoder->color_range = par.color_range;
    encoder->color_primaries = par.color_primaries;
    encoder->color_trc = par.color_trc;
    encoder->colorspace = par.color_space;
    encoder->thread_count = 0;
    encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    return encoder;
}

av::CodecParameters opened(AVCodecContext &encoder)
{
    open_encoder(encoder);
    av::CodecParameters codec(av::allocated(avcodec_parameters_alloc()));
    av::check(avcodec_parameters_from_context(codec.get(), &encoder), "cannot describe the video");
    return codec;
}

class EncodedWriter final : public VideoWriter {
public:
    EncodedWriter(Output &output, const char *container, av::CodecContext encoder,
                  const AVStream &video)
        : encoder_(std::move(encoder)), muxer_(output, container, *opened(*encoder_), video)
    {
    }

    void write(const AVFrame &frame) override
    {
        const av::Frame copy(av::allocated(av_frame_clone(&frame)));
        copy->pict_type = AV_PICTURE_TYPE_NONE; // Or every frame would be a key frame.
        copy->quality = encoder_->global_quality;
        copy->width = encoder_->width;
        copy->height = encoder_->height;
        encode(copy.get());
    }

    void finish() override
    {
        encode(nullptr);
        muxer_.finish();
    }

private:
    void encode(const AVFrame *frame)
    {
        muxer_.check(avcodec_send_frame(encoder_.get(), frame));
        for (;;) {
            const int result = avcodec_receive_packet(encoder_.get(), packet_.get());
            if (result == AVERROR(EAGAIN) || result == AVERROR_EOF)
                return;
            muxer_.check(result);
            muxer_.write(*packet_);
        }
    }

    av::CodecContext encoder_;
    Muxer muxer_;
    av::Packet packet_ = av::make_packet();
};

} // namespace

VideoWriterPointer make_mkv_writer(Output &output, const AVStream &video)
{
    av::CodecContext encoder = make_video_encoder("ffv1", video);
    encoder->gop_size = 1;
    // Version 3 has slices, and so threads, but no room for them in a tiny picture.
    if (std::min(encoder->width, encoder->height) >= 64)
        encoder->level = 3;
    return std::make_unique<EncodedWriter>(output, "matroska", std::move(encoder), video);
}

VideoWriterPointer make_mp4_writer(Output &output, const AVStream &video)
{
    const bool has_x264 = avcodec_find_encoder_by_name("libx264") != nullptr;
    av::CodecContext encoder = make_video_encoder(has_x264 ? "libx264" : "mpeg4", video);
    if (has_x264)
        av_opt_set(encoder->priv_data, "crf", "18", 0);
    else
        set_quantiser(*encoder, 2);
    if (encoder->field_order > AV_FIELD_PROGRESSIVE)
        encoder->flags |= AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME;
    if ((encoder->width | encoder->height) & 1) {
        encoder->width &= ~1;
        encoder->height &= ~1;
        terminal().warning("an .mp4 picture must have even sides, so it is cropped to ",
                           encoder->width, 'x', encoder->height, "; .mkv keeps all of it");
    }
    return std::make_unique<EncodedWriter>(output, "mp4", std::move(encoder), video);
}

} // namespace detile::cli
