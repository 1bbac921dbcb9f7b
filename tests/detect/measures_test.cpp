// SPDX-License-Identifier: BSD-2-Clause
// Each search by itself.
#include "tests/detect/scene.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/search/alignment.hpp"
#include "tiling/measure/search/chroma_kind.hpp"
#include "tiling/measure/search/chroma_offset.hpp"
#include "tiling/measure/search/corner.hpp"
#include "tiling/measure/search/frame_bytes.hpp"
#include "tiling/measure/search/frame_start.hpp"
#include "tiling/measure/search/picture_size.hpp"
#include "tiling/measure/search/placement.hpp"
#include "tiling/measure/search/profile.hpp"
#include "tiling/measure/search/resemblance.hpp"
#include "tiling/measure/search/tile_phase.hpp"

#include <gtest/gtest.h>

namespace detile::measure::search {
namespace {

using test::complete;
using test::dump_of;
using test::operator+; // NOLINT(misc-unused-using-decls): it is used.

struct Dump {
    Dump(const DetileLayout &truth, test::Bytes data) : layout(truth), bytes(std::move(data))
    {
        window.reach(std::ssize(bytes));
    }
    explicit Dump(const std::string &options, int frames = 2, test::Scene scene = {})
        : Dump(complete(options, 330, 200), dump_of(complete(options, 330, 200), frames, scene))
    {
    }

    Planes planes() const { return {window, layout, 0}; }
    Raster luma(int64_t origin = 0) const { return {window, layout, Component::luma, origin}; }

