// SPDX-License-Identifier: BSD-2-Clause
// Geometry that no one thought to list. The seed is fixed by the test's environment.
#include "tests/support/formulas.hpp"
#include "tests/support/pictures.hpp"
#include "tiling/layout/geometry.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace detile::test {
namespace {

int between(int least, int most)
{
    return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}

/// Any size, with more padding than any producer has, added field by field.
DetileLayout padded_layout()
{
    const Tiling &tiling = all_rows()[between(0, static_cast<int>(all_rows().size()) - 1)];
    DetileLayout given = tiling.request();
    given.width = between(2, 300);
    given.height = between(2, 80);
    const auto pad = [&](int64_t DetileLayout::*field, int unit, int most) {
        given.*field = candidates(given, Log()).front().layout.*field + unit * between(0, most);
    };
    pad(&DetileLayout::stride, tiling.stride_unit(), 3);
    pad(&DetileLayout::buffer_height, tiling.luma_tile_rows, 2);
    if (tiling.has_columns())
        pad(&DetileLayout::column_height, 2, 9);
    if (tiling.arrangement != Arrangement::shared_columns &&
        tiling.arrangement != Arrangement::interleaved)
        pad(&DetileLayout::chroma_offset, 1, 99);
    pad(&DetileLayout::frame_bytes, 1, 99);
    return candidates(given, Log()).front().layout;
}

TEST(Property, AnyPaddingIsObeyedInBothDirections)
{
    EXPECT_TRUE(rc::check([] {
        const DetileLayout layout = padded_layout();
        const Bytes frame = random_bytes(layout.frame_bytes, between(1, 1000));
        const DetileFormat format =
            layout.tiling->depth > 8 ? all_formats[between(2, 3)] : all_formats[between(0, 1)];
        const Bytes picture = expected_picture(frame, layout, format);
        const bool untiles = untiled(frame, layout, format) == picture;
        const bool tiles = tiled(picture, layout, format) == without_padding(frame, layout);
        RC_LOG() << layout.width << 'x' << layout.height << ' ' << text_of(layout);
        RC_ASSERT(untiles && tiles);
    }));
}

TEST(Property, TheValueThatARefusalOffersFits)
{
    EXPECT_TRUE(rc::check([] {
        const std::string name = *rc::gen::elementOf(tiling_names());
        DetileLayout given = request(name, between(2, 2000), between(2, 1200));
        const GeometryField field = geometry_fields[between(0, 4)];
        given.*field.member = between(1, 3000);

        LogRecorder log;
        DetileLayout layout = given;
        if (detile_layout_complete(&layout, log.get()) == DETILE_OK) {
            RC_ASSERT((layout.*field.member) == (given.*field.member));
        } else if (log.errors.find("leave it out") == std::string::npos &&
                   log.errors.find("each GOB") == std::string::npos) {
            const std::string offer = concat("fits is ", field.name, '=');
            RC_LOG() << log.errors;
            RC_ASSERT(log.errors.starts_with(concat(field.name, '=', given.*field.member, ' ')));
            given.*field.member =
                std::stoll(log.errors.substr(log.errors.find(offer) + offer.size()));
            RC_ASSERT(detile_layout_complete(&given, nullptr) == DETILE_OK);
        }
    }));
}

} // namespace
} // namespace detile::test
