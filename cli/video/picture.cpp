// SPDX-License-Identifier: BSD-2-Clause
// The formats of single pictures.
#include "cli/scaler.hpp"
#include "cli/video/encoder.hpp"
#include "cli/video/writer.hpp"

extern "C" {
#include <libavutil/pixdesc.h>
}

namespace detile::cli {
namespace {

struct Coding {
    const char *encoder;
    AVPixelFormat from_8_bits;
    AVPixelFormat from_10_bits;
};

/// In the order of PictureCodec.
constexpr Coding codings[] = {
    {"png", AV_PIX_FMT_RGB24, AV_PIX_FMT_RGB48BE},
    {"mjpeg", AV_PIX_FMT_YUVJ420P, AV_PIX_FMT_YUVJ420P},
    {"bmp", AV_PIX_FMT_BGR24, AV_PIX_FMT_BGR24},
    {"tiff", AV_PIX_FMT_RGB24, AV_PIX_FMT_RGB48LE},
    {"ppm", AV_PIX_FMT_RGB24, AV_PIX_FMT_RGB48BE},
};

av::Frame converted(const AVFrame &frame, AVPixelFormat format)
{
    const auto to = [](const AVFrame &from, AVPixelFormat wanted) {
        return Scaler().convert(from, from.width, from.height, wanted);
    };
    // JPEG has one matrix, which need not be the video's.
    return format == AV_PIX_FMT_YUVJ420P ? to(*to(frame, AV_PIX_FMT_RGB24), format)
                                         : to(frame, format);
}

} // namespace

void write_picture(Output &output, const AVFrame &frame, PictureCodec codec)
{
    const Coding &coding = codings[static_cast<int>(codec)];
    const bool deep =
        av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format))->comp[0].depth > 8;
    const av::CodecContext encoder = make_encoder(coding.encoder);
    encoder->width = frame.width;
    encoder->height = frame.height;
    encoder->pix_fmt = deep ? coding.from_10_bits : coding.from_8_bits;
    encoder->color_range = AVCOL_RANGE_JPEG;
    encoder->time_base = {1, 1};
    encoder->sample_aspect_ratio = frame.sample_aspect_ratio;
    if (codec == PictureCodec::jpeg)
        set_quantiser(*encoder, 2);
    open_encoder(*encoder);

    const av::Frame picture = converted(frame, encoder->pix_fmt);
    picture->quality = encoder->global_quality;
    const av::Packet packet = av::make_packet();
    av::check(avcodec_send_frame(encoder.get(), picture.get()), "cannot encode ", output.name());
    av::check(avcodec_receive_packet(encoder.get(), packet.get()), "cannot encode ", output.name());
    output.write({packet->data, static_cast<size_t>(packet->size)});
}

} // namespace detile::cli
