// SPDX-License-Identifier: BSD-2-Clause
// swscale, for what is not libdetile's job: RGB for PNG files, and any video on its way to tiles.
#pragma once

#include "av/handles.hpp"

extern "C" {
#include <libswscale/swscale.h>
}

namespace detile::cli {

class Scaler {
public:
    /// A new frame with `frame`'s properties; YUV output has limited range.
    av::Frame convert(const AVFrame &frame, int width, int height, AVPixelFormat format);

private:
    std::unique_ptr<SwsContext, av::Free<sws_freeContext>> context_;
};

} // namespace detile::cli
