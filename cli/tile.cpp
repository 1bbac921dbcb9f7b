// SPDX-License-Identifier: BSD-2-Clause
// detile tile: any video to tiled frames.
#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/output.hpp"
#include "cli/scaler.hpp"
#include "cli/terminal.hpp"
#include "cli/video_reader.hpp"

#include <detile/file.h>

#include <utility>

namespace detile::cli {
namespace {

class FrameTiler {
public:
    /// Without a size in the request, the first frame gives it.
    FrameTiler(const DetileLayout &request, const AVFrame &first) : layout_(request)
    {
        if (layout_.width == 0) {
            layout_.width = first.width;
            layout_.height = first.height;
        }
        av::check_logged(detile_layout_complete(&layout_, terminal().sink()));
        buffer_.resize(static_cast<size_t>(layout_.frame_bytes));
    }

    std::span<const uint8_t> tile(const AVFrame &frame)
    {
        DetileFormat format = detile_format_for_depth(layout_.tiling->depth);
        // Raw frames cannot say what range they have, and what plays them expects the limited one.
        const bool is_squeezed = has_full_range_yuv(frame);
        if (is_squeezed && !std::exchange(has_told_range_, true))
            terminal().info(
                "the input has full-range levels, which are converted to limited range");
        const bool usable =
            !is_squeezed && frame.width == layout_.width && frame.height == layout_.height &&
            detile_av_format(&format, static_cast<AVPixelFormat>(frame.format), nullptr) == 0;
        const av::Frame scaled = usable ? nullptr
                                        : scaler_.convert(frame, layout_.width, layout_.height,
                                                          detile_av_pix_fmt(format));
        const DetilePicture picture = detile_av_picture(usable ? &frame : scaled.get(), format);
        const DetileOptions options{.stores = DETILE_STORES_CACHED}; // It is read again at once.
        av::check_logged(detile_tile(buffer_.data(), buffer_.size(), &picture, &layout_, &options,
                                     terminal().sink()));
        return buffer_;
    }

private:
    DetileLayout layout_;
    Scaler scaler_;
    bool has_told_range_ = false;
    std::vector<uint8_t> buffer_;
};

} // namespace

void run_tile(const TileOptions &options)
{
    const Files &files = options.files;
    DetileLayout request = options.layout;
    if (!request.tiling)
        request.tiling = detile_file_tiling(files.out.c_str());
    if (!request.tiling)
        throw UsageError("tile needs a tiling by name, not auto: give --tiling, or make it OUT's "
                         "extension; 'detile list' shows them");
    if (files.out == "-" && isatty(STDOUT_FILENO))
        throw UsageError("standard output is a terminal: pipe it into a program or a file");

    std::optional<Input> input;
    if (!av_filename_number_test(files.in.c_str()) || std::filesystem::exists(files.in))
        input.emplace(files.in);
    Output output(files.out, files.overwrite, input ? &*input : nullptr);
    VideoReader reader(files.in, input ? &*input : nullptr);

    std::optional<FrameTiler> tiler;
    Progress progress("frames", reader.frame_count());
    int64_t frames = 0;
    const auto read = [&] {
        const AVFrame *frame = reader.read();
        if (!frame && input)
            input->check_complete();
        return frame;
    };
    while (const AVFrame *frame = read()) {
        if (!tiler)
            tiler.emplace(request, *frame);
        output.write(tiler->tile(*frame));
        output.flush();
        progress.update(++frames);
    }

    if (!input && interrupted())
        throw std::runtime_error("interrupted");
    if (frames == 0)
        throw std::runtime_error(files.in + " has no picture that can be decoded");
    if (reader.damaged_packets() > 0)
        terminal().warning(reader.damaged_packets(), " damaged packets were left out");
    output.commit();
}

} // namespace detile::cli