    DetileLayout layout;
    test::Bytes bytes;
    HeldEvidence evidence{bytes, HeldEvidence::Part::all};
    Window window{evidence, 0};
};

TEST(Segments, JoinByTheirStepsAndShowFiller)
{
    const Segment ramp{10, 11, 12, 13, 14, 15, 16, 17};
    const Segment grain{12, 9, 14, 11, 16, 13, 18, 15};
    const Segment raised{12, 13, 14, 15, 16, 17, 18, 19};
    EXPECT_EQ(join_cost(ramp, ramp), 0);
    EXPECT_LT(join_cost(ramp, grain), join_cost(ramp, raised));
    EXPECT_EQ(steps_along(ramp), 7);
    EXPECT_TRUE(is_filler({}));
    EXPECT_TRUE(is_filler({3, 200, 90, 250, 17, 140, 60, 222}));
    EXPECT_FALSE(is_filler({16, 16, 235, 235, 235, 16, 16, 235}));
}

TEST(Rasters, GiveTheSamplesThatTheKernelsDo)
{
    for (const std::string &name : test::tiling_names()) {
        const DetileLayout layout = complete(name, 300, 270);
        const Dump dump(layout, test::random_bytes(layout.frame_bytes));
        const DetileFormat format = detile_format_for_depth(layout.tiling->depth);
        const test::PackedPicture want(format, 300, 270, test::untiled(dump.bytes, layout, format));
        const auto top_bits = [&](size_t plane, int x, int y) {
            const uint8_t *row = want.picture.data[plane] + y * want.picture.stride[plane];
            return layout.tiling->depth == 8 ? row[x] : (row[2 * x] | row[2 * x + 1] << 8) >> 2;
        };
        int wrong = 0;
        const Planes planes = dump.planes();
        for (int i = 0; i < 3000; i++) {
            const Raster &raster = planes.all[i % 3];
            const int x = i * 13 % (raster.lines(Axis::columns) - 7);
            const int y = i * 29 % (raster.lines(Axis::rows) - 7);
            for (int k = 0; k < segment_length; k++) {
                wrong += raster.segment(Axis::rows, y, x)[k] != top_bits(i % 3, x + k, y) ? 1 : 0;
                wrong +=
                    raster.segment(Axis::columns, x, y)[k] != top_bits(i % 3, x, y + k) ? 1 : 0;
            }
        }
        EXPECT_EQ(wrong, 0) << name;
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

TEST(Profiles, ShowWhereThePictureEnds)
{
    Dump dump("nv12_32l32");
    dump.layout.height = 224;
    const Profile rows(dump.luma(), Axis::rows);
    EXPECT_EQ(rows.filled(), 200);
    EXPECT_GT(rows.ledge(200), 2);
    EXPECT_LT(rows.ledge(192), 0.5);
}

TEST(Profiles, DoNotTakeFieldsThatHaveMovedApartForNoise)
{
    const DetileLayout layout = complete("nv12", 330, 200);
    test::Bytes bytes = dump_of(layout, 1);
    // A bright upright bar, which only one field shows.
    for (ptrdiff_t row = 0; row < 200; row += 2)
        std::fill_n(bytes.begin() + 330 * row + 100, 6, 250);
    const Dump dump(layout, bytes);
    EXPECT_FALSE(Profile(dump.luma(), Axis::columns)[102].is_noise());
}

TEST(TilePhase, IsFoundToTheByte)
{
    for (const char *name : {"hm12", "nv12_4l4", "nv12_col128", "mt2110t"}) {
        const DetileLayout layout = complete(name, 330, 200);
        const Dump dump(layout, test::Bytes(3) + dump_of(layout, 1));
        EXPECT_EQ(std::ranges::count(phase_moves(dump.luma()), 3), 1) << name;
        EXPECT_EQ(out_of_phase(dump.luma(3)), 0) << name;
        EXPECT_GT(out_of_phase(dump.luma(2)), 1) << name;
    }
}

TEST(TilePhase, ShowsInMediaTeksLowBitsWhereAllElseIsGray)
{
    const Dump dump("mt2110t", 1, {test::Scene::Colour::gray});
    EXPECT_EQ(out_of_phase(dump.planes().cb()), 0);
    for (const int move : {1, 16, -16})
        EXPECT_GT(out_of_phase(dump.planes().moved(0, move).cb()), 1) << move;
}

TEST(Corner, IsFoundToTheSampleBetweenBars)
{
    for (const char *name : {"nv12", "p010", "nv15", "hm12:stride=336"}) {
        const Dump dump(name, 2, {.shape = test::Scene::Shape::pillarbox});
        const int64_t next = dump.layout.frame_bytes;
        const Bits right = corner_break(dump.luma(next));
        EXPECT_GT(right, least_corner) << name;
        for (const int steps : {-12, -1, 1, 12}) {
            const int64_t move = steps * dump.luma().whole_step();
            EXPECT_LT(corner_break(dump.luma(next + move)), right) << name << ' ' << steps;
            EXPECT_EQ(plainest_corner(dump.luma(next + move)), -move) << name;
        }
    }
}

TEST(Borders, PinOnlyTheRightPlace)
{
    const Dump dump("hm12");
    const int64_t next = dump.layout.frame_bytes;
    EXPECT_TRUE(borders_of(dump.luma(next)).pin_it());
    for (const int move : {1, 16, 256, 720 * 16, -256, -720 * 16})
        EXPECT_LT(borders_of(dump.luma(next + move)).fit() + 1, borders_of(dump.luma(next)).fit())
            << move;
}

TEST(Placement, FindsAPlaneAtAnyByte)
{
    const DetileLayout layout = complete("nv12_32l32", 330, 200);
    Dump dump(layout, test::random_bytes(54321) + dump_of(layout, 1));
    const Raster luma = dump.luma();
    const auto found =
        place(dump.window, {&luma, 1}, {.least = 0, .greatest = 90000, .convincing = plain_fit});
    EXPECT_EQ(found.value_or(Placement{}).move, 54321);
}

TEST(Pitch, IsFoundWithOrWithoutASize)
{
    for (const auto &[options, pitch] : {std::pair("hm12:stride=528", 528),
                                         {"nv12:stride=333", 333},
                                         {"m420:stride=400", 400},
                                         {"nv12_col128:column_height=371", 371},
                                         {"nv12mt:stride=640", 640}}) {
        Dump dump(options);
        for (const DetileLayout &asked :
             {DetileLayout{dump.layout.tiling, 330, 200}, {dump.layout.tiling}}) {
            const Pitch found =
                measure_pitch(dump.window, asked, 0, pitch_places(dump.window, asked, 0), {})
                    .value_or(Pitch{});
            EXPECT_EQ(found.value, pitch) << options;
            EXPECT_GT(found.contrast, least_pitch_contrast) << options;
        }
    }
}

TEST(Pitch, IsStraightenedInASlantingPicture)
{
    Dump dump("nv12:stride=333", 2, {.shape = test::Scene::Shape::slanting});
    const DetileLayout asked{dump.layout.tiling, 330, 200};
    const std::vector<int64_t> places = pitch_places(dump.window, asked, 0);
    for (const int pitch : {331, 333, 336})
        EXPECT_EQ(straightened(dump.window, asked, {pitch, 0}, places, {}).value, 333) << pitch;
}

TEST(FrameStart, IsFoundAfterBlackFramesOfNoRulesSize)
{
    const DetileLayout layout = complete("nv12_4l4:frame_bytes=123457", 330, 200);
    Dump dump(layout, test::black_dump_of(layout, 2) + dump_of(layout, 1));
    EXPECT_EQ(measure_frame_start(dump.window, layout, true, 0, {2 * 123457 - 100}, {}),
              2 * 123457);
}

TEST(ChromaKind, TellsChromaFromLumaAndFiller)
{
    const Dump colour("nv12:frame_bytes=200000");
    EXPECT_EQ(chroma_kind(colour.planes()), ChromaKind::colour);
    EXPECT_EQ(chroma_kind(colour.planes().moved(0, -40000)), ChromaKind::luma);
    EXPECT_EQ(chroma_kind(colour.planes().moved(0, 40000)), ChromaKind::filler);
    EXPECT_EQ(chroma_kind(Dump("nv12", 1, {test::Scene::Colour::gray}).planes()), ChromaKind::gray);
}

TEST(Alignment, IsClearOnlyWhereChromaBelongs)
{
    const Dump dump("nv12");
    EXPECT_TRUE(measure_alignment(dump.planes()).is_clear);
    EXPECT_FALSE(measure_alignment(dump.planes().moved(0, 330 * 12)).is_clear);
}

TEST(ChromaOffset, IsFoundAtAnyByteWithTheBuffersHeight)
{
    for (const char *options : {"hm12:stride=336:buffer_height=208:chroma_offset=91003",
                                "yuv420p:buffer_height=230:chroma_offset=80001",
                                "nv12_col128:buffer_height=218:column_height=400"}) {
        Dump dump(options);
        DetileLayout open = dump.layout;
        open.buffer_height = open.chroma_offset = open.frame_bytes = 0;
        const DetileLayout found = measure_chroma_offset(dump.window, open, 0, 2).value_or(open);
        EXPECT_EQ(found.chroma_offset, dump.layout.chroma_offset) << options;
        EXPECT_EQ(found.buffer_height, dump.layout.buffer_height) << options;
    }
}

TEST(FrameBytes, AreFoundAtAnyByteThoughTheSceneChanges)
{
    for (const char *options :
         {"hm12:frame_bytes=300007", "nv12:frame_bytes=99006", "m420:frame_bytes=101011"}) {
        const DetileLayout layout = complete(options, 330, 200);
        Dump dump(layout, dump_of(layout, 1) + dump_of(layout, 1, {.seed = 5}) + test::Bytes(777));
        dump.layout.frame_bytes = 0;
        EXPECT_EQ(measure_frame_bytes(dump.window, dump.layout, 0), layout.frame_bytes) << options;
    }
}

TEST(PictureSize, GrowsFromATrialToThePadding)
{
    Dump dump("nv12_32l32");
    const std::vector<Size> trials =
        trial_sizes(dump.window, with_pitch({dump.layout.tiling}, 352), 0);
    ASSERT_FALSE(trials.empty());
    EXPECT_EQ(trials.front(), (Size{330, 200}));

    dump.layout.width = 200;
    dump.layout.height = 100;
    EXPECT_EQ(measure_size(dump.window, dump.layout, 0), (Size{330, 200}));
}

TEST(Resemblance, IsToTheNextFrameAndNotToAPlaceWithinIt)
{
    const Dump dump("hm12", 3);
    const int64_t frame = dump.layout.frame_bytes;
    EXPECT_GT(nearer_by(dump.luma(), frame, frame + 720 * 48), 8);
}

} // namespace
} // namespace detile::measure::search
