// SPDX-License-Identifier: BSD-2-Clause
// <detile/probe.h>
#include "tests/detect/scene.hpp"

#include <gtest/gtest.h>

#include <memory>

namespace detile::test {
namespace {

struct Probing {
    explicit Probing(const Source &source, const DetileLayout &asked = {})
    {
        DetileProbe *opened = nullptr;
        status = detile_probe_open(&opened, &asked, source.get(), log.get());
        probe.reset(opened);
        while (opened && detile_probe_candidate(opened, ranking.size()))
            ranking.push_back(*detile_probe_candidate(opened, ranking.size()));
    }

    DetileVerdict verdict() const { return detile_probe_verdict(probe.get()); }

    /// The sizes of the candidates with this standing.
    std::string sizes(DetileStanding standing) const
    {
        std::string text;
        for (const DetileCandidate &candidate : ranking) {
            if (candidate.standing == standing)
                text += std::to_string(candidate.layout.width) + 'x' +
                        std::to_string(candidate.layout.height) + ' ';
        }
        return text;
    }

    LogRecorder log;
    DetileStatus status;
    std::unique_ptr<DetileProbe, void (*)(DetileProbe *)> probe{nullptr, detile_probe_close};
    std::vector<DetileCandidate> ranking;
};

TEST(Probe, SaysWhenNothingBearsOutTheFramesLength)
{
    const DetileLayout truth = complete("m420", 400, 260);
    const Bytes whole = dump_of(truth, 3);
    EXPECT_EQ(Probing(Source(whole, Medium::file)).log.warnings, "");
    const Probing cut(Source(head(whole, truth.frame_bytes * 5 / 2 + 7), Medium::file));
    EXPECT_NE(cut.log.warnings.find("the padding is uncertain"), std::string::npos);
}

TEST(Probe, IsUnsureWhereOtherPaddingIsAsGood)
{
    // After junk, gray chroma takes about the same bits from one sample further on.
    const DetileLayout truth =
        complete("yuv420p10le:stride=660:buffer_height=212:chroma_offset=150398:frame_bytes=230302",
                 330, 200);
    const Source source(junk_dump_of(truth, 3, {Scene::Colour::gray}), Medium::file);
    const Probing probing(source, {truth.tiling, 330, 200});
    EXPECT_EQ(probing.verdict(), DETILE_VERDICT_UNSURE);
    EXPECT_NE(probing.sizes(DETILE_STANDING_POSSIBLE), "");
}

TEST(Probe, FindsTheSizeTooAndDrawsWhatItJudged)
{
    const DetileLayout truth = complete("nv12_col128", 640, 360);
    const Source source(black_dump_of(truth, 3) + dump_of(truth, 2), Medium::pipe);
    const Probing probing(source);
    ASSERT_EQ(probing.status, DETILE_OK);
    EXPECT_EQ(probing.verdict(), DETILE_VERDICT_TILED);
    const DetileCandidate &best = probing.ranking.front();
    ASSERT_EQ(probing.sizes(DETILE_STANDING_BEST), "640x360 ");
    EXPECT_EQ(text_of(best.layout), text_of(truth));
    EXPECT_STREQ(best.producer, "rpivid");
    EXPECT_EQ(best.fault, DETILE_FAULT_NONE);
    EXPECT_GT(best.score, 0.5);
    EXPECT_NE(probing.ranking.back().fault, DETILE_FAULT_NONE);
    EXPECT_TRUE(std::ranges::is_sorted(probing.ranking, std::greater(), &DetileCandidate::score));

    const PackedPicture drawn(DETILE_FORMAT_YUV420P, 640, 360);
    ASSERT_EQ(detile_probe_draw(probing.probe.get(), 0, &drawn.picture), DETILE_OK);
    EXPECT_TRUE(drawn.bytes ==
                picture_of({}, DETILE_FORMAT_YUV420P, 640, 360, static_cast<int>(best.frame) - 3));
}

TEST(Probe, SaysWhenTheDataCannotSettleTheSize)
{
    const Source source(dump_of(complete("hm12", 1920, 1088), 1), Medium::file);
    const Probing probing(source, request("hm12", 0, 0));
    EXPECT_EQ(probing.sizes(DETILE_STANDING_BEST), "1920x1088 ");
    EXPECT_EQ(probing.sizes(DETILE_STANDING_OTHER_SIZE), "1920x1080 ");
    EXPECT_TRUE(probing.ranking.front().is_buffer_size);
}

TEST(Probe, TakesTheWidthOfACardsPictureFromWhereItEnds)
{
    for (const int width : {352, 640, 720}) {
        const Source source(dump_of(complete("hm12", width, 480), 1), Medium::file);
        EXPECT_EQ(Probing(source).sizes(DETILE_STANDING_BEST), std::to_string(width) + "x480 ");
    }
}

TEST(Probe, TellsPaddedLinearData)
{
    const Source source(picture_of({}, DETILE_FORMAT_NV12, 336, 208), Medium::file);
    const Probing probing(source, {nullptr, 330, 200});
    ASSERT_EQ(probing.verdict(), DETILE_VERDICT_LINEAR);
    const DetileCandidate &best = probing.ranking.front();
    EXPECT_EQ(best.format, DETILE_FORMAT_NV12);
    EXPECT_EQ(best.layout.tiling, nullptr);
    EXPECT_STREQ(best.tiling->name, "nv12");
    EXPECT_EQ(best.layout.stride, 336);
    EXPECT_EQ(best.layout.buffer_height, 208);
}

TEST(Probe, ReadsABoundedPartOfAHugeFile)
{
    constexpr int64_t terabyte = int64_t{1} << 40;
    const DetileLayout truth = complete("nv12_32l32", 352, 288);
    const std::pair<Bytes, DetileVerdict> cases[] = {
        {dump_of(truth, 2), DETILE_VERDICT_TILED},
        {black_dump_of(truth, 1), DETILE_VERDICT_FLAT},
        {random_bytes(1 << 20), DETILE_VERDICT_UNSURE}};
    for (const auto &[bytes, verdict] : cases) {
        const Source source(bytes, Medium::file, terabyte);
        EXPECT_EQ(Probing(source, {nullptr, 352, 288}).verdict(), verdict);
        EXPECT_LT(source.bytes_read, 100 * truth.frame_bytes);
    }
}

TEST(Probe, ObeysTheGeometryThatIsGiven)
{
    const DetileLayout truth = complete("nv12_4l4:stride=512", 352, 288);
    const Source source(dump_of(truth, 2), Medium::file);
    const Probing probing(source, {.stride = 512});
    ASSERT_EQ(probing.verdict(), DETILE_VERDICT_TILED);
    EXPECT_EQ(text_of(probing.ranking.front().layout), text_of(truth));
    for (const DetileCandidate &candidate : probing.ranking)
        EXPECT_EQ(candidate.layout.stride, 512);
}

TEST(Probe, NamesTheCauseOfAFailure)
{
    const auto expect_failure = [](const Probing &probing, DetileStatus status, const char *cause) {
        EXPECT_EQ(probing.status, status);
        EXPECT_EQ(probing.probe, nullptr);
        EXPECT_NE(probing.log.errors.find(cause), std::string::npos) << probing.log.errors;
    };
    for (const Medium medium : {Medium::file, Medium::pipe}) {
        const Source source(random_bytes(1000), medium);
        expect_failure(Probing(source), DETILE_ERROR_DATA, "1000 bytes, less than one frame");
    }
    Source source(random_bytes(100'000), Medium::file);
    expect_failure(Probing(source, {nullptr, 1, 1}), DETILE_ERROR_ARGUMENT, "1x1 is out of range");
    expect_failure(Probing(source, {.stride = 8}), DETILE_ERROR_ARGUMENT, "no tiling fits");
    source.fails = true;
    expect_failure(Probing(source), DETILE_ERROR_IO, "cannot read");
}

TEST(Probe, DrawsOnlyWhatThereIs)
{
    const Source source(random_bytes(100'000), Medium::file);
    const Probing probing(source, {nullptr, 64, 64});
    const PackedPicture planar(DETILE_FORMAT_YUV420P, 64, 64);
    const PackedPicture nv12(DETILE_FORMAT_NV12, 64, 64);
    const PackedPicture narrow(DETILE_FORMAT_YUV420P, 32, 64);
    DetileProbe *probe = probing.probe.get();
    EXPECT_EQ(detile_probe_draw(probe, 0, &planar.picture), DETILE_OK);
    EXPECT_EQ(detile_probe_draw(probe, probing.ranking.size(), &planar.picture),
              DETILE_ERROR_ARGUMENT);
    EXPECT_EQ(detile_probe_draw(probe, 0, &nv12.picture), DETILE_ERROR_ARGUMENT);
    EXPECT_EQ(detile_probe_draw(probe, 0, &narrow.picture), DETILE_ERROR_ARGUMENT);
}

} // namespace
} // namespace detile::test
