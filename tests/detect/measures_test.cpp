// SPDX-License-Identifier: BSD-2-Clause
// Each search by itself.
#include "tests/detect/scene.hpp"
#include "tiling/measure/chroma_kind.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/search/cost.hpp"
#include "tiling/measure/search/frames.hpp"
#include "tiling/measure/search/starts.hpp"

#include <gtest/gtest.h>

namespace detile::measure::search {
namespace {

using test::complete;
using test::dump_of;
using test::Scene;
using test::operator+; // NOLINT(misc-unused-using-decls): it is used.

struct Dump {
    Dump(const DetileLayout &truth, test::Bytes data) : layout(truth), bytes(std::move(data))
    {
        window.reach(std::ssize(bytes));
    }
    explicit Dump(const std::string &options, int frames = 2, Scene scene = {})
        : Dump(complete(options, 330, 200), dump_of(complete(options, 330, 200), frames, scene))
    {
    }

    Grid grid() const { return Grid(tiling_of(layout)); }
    Starts starts(Part part) const { return {window, layout, part}; }
    Range top() const { return {0, Reading{layout}.first_bytes() * 7 / 8}; }

    /// Whether the searches propose its buffer, after so long a header.
    bool is_proposed(const DetileLayout &request, int64_t header = 0)
    {
        Effort effort;
        const Look look{find_picture(evidence, 0, 0).picture.value_or(0)};
        const std::vector<Lead> leads = find_leads(window, {&request, 1}, look, effort);
        return std::ranges::any_of(follow(window, leads, effort), [&](const Reading &found) {
            return found.has_buffer_of({layout, nullptr, header});
        });
    }

