// SPDX-License-Identifier: BSD-2-Clause
#include "cli/scaler.hpp"

extern "C" {
#include <libavutil/pixdesc.h>
}

namespace detile::cli {
namespace {

bool is_rgb(int format)
{
    const AVPixFmtDescriptor *descriptor = av_pix_fmt_desc_get(static_cast<AVPixelFormat>(format));
    return descriptor->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

/// The matrix of whichever picture is YUV. Players take untagged video of HD size for BT.709.
AVColorSpace matrix_between(const AVFrame &from, const AVFrame &to)
{
    if (!is_rgb(from.format) && from.colorspace != AVCOL_SPC_UNSPECIFIED)
        return from.colorspace;
    return (is_rgb(from.format) ? to : from).height > 576 ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
}

} // namespace

av::Frame Scaler::convert(const AVFrame &frame, int width, int height, AVPixelFormat format)
{
    av::Frame result = av::make_frame();
    result->width = width;
    result->height = height;
    result->format = format;
    av::check(av_frame_get_buffer(result.get(), 0), "cannot make a picture of ", width, 'x',
              height);
    av::check(av_frame_copy_props(result.get(), &frame), "cannot copy the frame's properties");

    const auto from = static_cast<AVPixelFormat>(frame.format);
    context_.reset(sws_getCachedContext(context_.release(), frame.width, frame.height, from, width,
                                        height, format, SWS_BICUBIC | SWS_ACCURATE_RND, nullptr,
                                        nullptr, nullptr));
    if (!context_)
        throw av::Failure(AVERROR(ENOSYS), "cannot convert from ", av_get_pix_fmt_name(from));

    const bool to_rgb = is_rgb(format);
    const int *matrix = sws_getCoefficients(matrix_between(frame, *result));
    sws_setColorspaceDetails(context_.get(), matrix, frame.color_range == AVCOL_RANGE_JPEG, matrix,
                             to_rgb, 0, 1 << 16, 1 << 16);
    av::check(sws_scale(context_.get(), frame.data, frame.linesize, 0, frame.height, result->data,
                        result->linesize),
              "cannot scale the picture");
    result->color_range = to_rgb ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    if (to_rgb)
        result->colorspace = AVCOL_SPC_RGB;
    return result;
}

} // namespace detile::cli
