// SPDX-License-Identifier: BSD-2-Clause
// One loop for every kind of input.
#include "tests/av/fixtures.hpp"
#include "tests/detect/scene.hpp"

#include <unistd.h>

#include <filesystem>
#include <thread>

namespace detile::test {
namespace {

class AnyInput : public AvTest {
protected:
    AnyInput()
    {
        std::filesystem::create_directories(folder);
        detile_av_input_config_init(&settings);
        settings.log = *log.get();
    }
    ~AnyInput() override { std::filesystem::remove_all(folder); }

    std::string saved(const char *name, const Bytes &bytes) const
    {
        std::ofstream(folder / name, std::ios::binary)
            .write(reinterpret_cast<const char *>(bytes.data()), std::ssize(bytes));
        return folder / name;
    }

    int open(const std::string &url)
    {
        DetileAvInput *opened = nullptr;
        const int result = detile_av_input_open(&opened, url.c_str(), &settings);
        input.reset(opened);
        return result;
    }

    const AVFormatContext &format() const { return *detile_av_input_format(input.get()); }

    /// The rest of the video, through FFmpeg's own decoder.
    Bytes played(bool expects_no_copy = true)
    {
        const AVCodecParameters *video = format().streams[0]->codecpar;
        const AVCodec *codec = avcodec_find_decoder(video->codec_id);
        const av::CodecContext decoder(av::allocated(avcodec_alloc_context3(codec)));
        av::check(avcodec_parameters_to_context(decoder.get(), video), "no parameters");
        av::check(avcodec_open2(decoder.get(), codec, nullptr), "no decoder");
        Bytes pictures;
        const av::Packet packet = av::make_packet();
        while (detile_av_input_read(input.get(), packet.get()) == 0) {
            av::check(avcodec_send_packet(decoder.get(), packet.get()), "refused");
            av::check(avcodec_receive_frame(decoder.get(), frame.get()), "no picture");
            EXPECT_TRUE(frame->data[0] == packet->data || !expects_no_copy);
            pictures = std::move(pictures) + bytes_of(*frame);
        }
        return pictures;
    }

    static Bytes pictures_of(const Bytes &dump, const DetileLayout &layout, int first = 0)
    {
        Bytes all;
        for (int64_t at = first * layout.frame_bytes; at < std::ssize(dump);
             at += layout.frame_bytes)
            all = std::move(all) + untiled(std::span(dump).subspan(at), layout,
                                           detile_format_for_depth(layout.tiling->depth));
        return all;
    }

