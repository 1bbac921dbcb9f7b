// SPDX-License-Identifier: BSD-2-Clause
#include "filters/untiler.hpp"

#include "base/bytes.hpp"

#include <array>

namespace detile::av {

Frame Untiler::untile(std::span<const uint8_t> bytes, const DetileLayout &layout)
{
    return convert(layout.width, layout.height, layout.tiling->depth,
                   [&](auto *picture, auto *options, auto *log) {
                       return detile_untile(picture, bytes.data(), bytes.size(), &layout, options,
                                            log);
                   });
}

Frame Untiler::untile(const DetileMapping &mapping, int width, int height)
{
    return convert(width, height, detile_drm_depth(&mapping),
                   [&](auto *picture, auto *options, auto *log) {
                       return detile_drm_untile(picture, &mapping, options, log);
                   });
}

Frame Untiler::convert(int width, int height, int depth, const Convert &convert_slice)
{
    DetileFormat format = detile_format_for_depth(depth);
    if (config_.format != AV_PIX_FMT_NONE)
        check_logged(detile_av_format(&format, config_.format, &config_.log));
    Frame frame = allocate(width, height, format);

    const DetilePicture picture = detile_av_picture(frame.get(), format);
    const int slices =
        detile_slice_count(width, height, config_.threads > 0 ? config_.threads : av_cpu_count());
    const DetileOptions whole{.max_cpu = config_.max_cpu == DETILE_CPU_AUTO ? detile_av_max_cpu()
                                                                            : config_.max_cpu,
                              .stores = config_.stores,
                              .owns_padding = 1};
    DetileStatus status = DETILE_OK;
    workers_.run(slices, [&](int slice) {
        DetileOptions options = whole;
        detile_slice_select(&options, height, slice, slices);
        // Slices all pass or all fail the same checks, so the caller's thread speaks for them.
        if (slice == 0)
            status = convert_slice(&picture, &options, &config_.log);
        else
            convert_slice(&picture, &options, nullptr);
    });
    check_logged(status);
    return frame;
}

/// Not av_frame_get_buffer(), which has no pool and refuses pictures near 16384x16384.
Frame Untiler::allocate(int width, int height, DetileFormat format)
{
    constexpr size_t alignment = 64;
    DetilePicture packed{};
    detile_picture_packed(&packed, format, round_up(width, 128), height, nullptr);

    Frame frame = make_frame();
    frame->format = detile_av_pix_fmt(format);
    frame->width = width;
    frame->height = height;
    std::array<size_t, 3> offsets{};
    size_t size = 0;
    for (int i = 0; i < 3; i++) {
        const size_t stride = packed.stride[i];
        frame->linesize[i] = static_cast<int>(stride);
        offsets[i] = size;
        size += stride * (i == 0 ? height : divide_up(height, 2));
    }
    size += 2 * alignment; // To align the start, and for the vector code that reads past the end.

    if (!pool_ || size != pooled_size_)
        pool_.reset(allocated(av_buffer_pool_init(pooled_size_ = size, av_buffer_allocz)));
    frame->buf[0] = allocated(av_buffer_pool_get(pool_.get()));
    uint8_t *start = frame->buf[0]->data;
    start += -reinterpret_cast<uintptr_t>(start) % alignment;
    for (int i = 0; i < 3 && frame->linesize[i] != 0; i++)
        frame->data[i] = start + offsets[i];
    return frame;
}

} // namespace detile::av
