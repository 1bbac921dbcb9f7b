// SPDX-License-Identifier: BSD-2-Clause
#include "cli/video/formats.hpp"

#include "cli/commands.hpp"

#include <algorithm>

namespace detile::cli {
namespace {

template <PictureCodec codec>
VideoWriterPointer make_picture_writer(Output &output, const AVStream & /*video*/)
{
    class PictureWriter final : public VideoWriter {
    public:
        explicit PictureWriter(Output &to) : output_(to) {}
        void write(const AVFrame &frame) override
        {
            write_picture(output_, frame, codec);
            output_.flush();
        }

    private:
        Output &output_;
    };
    return std::make_unique<PictureWriter>(output);
}

template <PictureCodec codec>
constexpr VideoFormat picture(const char *name, std::array<std::string_view, 2> extensions)
{
    return {name, extensions, make_picture_writer<codec>, Takes::any, Holds::one_frame};
}

/// The first is for a pipe.
constexpr VideoFormat formats[] = {
    {"y4m", {".y4m"}, make_y4m_writer, Takes::planar, Holds::fixed_rate},
    {"yuv", {".yuv"}, make_yuv_writer, Takes::any, Holds::no_times},
    {"nut", {".nut"}, make_nut_writer, Takes::planar_or_nv12, Holds::time_stamps},
    {"rawmkv", {}, make_raw_mkv_writer, Takes::planar_or_nv12, Holds::time_stamps},
    {"mkv", {".mkv"}, make_mkv_writer, Takes::planar, Holds::time_stamps},
    {"mp4", {".mp4"}, make_mp4_writer, Takes::planar, Holds::time_stamps},
    picture<PictureCodec::png>("png", {".png"}),
    picture<PictureCodec::jpeg>("jpg", {".jpg", ".jpeg"}),
    picture<PictureCodec::bmp>("bmp", {".bmp"}),
    picture<PictureCodec::tiff>("tiff", {".tif", ".tiff"}),
    picture<PictureCodec::ppm>("ppm", {".ppm"}),
};

} // namespace

void VideoFormat::check_pixels(DetileFormat pixels) const
{
    if ((pixels == DETILE_FORMAT_NV12 && takes == Takes::planar) ||
        (pixels == DETILE_FORMAT_P010LE && takes != Takes::any))
        throw UsageError(concat(extensions[0].empty() ? name : extensions[0],
                                " cannot hold --pix-fmt ", detile_format_name(pixels),
                                "; .yuv can"));
}

const char *video_format_name(int index)
{
    return index < std::ssize(formats) ? formats[index].name : nullptr;
}

const VideoFormat &video_format_for(const std::string &path, std::optional<int> index)
{
    if (index)
        return formats[*index];
    const std::string extension = extension_of(path);
    std::string known;
    for (const VideoFormat &format : formats) {
        if (format.extensions[0].empty())
            continue;
        if (!extension.empty() && std::ranges::count(format.extensions, extension) > 0)
            return format;
        known += concat(format.extensions[0], ", ");
    }
    std::error_code ignored;
    if (path == "-" || std::filesystem::is_other(path, ignored)) // A FIFO or device is a pipe too.
        return formats[0];
    throw UsageError(concat("cannot tell the format of ", path, ": its name must end in ", known,
                            "or be - for Y4M; or give --format"));
}

} // namespace detile::cli
