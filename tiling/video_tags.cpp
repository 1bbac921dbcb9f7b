// SPDX-License-Identifier: BSD-2-Clause
// What is known of video from a cx2341x card.
#include "tiling/table.hpp"

#include <detile/layout.h>

#include <numeric>

namespace {

struct Standard {
    int lines;
    DetileVideoTags tags; ///< At 720 pixels by `lines`.
};

// The field orders are V4L2's rule for V4L2_FIELD_INTERLACED.
constexpr Standard standards[] = {
    {576, {25, 1, 59, 54, DETILE_FIELDS_TOP_FIRST, 1}},
    {480, {30000, 1001, 10, 11, DETILE_FIELDS_BOTTOM_FIRST, 1}},
};
constexpr int card_width = 720;

} // namespace

void detile_layout_video_tags(DetileVideoTags *tags, const DetileLayout *layout)
{
    *tags = {25, 1, 0, 1};
    if (!layout->tiling || layout->tiling->name != std::string_view("hm12") ||
        layout->stride != card_width || layout->width <= 0 || layout->width > card_width)
        return;
    for (const Standard &standard : standards) {
        const bool one_field = layout->height == standard.lines / 2;
        if (layout->height != standard.lines && !one_field)
            continue;
        *tags = standard.tags;
        // The card scales the whole picture to the size asked for.
        const int num = tags->aspect_num * card_width;
        const int den = tags->aspect_den * layout->width * (one_field ? 2 : 1);
        tags->aspect_num = num / std::gcd(num, den);
        tags->aspect_den = den / std::gcd(num, den);
        if (one_field)
            tags->field_order = DETILE_FIELDS_UNKNOWN;
    }
}