    DetileLayout layout;
    test::Bytes bytes;
    HeldEvidence evidence{bytes, HeldEvidence::Part::all};
    Window window{evidence, 0};
};

TEST(Costs, GrowWithTheStepAndTellJunk)
{
    const test::Bytes zeros(segment_bytes);
    int last = 0;
    for (int step = 0; step < 256; step++) {
        const test::Bytes raised(segment_bytes, static_cast<uint8_t>(step));
        const int cost = cost_of(zeros.data(), raised.data());
        EXPECT_EQ(cost, cost_of(raised.data(), zeros.data()));
        EXPECT_TRUE(cost >= last && (cost == 0) == (step == 0)) << step;
        last = cost;
    }
    const test::Bytes junk = test::random_bytes(1 << 16);
    int sum = 0;
    for (size_t at = 0; at < junk.size() / 2; at += segment_bytes)
        sum += cost_of(&junk[at], &junk[junk.size() / 2 + at]);
    EXPECT_NEAR(sum / double{1 << 15}, cost_of_junk, 0.5);
}

TEST(Ribbons, HoldTheRowsThatTheKernelsGive)
{
    for (const std::string &name : test::tiling_names()) {
        const DetileLayout layout = complete(name, 256, 270);
        const Dump dump(layout, test::random_bytes(layout.frame_bytes));
        const Grid grid = dump.grid();
        if (layout.tiling->depth != 8 || !grid.has_cells() || grid.kind == Grid::Kind::z_order)
            continue;
        const test::Bytes want = test::untiled(dump.bytes, layout, detile_format_for_depth(8));
        const Range band{0, grid.band(Reading{layout}.pitch())};
        for (const int line : {0, 1, grid.lines - 1}) {
            const Ribbon ribbon = grid.ribbon(dump.window, band, {0, line});
            int wrong = 0;
            for (int i = 0; i < 256; i++) {
                const bool is_upright = grid.kind == Grid::Kind::columns;
                wrong += ribbon[i] != want[is_upright ? 256 * i + line : 256 * line + i] ? 1 : 0;
            }
            EXPECT_EQ(wrong, 0) << name << ", line " << line;
        }
    }
}

TEST(FirstPicture, IsFoundAfterBlackAndNotInNoise)
{
    for (const char *name : {"hm12", "nv15", "nv12_10_col128", "yuv420p10le"}) {
        const DetileLayout layout = complete(name, 330, 200);
        Dump dump(layout, test::black_dump_of(layout, 9) + dump_of(layout, 1));
        const auto found =
            static_cast<double>(find_picture(dump.evidence, 0, 0).picture.value_or(0));
        EXPECT_NEAR(found, static_cast<double>(9 * layout.frame_bytes), block_bytes) << name;
    }
    Dump noise({}, test::random_bytes(1 << 20));
    const Scan scan = find_picture(noise.evidence, 0, 0);
    EXPECT_TRUE(!scan.picture && scan.is_noise);
}

TEST(Phases, OfCellsAreFoundToTheByte)
{
    for (const char *name : {"hm12", "nv12_4l4", "nv12_col128", "mt2110t"}) {
        const DetileLayout layout = complete(name, 330, 200);
        for (const int header : {0, 3}) {
            const Dump dump(layout, test::Bytes(header) + dump_of(layout, 1));
            EXPECT_EQ(cell_phases(dump.window, dump.grid(), dump.top()).best(), header) << name;
        }
    }
}

TEST(Pitch, IsFoundWithOrWithoutASize)
{
    for (const auto &[options, pitch] : {std::pair("hm12:stride=528", 528),
                                         {"nv12:stride=333", 333},
                                         {"m420:stride=400", 400},
                                         {"nv12_col128:column_height=371", 371},
                                         {"nv12mt:stride=640", 640}}) {
        const Dump dump(options);
        for (const DetileLayout &asked :
             {DetileLayout{dump.layout.tiling, 330, 200}, {dump.layout.tiling}}) {
            const std::vector<Pitch> found =
                measure_pitch(dump.window, dump.grid(), Pitches(asked, {}), dump.top());
            ASSERT_FALSE(found.empty()) << options;
            EXPECT_EQ(found[0].value, pitch) << options;
            EXPECT_TRUE(found[0].stands_out()) << options;
        }
    }
}

TEST(Pitch, DoesNotStandOutInNoise)
{
    const Dump dump(complete("hm12", 330, 200), test::random_bytes(1 << 20));
    const Pitches allowed({dump.layout.tiling}, {});
    for (const Pitch &pitch : measure_pitch(dump.window, dump.grid(), allowed, {0, 1 << 19}))
        EXPECT_FALSE(pitch.stands_out()) << pitch.value;
}

TEST(Pitch, IsStraightenedInASlantingPicture)
{
    const Dump dump("nv12:stride=333", 2, {.shape = Scene::Shape::slanting});
    const Pitches allowed({dump.layout.tiling, 330, 200}, {});
    for (const int pitch : {331, 333, 336})
        EXPECT_EQ(
            straightened(dump.window, tiling_of(dump.layout), allowed, dump.top(), {pitch})[0], 333)
            << pitch;
}

TEST(Starts, RiseOnlyWherePlanesBegin)
{
    for (const char *name : {"hm12", "nv12", "nv15_4l4", "nv12mt", "nv12_col128"}) {
        const Dump dump(name);
        const Starts luma = dump.starts(Part::luma);
        const int64_t next = dump.layout.frame_bytes;
        EXPECT_GT(luma.rise(next), plain_rise) << name;
        EXPECT_LT(luma.rise(next + luma.band()), plain_rise / 2) << name;
    }
}

TEST(Starts, TellHowFarChromaIsDisplaced)
{
    for (const char *name : {"nv12", "p010", "hm12:stride=336"}) {
        const Dump dump(name, 2, {.shape = Scene::Shape::pillarbox});
        const Starts chroma = dump.starts(Part::chroma);
        const int64_t step = std::max(dump.grid().cell_bytes, 48);
        for (const int64_t move : {-step, int64_t{0}, step})
            EXPECT_EQ(chroma.displacement(dump.layout.chroma_offset + move), -move) << name;
    }
}

TEST(Starts, AreFoundAtAnyByteAfterZerosOrJunk)
{
    const DetileLayout layout = complete("nv12_32l32", 330, 200);
    for (const test::Bytes &filler : {test::Bytes(54321), test::random_bytes(54321)}) {
        const Dump dump(layout, filler + dump_of(layout, 1));
        EXPECT_EQ(dump.starts(Part::luma).after_filler(0, 90000), 54321);
        EXPECT_EQ(dump.starts(Part::luma).after_filler(0, 50000), 50000);
    }
}

TEST(Frames, AreProposedWithPlanesAtAnyByte)
{
    for (const char *options :
         {"hm12:stride=336:buffer_height=208:chroma_offset=91003:frame_bytes=300007",
          "yuv420p:buffer_height=230:chroma_offset=80001", "nv12:frame_bytes=99006",
          "nv12_col128:buffer_height=218:column_height=400", "m420:frame_bytes=101011"}) {
        const DetileLayout layout = complete(options, 330, 200);
        Dump dump(layout, dump_of(layout, 1) + dump_of(layout, 1, {.seed = 5}) + test::Bytes(777));
        EXPECT_TRUE(dump.is_proposed({layout.tiling, 330, 200})) << options;
        EXPECT_TRUE(dump.is_proposed({layout.tiling})) << options;
    }
}

TEST(Frames, AreProposedAfterAHeaderOrBlackFramesOfNoRulesSize)
{
    const DetileLayout layout = complete("nv12_4l4:frame_bytes=123457", 330, 200);
    Dump black(layout, test::black_dump_of(layout, 2) + dump_of(layout, 2));
    EXPECT_TRUE(black.is_proposed({layout.tiling, 330, 200}));
    Dump headed(layout, test::random_bytes(44) + dump_of(layout, 2));
    EXPECT_TRUE(headed.is_proposed({layout.tiling, 330, 200}, 44));
}

TEST(ChromaKind, TellsChromaFromLumaAndFiller)
{
    const auto kind_of = [](const Dump &dump, int64_t move) {
        return chroma_kind(dump.window, {dump.layout}, move);
    };
    const Dump colour("nv12:frame_bytes=200000");
    EXPECT_EQ(kind_of(colour, 0), ChromaKind::chroma);
    EXPECT_EQ(kind_of(colour, -40000), ChromaKind::luma);
    EXPECT_EQ(kind_of(colour, 40000), ChromaKind::filler);
    EXPECT_EQ(kind_of(Dump("nv12", 1, {Scene::Colour::gray}), 0), ChromaKind::chroma);
}

} // namespace
} // namespace detile::measure::search
