// SPDX-License-Identifier: BSD-2-Clause
#include "cli/scaler.hpp"

extern "C" {
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
}

namespace detile::cli {
namespace {

bool is_rgb(int format)
{
    const AVPixFmtDescriptor *descriptor = av_pix_fmt_desc_get(static_cast<AVPixelFormat>(format));
    return descriptor->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

/// The matrix of whichever picture is YUV.
AVColorSpace matrix_between(const AVFrame &from, const AVFrame &to)
{
    if (to.format == AV_PIX_FMT_YUVJ420P) // A JPEG file has no other.
        return AVCOL_SPC_SMPTE170M;
    if (!is_rgb(from.format) && from.colorspace != AVCOL_SPC_UNSPECIFIED)
        return from.colorspace;
    return guessed_matrix((is_rgb(from.format) ? to : from).height);
}

} // namespace

bool has_full_range_yuv(const AVFrame &frame)
{
    if (is_rgb(frame.format))
        return false;
    if (frame.color_range != AVCOL_RANGE_UNSPECIFIED)
        return frame.color_range == AVCOL_RANGE_JPEG;
    const AVPixFmtDescriptor *format =
        av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format));
    return format->nb_components < 3 || std::string_view(format->name).starts_with("yuvj");
}

/// The ranges must be set first: if only they differ, swscale otherwise settles on a plain copy.
void Scaler::prepare(const Side &from, const Side &to)
{
    if (context_ && from == from_ && to == to_)
        return;
    context_.reset(av::allocated(sws_alloc_context()));
    const std::pair<const char *, int> settings[] = {{"srcw", from.width},
                                                     {"srch", from.height},
                                                     {"src_format", from.format},
                                                     {"src_range", from.is_full_range},
                                                     {"dstw", to.width},
                                                     {"dsth", to.height},
                                                     {"dst_format", to.format},
                                                     {"dst_range", to.is_full_range},
                                                     {"sws_flags", SWS_BICUBIC | SWS_ACCURATE_RND}};
    for (const auto &[name, value] : settings)
        av::check(av_opt_set_int(context_.get(), name, value, 0), "cannot set swscale's ", name);
    if (sws_init_context(context_.get(), nullptr, nullptr) < 0) {
        context_.reset();
        throw av::Failure(AVERROR(ENOSYS), "cannot convert from ",
                          av_get_pix_fmt_name(static_cast<AVPixelFormat>(from.format)));
    }
    from_ = from;
    to_ = to;
}

av::Frame Scaler::convert(const AVFrame &frame, int width, int height, AVPixelFormat format)
{
    av::Frame result = av::make_frame();
    result->width = width;
    result->height = height;
    result->format = format;
    av::check(av_frame_get_buffer(result.get(), 0), "cannot make a picture of ", width, 'x',
              height);
    av::check(av_frame_copy_props(result.get(), &frame), "cannot copy the frame's properties");

    const bool to_rgb = is_rgb(format);
    const bool to_full = to_rgb || format == AV_PIX_FMT_YUVJ420P;
    const bool from_full = has_full_range_yuv(frame);
    prepare({frame.width, frame.height, frame.format, from_full}, {width, height, format, to_full});
    const int *matrix = sws_getCoefficients(matrix_between(frame, *result));
    sws_setColorspaceDetails(context_.get(), matrix, from_full, matrix, to_full, 0, 1 << 16,
                             1 << 16);
    av::check(sws_scale(context_.get(), frame.data, frame.linesize, 0, frame.height, result->data,
                        result->linesize),
              "cannot scale the picture");
    result->color_range = to_full ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    if (to_rgb)
        result->colorspace = AVCOL_SPC_RGB;
    return result;
}

} // namespace detile::cli
