// SPDX-License-Identifier: BSD-2-Clause
// The decisions that the inline headers leave to the library.
#include <detile/host.h>

#include <string_view>

namespace {

// A filter holds flat frames until one shows the layout. Ten seconds outlast a fade from black,
// and the bound on bytes keeps large frames from filling a small board's memory.
constexpr size_t max_held_frames = 250;
constexpr uint64_t max_held_bytes = 256 << 20;

} // namespace

DetileStatus detile_host_output_format(DetileFormat *format, const DetileFormat *wanted,
                                       const DetileTiling *tiling, const DetileLog *log)
{
    *format = wanted ? *wanted : detile_format_for_depth(tiling ? tiling->depth : 8);
    return tiling ? detile_format_check(*format, tiling, log) : DETILE_OK;
}

DetileCarrier detile_host_carrier(const char *pixel_format)
{
    const std::string_view name = pixel_format ? pixel_format : "";
    // FFmpeg takes gray for full range, whatever is in it.
    if (name == "gray")
        return DETILE_CARRIER_BYTES;
    return name == "nv12" || name == "yuv420p" ? DETILE_CARRIER_PICTURE : DETILE_CARRIER_NONE;
}

int detile_host_can_wait(size_t frames, size_t size)
{
    return frames < max_held_frames && (frames == 0 || size <= (max_held_bytes - 1) / frames);
}

int detile_host_color(DetileColor *color, const DetileVideoTags *tags)
{
    constexpr DetileColor unspecified{2, 2, 2, 0};
    constexpr DetileColor limited_smpte170m{6, 6, 6, 1};
    *color = tags->smpte170m ? limited_smpte170m : unspecified;
    return tags->smpte170m != 0;
}
