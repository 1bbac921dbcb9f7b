// SPDX-License-Identifier: BSD-2-Clause
// What is known of video from a cx2341x card.
#include "tiling/layout/table.hpp"

#include <detile/layout.h>

#include <algorithm>
#include <numeric>

namespace {

struct Standard {
    int lines;
    int field_heights[3]; ///< What a card gives when it is asked for one field's lines.
    DetileVideoTags tags; ///< At 720 pixels by `lines`.
};

// The field orders are V4L2's rule for V4L2_FIELD_INTERLACED. The drivers round a height to a
// multiple of 32, which 240 is not.
constexpr Standard standards[] = {
    {576, {288}, {25, 1, 59, 54, DETILE_FIELDS_TOP_FIRST, 1}},
    {480, {240, 224, 256}, {30000, 1001, 10, 11, DETILE_FIELDS_BOTTOM_FIRST, 1}},
};
constexpr int card_width = 720;

} // namespace

void detile_layout_video_tags(DetileVideoTags *tags, const DetileLayout *layout)
{
    *tags = {25, 1, 0, 1};
    if (!layout->tiling || layout->tiling->name != std::string_view("hm12") ||
        layout->stride != card_width || layout->width <= 0 || layout->width > card_width ||
        layout->height <= 0)
        return;
    for (const Standard &standard : standards) {
        const bool one_field = std::ranges::count(standard.field_heights, layout->height) != 0;
        if (layout->height != standard.lines && !one_field)
            continue;
        *tags = standard.tags;
        // The card scales the whole picture to the size asked for.
        const int num = tags->aspect_num * card_width * layout->height;
        const int den = tags->aspect_den * layout->width * standard.lines;
        tags->aspect_num = num / std::gcd(num, den);
        tags->aspect_den = den / std::gcd(num, den);
        if (one_field)
            tags->field_order = DETILE_FIELDS_UNKNOWN;
    }
}
