// SPDX-License-Identifier: BSD-2-Clause
// Frames that another implementation made, with their pictures.
#include "tests/support/formulas.hpp"
#include "tests/support/pictures.hpp"
#include "tiling/layout/table.hpp"

#include <gtest/gtest.h>

#include <set>

namespace detile::test {
namespace {

void expect_picture(const Bytes &frame, const DetileLayout &layout, const Bytes &picture)
{
    SCOPED_TRACE(text_of(layout));
    const DetileFormat format = detile_format_for_depth(layout.tiling->depth);
    EXPECT_EQ(layout.frame_bytes, std::ssize(frame));
    for (const DetileCpu level : cpu_levels())
        EXPECT_TRUE(untiled(frame, layout, format, {.max_cpu = level}) == picture);
    EXPECT_TRUE(expected_picture(frame, layout, format) == picture);
    EXPECT_TRUE(tiled(picture, layout, format) == without_padding(frame, layout));
}

TEST(Samples, EveryVectorDecodesByteForByte)
{
    SKIP_WITHOUT_SAMPLES();
    const auto folder = samples() / "tiled";
    std::ifstream table(folder / "vectors.tsv");
    std::set<std::string> seen;
    std::string file;
    std::getline(table, file);
    for (std::string tiling, options, bytes; table >> file >> tiling >> options >> bytes;) {
        seen.insert(tiling);
        const DetileLayout layout =
            complete(options == "-" ? tiling : tiling.append(":").append(options), 202, 70);
        const char *picture = layout.tiling->depth == 8 ? "picture-8bit.yuv" : "picture-10bit.yuv";
        expect_picture(read_file(folder / file), layout, read_file(folder / picture));
    }
    // The linear layouts and Intel's have no vector; tests/peers checks those.
    for (const Tiling &tiling : tilings()) {
        const bool has_vector = !tiling.is_linear() && *tiling.fourcc != 0;
        EXPECT_TRUE(!has_vector || seen.contains(tiling.name)) << tiling.name;
    }
}

TEST(Samples, AFrameFromChromeOs)
{
    SKIP_WITHOUT_SAMPLES();
    expect_picture(read_file(samples() / "mm21/puppets-480x288.mm21"), complete("mm21", 480, 288),
                   read_file(samples() / "mm21/puppets-480x288.yuv"));
}

} // namespace
} // namespace detile::test
