// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/convert/picture.hpp"

#include "tiling/layout/geometry.hpp"

namespace detile {
namespace {

struct Format {
    const char *name;
    Form luma;
    Form chroma;
};

constexpr Format formats[] = {
    {"yuv420p", Form::bytes, Form::bytes_split},
    {"nv12", Form::bytes, Form::bytes},
    {"yuv420p10le", Form::words, Form::words_split},
    {"p010le", Form::words_high, Form::words_high},
};

const Format &format_of(DetileFormat format)
{
    if (!detile_format_name(format))
        throw Error(DETILE_ERROR_ARGUMENT, "unknown picture format ", static_cast<int>(format));
    return formats[format];
}

std::array<LinearPlane, 2> unchecked_planes(const DetilePicture &picture, int width, int height)
{
    const Format &format = format_of(picture.format);
    return {{{format.luma, {picture.data[0]}, {picture.stride[0]}, width, height},
             {format.chroma,
              {picture.data[1], picture.data[2]},
              {picture.stride[1], picture.stride[2]},
              round_up(width, 2),
              divide_up(height, 2)}}};
}

/// Slices are cut at multiples of this, so that threads share no strip of chroma.
constexpr int slice_unit = 64;

} // namespace

std::array<LinearPlane, 2> linear_planes(const DetilePicture &picture, int width, int height)
{
    const auto planes = unchecked_planes(picture, width, height);
    int number = 0;
    for (const LinearPlane &plane : planes) {
        const ptrdiff_t row = form_bytes(plane.form, plane.samples);
        for (int part = 0; part < plane.parts(); part++, number++) {
            if (!plane.data[part])
                throw Error(DETILE_ERROR_ARGUMENT, "plane ", number, " of the picture is NULL");
            if (plane.stride[part] < row && plane.stride[part] > -row)
                throw Error(DETILE_ERROR_ARGUMENT, "plane ", number, " of the picture has stride ",
                            plane.stride[part], ", but a row is ", row, " bytes");
        }
    }
    return planes;
}

void check_output_format(DetileFormat format, int depth, const char *source)
{
    if (depth == 8 && sample_bytes(format_of(format).luma) > 1)
        throw Error(DETILE_ERROR_ARGUMENT, source, " has 8 bits, so it gives yuv420p or nv12, not ",
                    format_of(format).name);
    format_of(format);
}

bool wants_streaming(const LinearPlane &luma, DetileStores stores, int64_t least_bytes)
{
    if (stores != DETILE_STORES_AUTO)
        return stores == DETILE_STORES_STREAMING;
    return int64_t{luma.rows} * form_bytes(luma.form, luma.samples) >= least_bytes;
}

Rows slice_rows(const DetileOptions &options, int height)
{
    if (options.first_row < 0 || options.first_row > height || options.row_count < 0 ||
        options.row_count > height - options.first_row)
        throw Error(DETILE_ERROR_ARGUMENT, "a slice of ", options.row_count, " rows from row ",
                    options.first_row, " is outside the picture's ", height);
    return {options.first_row, options.row_count ? options.first_row + options.row_count : height};
}

} // namespace detile

using namespace detile;

const char *detile_format_name(DetileFormat format)
{
    return static_cast<unsigned>(format) < std::size(formats) ? formats[format].name : nullptr;
}

DetileFormat detile_format_for_depth(int depth)
{
    return depth > 8 ? DETILE_FORMAT_YUV420P10LE : DETILE_FORMAT_YUV420P;
}

DetileStatus detile_format_check(DetileFormat format, const DetileTiling *tiling,
                                 const DetileLog *log)
{
    return guarded(Log(log), [&] {
        const Tiling &row = tiling_of(tiling);
        check_output_format(format, row.depth, row.name);
    });
}

size_t detile_picture_packed(DetilePicture *picture, DetileFormat format, int width, int height,
                             uint8_t *buffer)
{
    size_t size = 0;
    guarded(Log(), [&] {
        check_picture_size(width, height);
        DetilePicture packed{format};
        int number = 0;
        for (const LinearPlane &plane : unchecked_planes(packed, width, height)) {
            for (int part = 0; part < plane.parts(); part++, number++) {
                packed.data[number] = buffer ? buffer + size : nullptr;
                packed.stride[number] = form_bytes(plane.form, plane.samples);
                size += packed.stride[number] * plane.rows;
            }
        }
        if (picture)
            *picture = packed;
    });
    return size;
}

int detile_slice_count(int width, int height, int threads)
{
    // A thread must be woken, and its part of the frame must move to its core's cache and back.
    // Two threads lost at 1920x1080, and gained at 3840x2160: so a slice is at least half of that.
    constexpr int64_t least_pixels = 3840 * 2160 / 2;
    const auto worthwhile =
        std::min<int64_t>(int64_t{width} * height / least_pixels, height / slice_unit);
    return static_cast<int>(std::max<int64_t>(1, std::min<int64_t>(worthwhile, threads)));
}

void detile_slice_select(DetileOptions *options, int height, int index, int count)
{
    const auto boundary = [&](int slice) {
        const auto units = divide_up<int64_t>(height, slice_unit);
        return static_cast<int>(std::min<int64_t>(height, units * slice / count * slice_unit));
    };
    options->first_row = boundary(index);
    options->row_count = boundary(index + 1) - options->first_row;
}
