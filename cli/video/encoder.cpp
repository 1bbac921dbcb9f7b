// SPDX-License-Identifier: BSD-2-Clause
#include "cli/video/encoder.hpp"

extern "C" {
#include <libavutil/pixdesc.h>
}

namespace detile::cli {

av::CodecContext make_encoder(const char *name)
{
    const AVCodec *codec = avcodec_find_encoder_by_name(name);
    if (!codec)
        throw av::Failure(AVERROR_ENCODER_NOT_FOUND, "this FFmpeg has no ", name, " encoder");
    return av::CodecContext(av::allocated(avcodec_alloc_context3(codec)));
}

void open_encoder(AVCodecContext &encoder)
{
    // The options are ours, so a refusal is about the input, not the user's arguments.
    if (const int error = avcodec_open2(&encoder, nullptr, nullptr); error < 0)
        throw av::Failure(AVERROR_EXTERNAL, "the ", encoder.codec->name, " encoder refuses ",
                          av_get_pix_fmt_name(encoder.pix_fmt), " at ", encoder.width, 'x',
                          encoder.height, " (", av::error_text(error),
                          "); .yuv and .y4m take any picture");
}

void set_quantiser(AVCodecContext &encoder, int quantiser)
{
    encoder.flags |= AV_CODEC_FLAG_QSCALE;
    encoder.global_quality = quantiser * FF_QP2LAMBDA;
}

} // namespace detile::cli
