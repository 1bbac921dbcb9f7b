// SPDX-License-Identifier: BSD-2-Clause
#include "cli/dump/sheet.hpp"

#include "base/bytes.hpp"
#include "cli/dump/font.hpp"
#include "cli/dump/report.hpp"
#include "cli/scaler.hpp"

extern "C" {
#include <libavutil/imgutils.h>
}

namespace detile::cli {
namespace {

// A panel is a label, the whole picture, and its middle at full size: scaling hides fine seams.
constexpr size_t most_panels = 4;
constexpr int gap = 12;
constexpr int panel_width = 480;
constexpr int label_height = 3 * line_height;
constexpr int detail_height = 192;

struct Point {
    int x;
    int y;
};

/// RGB would do as well, but libdetile writes YUV and write_picture() takes it.
av::Frame make_picture(int width, int height)
{
    av::Frame frame = av::make_frame();
    frame->width = width;
    frame->height = height;
    frame->format = AV_PIX_FMT_YUV420P;
    av::check(av_frame_get_buffer(frame.get(), 0), "cannot make a picture of ", width, 'x', height);
    return frame;
}

av::Frame picture_of(Probe &probe, size_t rank)
{
    const DetileLayout &layout = probe.ranking()[rank].layout;
    av::Frame frame = make_picture(layout.width, layout.height);
    probe.draw(rank, {DETILE_FORMAT_YUV420P,
                      {frame->data[0], frame->data[1], frame->data[2]},
                      {frame->linesize[0], frame->linesize[1], frame->linesize[2]}});
    return frame;
}

/// All coordinates are even.
void paste(AVFrame &to, Point at, const AVFrame &from, Point corner, Point size)
{
    for (int plane = 0; plane < 3; plane++) {
        const int shift = plane == 0 ? 0 : 1;
        const auto address = [&](const AVFrame &frame, Point point) {
            return frame.data[plane] + (point.y >> shift) * frame.linesize[plane] +
                   (point.x >> shift);
        };
        av_image_copy_plane(address(to, at), to.linesize[plane], address(from, corner),
                            from.linesize[plane], size.x >> shift, size.y >> shift);
    }
}

/// The picture's size in a panel, which is at most square.
Point fitted(const DetileLayout &layout)
{
    const int longer = std::max(layout.width, layout.height);
    const auto fit = [&](int side) {
        return std::max(8, round_down(side * panel_width / longer, 2));
    };
    return {fit(layout.width), fit(layout.height)};
}

void draw_label(AVFrame &sheet, Point at, const Probe &probe, size_t rank)
{
    const DetileCandidate &candidate = probe.ranking()[rank];
    const DetileLayout &layout = candidate.layout;
    const std::string lines[] = {
        concat(rank + 1, "  ", name_of(candidate), ' ', size_of(candidate)),
        concat("stride ", layout.stride, " rows ", layout.buffer_height, " frame ",
               layout.frame_bytes),
        remark_on(candidate, probe.is_sure()),
    };
    for (const std::string_view line : lines) {
        draw_text(sheet.data[0] + at.y * sheet.linesize[0] + at.x, sheet.linesize[0],
                  line.substr(0, panel_width / letter_width), 235);
        at.y += line_height;
    }
}

} // namespace

av::Frame draw_sheet(Probe &probe)
{
    const std::span<const DetileCandidate> best = probe.best(most_panels);
    int whole_height = 0;
    for (const DetileCandidate &candidate : best)
        whole_height = std::max(whole_height, fitted(candidate.layout).y);
    const int whole_top = gap + label_height;
    const int detail_top = whole_top + whole_height + gap;

    av::Frame sheet = make_picture(gap + static_cast<int>(best.size()) * (panel_width + gap),
                                   detail_top + detail_height + gap);
    for (int plane = 0; plane < 3; plane++)
        std::fill_n(sheet->data[plane],
                    sheet->linesize[plane] * sheet->height / (plane == 0 ? 1 : 2),
                    plane == 0 ? 40 : 128);
    sheet->colorspace = guessed_matrix(best.front().layout.height);

    Scaler scaler;
    for (size_t rank = 0; rank < best.size(); rank++) {
        const int left = gap + static_cast<int>(rank) * (panel_width + gap);
        draw_label(*sheet, {left, gap}, probe, rank);

        const av::Frame picture = picture_of(probe, rank);
        const Point size = fitted(best[rank].layout);
        const av::Frame small = scaler.convert(*picture, size.x, size.y, AV_PIX_FMT_YUV420P);
        paste(*sheet, {left, whole_top}, *small, {0, 0}, size);

        const Point detail{std::min(panel_width, round_down(picture->width, 2)),
                           std::min(detail_height, round_down(picture->height, 2))};
        const Point corner{(picture->width - detail.x) / 4 * 2,
                           (picture->height - detail.y) / 4 * 2};
        paste(*sheet, {left, detail_top}, *picture, corner, detail);
    }
    return sheet;
}

} // namespace detile::cli
