// SPDX-License-Identifier: BSD-2-Clause
#include "v4l2/format.hpp"

#include "tiling/layout/geometry.hpp"

#include <detile/v4l2.h>

#include <utility>

namespace detile::v4l2 {
namespace {

constexpr uint32_t big_endian_flag = 1U << 31;

/// Allwinner's camera port gives the bytes of a whole frame for each row, chroma's included.
bool counts_chroma_in_rows(const v4l2_pix_format_mplane &pixels)
{
    const v4l2_plane_pix_format plane = pixels.plane_fmt[0];
    return pixels.num_planes == 1 && plane.bytesperline == uint64_t{pixels.width} * 3 / 2 &&
           plane.sizeimage == uint64_t{plane.bytesperline} * pixels.height;
}

/// The fields that the driver's numbers stand for. Zero, from a driver too, leaves one open.
DetileLayout reported_layout(const v4l2_pix_format_mplane &pixels, const Tiling &tiling)
{
    const auto side = [](uint32_t size) {
        return static_cast<int>(std::min<uint32_t>(size, INT32_MAX));
    };
    DetileLayout layout{&tiling, side(pixels.width), side(pixels.height)};
    // A driver that pads the height reports the padded one, so no producer's rule may add to it.
    layout.buffer_height = round_up<int64_t>(layout.height, tiling.luma_tile_rows);

    const int64_t bytesperline = pixels.plane_fmt[0].bytesperline;
    if (tiling.arrangement == Arrangement::shared_columns)
        layout.column_height = bytesperline;
    else if (tiling.packing == Packing::mt2110t || tiling.packing == Packing::mt2110r)
        layout.stride = bytesperline * 5 / 4; // MediaTek counts samples.
    else if (bytesperline == 0 || (tiling.depth == 8 && counts_chroma_in_rows(pixels)))
        layout.stride = tiling.least_stride(layout.width);
    else
        layout.stride = bytesperline;

    if (pixels.num_planes > 1)
        layout.chroma_offset = pixels.plane_fmt[0].sizeimage;
    for (int i = 0; i < pixels.num_planes; i++)
        layout.frame_bytes += pixels.plane_fmt[i].sizeimage;
    return layout;
}

/// How many planes a buffer has, if not one.
int separate_planes(const Tiling &tiling)
{
    if (tiling.arrangement == Arrangement::shared_columns ||
        tiling.arrangement == Arrangement::interleaved)
        return 1;
    return tiling.arrangement == Arrangement::planar ? 3 : 2;
}

std::vector<PlanePlace> plane_places(const v4l2_pix_format_mplane &pixels,
                                     const DetileLayout &layout, int64_t picture_bytes)
{
    if (pixels.num_planes == 1)
        return {{0, layout.frame_bytes, std::min(picture_bytes, layout.frame_bytes)}};

    std::vector<PlanePlace> places{{0, layout.chroma_offset, layout.stride * layout.buffer_height}};
    const int64_t stride = chroma_stride(layout);
    const int64_t rows = chroma_buffer_rows(layout);
    for (int i = 1; i < pixels.num_planes; i++) {
        const int64_t offset = layout.chroma_offset + (i - 1) * stride * rows;
        const int64_t room =
            i + 1 == pixels.num_planes ? layout.frame_bytes - offset : stride * rows;
        const int64_t own_stride = pixels.plane_fmt[i].bytesperline;
        if (tiling_of(layout).is_linear() && own_stride != 0 && own_stride != stride)
            places.push_back({offset, room, own_stride * rows, own_stride, stride});
        else
            places.push_back({offset, room, std::min(stride * rows, room)});
    }
    return places;
}

FrameFormat completed(const v4l2_pix_format_mplane &pixels, DetileLayout layout, const Log &log)
{
    const int64_t reported_bytes = std::exchange(layout.frame_bytes, 0);
    layout = candidates(layout, log).front().layout;
    const int64_t picture_bytes = layout.frame_bytes;
    // Separate planes are put together here, so the frame can be as long as they need.
    if (reported_bytes > picture_bytes || (reported_bytes != 0 && pixels.num_planes == 1))
        layout.frame_bytes = reported_bytes;
    check_frame(layout, DETILE_MAX_FRAME_BYTES, log);
    return {layout, plane_places(pixels, layout, picture_bytes)};
}

std::string describe_format(const v4l2_pix_format_mplane &pixels)
{
    const std::span planes(pixels.plane_fmt, pixels.num_planes);
    return concat(fourcc_text(pixels.pixelformat), " at ", uint32_t{pixels.width}, 'x',
                  uint32_t{pixels.height}, " with ",
                  join(planes, " and ", [](const v4l2_plane_pix_format &plane) {
                      return concat("bytesperline ", uint32_t{plane.bytesperline}, ", sizeimage ",
                                    uint32_t{plane.sizeimage});
                  }));
}

} // namespace

std::string fourcc_text(uint32_t fourcc)
{
    std::string text;
    for (int shift = 0; shift < 32; shift += 8) {
        const auto letter = static_cast<char>((fourcc & ~big_endian_flag) >> shift);
        text += letter >= ' ' && letter <= '~' ? letter : '.';
    }
    return text;
}

const Tiling *tiling_for(uint32_t fourcc)
{
    const std::string word = concat(' ', fourcc_text(fourcc), ' ');
    for (const Tiling &tiling : tilings()) {
        if (concat(' ', tiling.fourcc, ' ', tiling.aliases, ' ').find(word) != std::string::npos &&
            (tiling.packing == Packing::be10 || !(fourcc & big_endian_flag)))
            return &tiling;
    }
    return nullptr;
}

v4l2_pix_format_mplane pixels_of(const v4l2_format &format)
{
    if (V4L2_TYPE_IS_MULTIPLANAR(format.type)) {
        v4l2_pix_format_mplane pixels = format.fmt.pix_mp;
        pixels.num_planes = std::clamp<uint8_t>(pixels.num_planes, 1, VIDEO_MAX_PLANES);
        return pixels;
    }
    const v4l2_pix_format &single = format.fmt.pix;
    v4l2_pix_format_mplane pixels{single.width, single.height, single.pixelformat, single.field,
                                  single.colorspace};
    pixels.num_planes = 1;
    pixels.plane_fmt[0] = {single.sizeimage, single.bytesperline};
    if (single.priv == V4L2_PIX_FMT_PRIV_MAGIC) {
        pixels.ycbcr_enc = static_cast<uint8_t>(single.ycbcr_enc);
        pixels.quantization = static_cast<uint8_t>(single.quantization);
        pixels.xfer_func = static_cast<uint8_t>(single.xfer_func);
    }
    return pixels;
}

FrameFormat frame_format(const v4l2_format &format, const DetileLayout &given, const Log &log)
{
    const v4l2_pix_format_mplane pixels = pixels_of(format);
    const Tiling *tiling = tiling_for(pixels.pixelformat);
    if (!tiling)
        throw Error(DETILE_ERROR_UNSUPPORTED, "the V4L2 format ", fourcc_text(pixels.pixelformat),
                    " is not one of detile's layouts");
    if (pixels.num_planes != 1 && pixels.num_planes != separate_planes(*tiling))
        throw Error(DETILE_ERROR_UNSUPPORTED, tiling->name, " cannot have ", int{pixels.num_planes},
                    " planes, as the driver says it does");

    DetileLayout layout = reported_layout(pixels, *tiling);
    bool overruled = false;
    for (const GeometryField &field : geometry_fields) {
        if (given.*field.member != 0) {
            layout.*field.member = given.*field.member;
            overruled = true;
        }
    }
    try {
        return completed(pixels, layout, log);
    } catch (const Error &error) {
        throw Error(overruled ? error.status() : DETILE_ERROR_UNSUPPORTED, "the driver reports ",
                    describe_format(pixels), ", but ", error.what());
    }
}

} // namespace detile::v4l2

using namespace detile;

const DetileTiling *detile_v4l2_tiling(uint32_t pixelformat)
{
    const DetileTiling *tiling = nullptr;
    guarded(Log(), [&] { tiling = v4l2::tiling_for(pixelformat); });
    return tiling;
}

DetileStatus detile_v4l2_layout(DetileLayout *layout, const struct v4l2_format *format,
                                const DetileLog *log)
{
    return guarded(Log(log), [&] {
        const v4l2::FrameFormat frame =
            v4l2::frame_format(required(format, "format"), {}, Log(log));
        if (std::ranges::any_of(frame.planes, &v4l2::PlanePlace::from_stride))
            throw Error(DETILE_ERROR_UNSUPPORTED, "no layout has chroma rows of ",
                        uint32_t{format->fmt.pix_mp.plane_fmt[1].bytesperline},
                        " bytes beside luma rows of ", frame.layout.stride);
        required(layout, "layout") = frame.layout;
    });
}
