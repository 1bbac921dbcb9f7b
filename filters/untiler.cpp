// SPDX-License-Identifier: BSD-2-Clause
#include "filters/untiler.hpp"

#include "base/bytes.hpp"

#include <array>

namespace detile::av {
namespace {

constexpr size_t alignment = 64;

uint8_t *aligned(uint8_t *start)
{
    return start + -reinterpret_cast<uintptr_t>(start) % alignment;
}

auto from_bytes(std::span<const uint8_t> bytes, const DetileLayout &layout)
{
    return [bytes, &layout](auto *picture, auto *options, auto *log) {
        return detile_untile(picture, bytes.data(), bytes.size(), &layout, options, log);
    };
}

} // namespace

Frame Untiler::untile(std::span<const uint8_t> bytes, const DetileLayout &layout)
{
    return convert(layout.width, layout.height, layout.tiling->depth, from_bytes(bytes, layout));
}

Packet Untiler::untile_packed(std::span<const uint8_t> bytes, const DetileLayout &layout)
{
    const DetileFormat format = format_for(layout.tiling->depth);
    const size_t size =
        detile_picture_packed(nullptr, format, layout.width, layout.height, nullptr);
    Packet packet = make_packet();
    packet->buf = buffer_of(size);
    packet->data = aligned(packet->buf->data);
    packet->size = static_cast<int>(size);
    std::fill_n(packet->data + size, AV_INPUT_BUFFER_PADDING_SIZE, 0);
    DetilePicture picture{};
    detile_picture_packed(&picture, format, layout.width, layout.height, packet->data);
    fill(picture, layout.width, layout.height, from_bytes(bytes, layout));
    return packet;
}

Frame Untiler::untile(const DetileMapping &mapping, int width, int height)
{
    return convert(width, height, detile_drm_depth(&mapping),
                   [&](auto *picture, auto *options, auto *log) {
                       return detile_drm_untile(picture, &mapping, options, log);
                   });
}

DetileFormat Untiler::format_for(int depth) const
{
    DetileFormat format = detile_format_for_depth(depth);
    if (config_.format != AV_PIX_FMT_NONE)
        check_logged(detile_av_format(&format, config_.format, &config_.log));
    return format;
}

Frame Untiler::convert(int width, int height, int depth, const Convert &convert_slice)
{
    const DetileFormat format = format_for(depth);
    Frame frame = allocate(width, height, format);
    fill(detile_av_picture(frame.get(), format), width, height, convert_slice);
    return frame;
}

void Untiler::fill(const DetilePicture &picture, int width, int height,
                   const Convert &convert_slice)
{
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
}

/// With room to align its start, and for the vector code that reads past its end.
AVBufferRef *Untiler::buffer_of(size_t size)
{
    if (!pool_ || size != pooled_size_)
        pool_.reset(allocated(av_buffer_pool_init(size + 2 * alignment, av_buffer_allocz)));
    pooled_size_ = size;
    return allocated(av_buffer_pool_get(pool_.get()));
}

/// Not av_frame_get_buffer(), which has no pool and refuses pictures near 16384x16384.
Frame Untiler::allocate(int width, int height, DetileFormat format)
{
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
    frame->buf[0] = buffer_of(size);
    uint8_t *const start = aligned(frame->buf[0]->data);
    for (int i = 0; i < 3 && frame->linesize[i] != 0; i++)
        frame->data[i] = start + offsets[i];
    return frame;
}

} // namespace detile::av
