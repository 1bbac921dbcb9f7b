// SPDX-License-Identifier: BSD-2-Clause
// swscale, for what is not libdetile's job: RGB for PNG files, and any video on its way to tiles.
#pragma once

#include "av/handles.hpp"

extern "C" {
#include <libswscale/swscale.h>
}

namespace detile::cli {

/// By its tag; or without one by its format, as FFmpeg takes gray and the "yuvj" formats to be.
bool has_full_range_yuv(const AVFrame &frame);

/// Players take untagged video of HD size for BT.709.
inline AVColorSpace guessed_matrix(int height)
{
    return height > 576 ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
}

class Scaler {
public:
    /// A new frame with `frame`'s properties; YUV output has limited range, but for yuvj420p.
    av::Frame convert(const AVFrame &frame, int width, int height, AVPixelFormat format);

private:
    struct Side {
        int width = 0;
        int height = 0;
        int format = AV_PIX_FMT_NONE;
        bool is_full_range = false;
        bool operator==(const Side &) const = default;
    };

    void prepare(const Side &from, const Side &to);

    Side from_;
    Side to_;
    std::unique_ptr<SwsContext, av::Free<sws_freeContext>> context_;
};

} // namespace detile::cli
