// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/sizes.hpp"

namespace detile::measure {

std::span<const Size> common_sizes()
{
    // clang-format off
    static constexpr Size sizes[] = {
        // Television, and what cx2341x cards scale it to
        {176, 144}, {320, 240}, {352, 240}, {352, 288}, {384, 288}, {480, 288},
        {352, 480}, {480, 480}, {640, 480}, {704, 480}, {720, 480},
        {352, 576}, {480, 576}, {544, 576}, {704, 576}, {720, 576}, {768, 576},
        // Wide video
        {320, 180}, {426, 240}, {480, 270}, {640, 360}, {800, 480}, {848, 480}, {854, 480},
        {960, 540}, {1024, 576}, {1280, 720}, {1600, 900}, {1920, 800}, {1440, 1080},
        {1920, 1080}, {2048, 1080}, {2560, 1440}, {3840, 2160}, {4096, 2160},
        // Screens and camera sensors
        {800, 600}, {1024, 600}, {1024, 768}, {1280, 800}, {1280, 960}, {1280, 1024}, {1366, 768},
        {1600, 1200}, {1920, 1200}, {2048, 1536}, {2592, 1944},
        // Upright
        {720, 1280}, {1080, 1920},
    };
    // clang-format on
    return sizes;
}

} // namespace detile::measure