    const std::filesystem::path folder = testing::TempDir() + concat("input-", getpid());
    DetileAvInputConfig settings{};
    std::unique_ptr<DetileAvInput, av::Release<detile_av_input_close>> input;
};

TEST_F(AnyInput, ADumpIsMeasuredWhateverItIsCalled)
{
    const DetileLayout layout = complete("nv12_32l32", 352, 288);
    const Bytes dump = dump_of(layout, 3);
    for (const char *name : {"dump.yuv", "dump.nv12", "dump.raw", "dump"}) {
        ASSERT_EQ(open(saved(name, dump)), 0) << name << log.errors;
        EXPECT_EQ(format().streams[0]->codecpar->codec_id, AV_CODEC_ID_RAWVIDEO);
        EXPECT_EQ(format().duration, 120'000);
        EXPECT_TRUE(played() == pictures_of(dump, layout)) << name;
    }
}

TEST_F(AnyInput, ADumpSeeksToTheFrameOnScreen)
{
    const DetileLayout layout = complete("p010_tile4", 202, 70);
    const Bytes dump = random_bytes(5 * layout.frame_bytes);
    settings.tiled.layout = request("p010_tile4:padding=tight", 202, 70);
    settings.tiled.frame_rate = {30000, 1001};
    ASSERT_EQ(open(saved("noise.bin", dump)), 0) << log.errors;
    for (const auto &[time, first] :
         {std::pair{133'466, 4}, {100'000, 2}, {-5, 0}, {9'000'000, 4}}) {
        ASSERT_EQ(detile_av_input_seek(input.get(), time), 0);
        EXPECT_TRUE(played() == pictures_of(dump, layout, first)) << time;
    }
}

TEST_F(AnyInput, APipeLosesNothingToTheProbing)
{
    const DetileLayout layout = complete("hm12", 352, 288);
    const Bytes dump = dump_of(layout, 6);
    int ends[2];
    ASSERT_EQ(pipe(ends), 0);
    std::thread writer([&] {
        EXPECT_EQ(write(ends[1], dump.data(), dump.size()), std::ssize(dump));
        close(ends[1]);
    });
    settings.tiled.layout = request("hm12", 352, 288);
    EXPECT_EQ(open(concat("pipe:", ends[0])), 0) << log.errors;
    EXPECT_TRUE(input && played() == pictures_of(dump, layout));
    EXPECT_EQ(detile_av_input_seek(input.get(), 0), AVERROR(ESPIPE));
    close(ends[0]);
    writer.join();
}

TEST_F(AnyInput, ASkyThatFFmpegTakesForSoundIsADump)
{
    settings.tiled.layout = request("hm12:padding=tight", 320, 192);
    for (const int level : {214, 21, 77, 0x47}) {
        Bytes sky = random_bytes(320 * 192 * 3);
        for (uint8_t &byte : sky)
            byte = static_cast<uint8_t>(level + (level == 0x47 ? 0 : byte % 3 - 1));
        ASSERT_EQ(open(saved("sky.bin", sky)), 0) << log.errors;
        EXPECT_EQ(format().streams[0]->codecpar->width, 320) << level;
    }
}

TEST_F(AnyInput, StoredFramesAreUntiled)
{
    Bytes dump;
    for (int i = 0; i < 3 * 1536; i++)
        dump.push_back(static_cast<uint8_t>(i % 1536 * (1 + i / 1536) % 251));
    const DetileLayout layout = complete("hm12:padding=tight", 32, 32);
    for (const char *name : {"tiled.mkv", "tiled.nut", "tiled.avi"}) {
        ASSERT_EQ(open(concat(DETILE_STORED_FILES "/", name)), 0) << log.errors;
        EXPECT_TRUE(played() == pictures_of(dump, layout)) << name;
        ASSERT_EQ(detile_av_input_seek(input.get(), 20'000), 0);
        EXPECT_TRUE(played() == pictures_of(dump, layout)) << name;
    }
}

TEST_F(AnyInput, AnOrdinaryFileIsLeftToLibavformatWhateverIsSaidOfDumps)
{
    const Bytes picture = picture_of({}, DETILE_FORMAT_YUV420P, 352, 288, 0);
    const auto text = [](std::string_view words) { return Bytes(words.begin(), words.end()); };
    settings.tiled.layout = request("hm12", 352, 288);
    ASSERT_EQ(open(saved("film.hm12", text("YUV4MPEG2 W352 H288 F25:1\nFRAME\n") + picture)), 0);
    EXPECT_STREQ(format().iformat->name, "yuv4mpegpipe");
    EXPECT_TRUE(played() == picture);

    const Bytes gray(64, 99);
    saved("f1.pgm", text("P5 8 8 255\n") + gray);
    saved("f2.pgm", text("P5 8 8 255\n") + gray);
    ASSERT_EQ(open(folder / "f%d.pgm"), 0) << log.errors;
    EXPECT_TRUE(played(false) == gray + gray);
}

TEST(InputConfig, NullIsLeftAlone)
{
    EXPECT_EXIT((detile_av_input_config_init(nullptr), std::exit(0)), testing::ExitedWithCode(0),
                "");
    EXPECT_EXIT((detile_av_config_init(nullptr), std::exit(0)), testing::ExitedWithCode(0), "");
}

TEST_F(AnyInput, FailuresNameTheirCause)
{
    EXPECT_EQ(open(folder / "missing.mkv"), AVERROR(ENOENT));
    EXPECT_EQ(open(saved("noise.bin", random_bytes(100'000))), AVERROR_INVALIDDATA);
    EXPECT_NE(log.errors.find("missing.mkv"), std::string::npos);
    EXPECT_NE(log.errors.find("cannot tell"), std::string::npos) << log.errors;
    settings.interrupt.callback = [](void *) { return 1; };
    EXPECT_EQ(open(saved("dump.bin", dump_of(complete("hm12", 352, 288), 2))), AVERROR_EXIT);
}

} // namespace
} // namespace detile::test
