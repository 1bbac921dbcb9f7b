// SPDX-License-Identifier: BSD-2-Clause
#include "cli/scaler.hpp"

extern "C" {
#include <libavutil/pixdesc.h>
}

namespace detile::cli {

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

    const bool to_rgb = av_pix_fmt_desc_get(format)->flags & AV_PIX_FMT_FLAG_RGB;
    // Players take untagged video of HD size for BT.709.
    const bool untagged_hd = frame.colorspace == AVCOL_SPC_UNSPECIFIED && frame.height > 576;
    const int *matrix = sws_getCoefficients(untagged_hd ? SWS_CS_ITU709 : frame.colorspace);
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
