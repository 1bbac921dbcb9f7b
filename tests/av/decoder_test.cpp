// SPDX-License-Identifier: BSD-2-Clause
// The reader and the decoder, as a player would use them.
#include "tests/av/fixtures.hpp"
#include "tests/support/formulas.hpp"

#include <unistd.h>

#include <thread>

namespace detile::test {
namespace {

using Reader = std::unique_ptr<DetileAvReader, av::Release<detile_av_reader_close>>;
using Decoder = std::unique_ptr<DetileAvDecoder, av::Release<detile_av_decoder_close>>;

Decoder open_decoder(const AVCodecParameters *parameters, const DetileAvConfig *config)
{
    DetileAvDecoder *decoder = nullptr;
    av::check(detile_av_decoder_open(&decoder, parameters, config), "no decoder");
    return Decoder(decoder);
}

av::Packet packet_of(const Bytes &bytes)
{
    av::Packet packet = av::make_packet();
    av::check(av_new_packet(packet.get(), static_cast<int>(bytes.size())), "no packet");
    std::ranges::copy(bytes, packet->data);
    return packet;
}

class Playing : public AvTest {
protected:
    static constexpr int frames = 4;

    Playing()
    {
        std::ofstream(path, std::ios::binary)
            .write(reinterpret_cast<const char *>(data.data()), std::ssize(data));
        config.layout = request("hm12", 720, 480);
        DetileAvReader *opened = nullptr;
        av::check(detile_av_reader_open(&opened, path.c_str(), &config), "no reader");
        reader.reset(opened);
        decoder = open_decoder(detile_av_reader_stream(opened)->codecpar, nullptr);
    }
    ~Playing() override { unlink(path.c_str()); }

    void expect_next(int index)
    {
        ASSERT_EQ(detile_av_reader_read(reader.get(), packet.get()), 0);
        ASSERT_EQ(detile_av_decoder_decode(decoder.get(), frame.get(), packet.get()), 0);
        EXPECT_EQ(frame->pts, index);
        EXPECT_TRUE(bytes_of(*frame) == untiled(std::span(data).subspan(index * layout.frame_bytes),
                                                layout, DETILE_FORMAT_YUV420P));
    }

    const std::string path = testing::TempDir() + concat("capture-", getpid(), ".hm12");
    const DetileLayout layout = complete("hm12", 720, 480);
    const Bytes data = random_bytes(frames * layout.frame_bytes + 1000);
    Reader reader;
    Decoder decoder;
    av::Packet packet = av::make_packet();
};

TEST_F(Playing, ReadsEveryWholeFrameWithTheCardsTags)
{
    const AVStream &stream = *detile_av_reader_stream(reader.get());
    EXPECT_EQ(stream.duration, frames);
    EXPECT_EQ(av_cmp_q(stream.time_base, {1001, 30000}), 0);
    EXPECT_EQ(stream.codecpar->field_order, AV_FIELD_BB);
    EXPECT_EQ(text_of(*detile_av_reader_layout(reader.get())), text_of(layout));
    for (int i = 0; i < frames; i++)
        expect_next(i);
    EXPECT_EQ(av_cmp_q(frame->sample_aspect_ratio, {10, 11}), 0);
    EXPECT_EQ(frame->color_range, AVCOL_RANGE_MPEG);
    EXPECT_EQ(frame->colorspace, AVCOL_SPC_SMPTE170M);
    EXPECT_EQ(detile_av_reader_read(reader.get(), packet.get()), AVERROR_EOF);
    EXPECT_NE(log.warnings.find("1000 bytes"), std::string::npos);
}

TEST_F(Playing, SeeksExactlyEvenAfterTheEnd)
{
    for (const auto &[asked, reached] : {std::pair{2, 2}, {99, 3}, {-5, 0}, {1, 1}}) {
        ASSERT_EQ(detile_av_reader_seek(reader.get(), asked), 0);
        expect_next(reached);
        while (detile_av_reader_read(reader.get(), packet.get()) == 0) {
        }
    }
}

TEST_F(Playing, BuffersArePooledAndOutliveTheirSource)
{
    expect_next(0);
    const uint8_t *const first_packet = packet->data;
    const uint8_t *const first_picture = frame->data[0];
    expect_next(1);
    EXPECT_EQ(packet->data, first_packet);
    EXPECT_EQ(frame->data[0], first_picture);

    const Bytes picture = bytes_of(*frame);
    reader.reset();
    decoder.reset();
    EXPECT_TRUE(bytes_of(*frame) == picture);
    EXPECT_EQ(packet->data[0], data[layout.frame_bytes]);
}

using Decoding = AvTest;

TEST_F(Decoding, AMissingFileIsNamed)
{
    config.layout = request("hm12", 720, 480);
    DetileAvReader *reader = nullptr;
    EXPECT_EQ(detile_av_reader_open(&reader, "no such file", &config), AVERROR(ENOENT));
    EXPECT_EQ(log.errors, "cannot open no such file: No such file or directory\n");
}

TEST_F(Decoding, KeepsTenBitsUnlessAsked)
{
    config.layout = request("sand30", 100, 48);
    const DetileLayout layout = complete("sand30", 100, 48);
    const Bytes bytes = random_bytes(layout.frame_bytes);
    for (const auto &[asked, given] : {std::pair{AV_PIX_FMT_NONE, DETILE_FORMAT_YUV420P10LE},
                                       {AV_PIX_FMT_P010LE, DETILE_FORMAT_P010LE},
                                       {AV_PIX_FMT_NV12, DETILE_FORMAT_NV12}}) {
        config.format = asked;
        ASSERT_EQ(detile_av_decoder_decode(open_decoder(nullptr, &config).get(), frame.get(),
                                           packet_of(bytes).get()),
                  0);
        EXPECT_EQ(frame->format, detile_av_pix_fmt(given));
        EXPECT_TRUE(bytes_of(*frame) == expected_picture(bytes, layout, given));
    }
    config.format = AV_PIX_FMT_RGB24;
    EXPECT_THROW(open_decoder(nullptr, &config), av::Failure);
}

TEST_F(Decoding, AShortPacketIsRefusedAndTheNextIsDecoded)
{
    config.layout = complete("m420", 16, 16);
    const Decoder decoder = open_decoder(nullptr, &config);
    for (const int size : {383, 384, 383, 384})
        EXPECT_EQ(
            detile_av_decoder_decode(decoder.get(), frame.get(), packet_of(Bytes(size)).get()),
            size == 384 ? 0 : AVERROR_INVALIDDATA);
}

TEST_F(Decoding, ThreadsGiveTheSamePicture)
{
    config.threads = 4;
    const auto decode_thrice = [&](const char *name) {
        DetileAvConfig own = config;
        own.layout = complete(name, 4001, 3111);
        ASSERT_EQ(detile_slice_count(own.layout.width, own.layout.height, own.threads), 3);
        own.log = {};
        const Bytes bytes = random_bytes(own.layout.frame_bytes);
        const Bytes expected =
            untiled(bytes, own.layout, detile_format_for_depth(own.layout.tiling->depth));
        const Decoder decoder = open_decoder(nullptr, &own);
        for (int i = 0; i < 3; i++) {
            const av::Frame picture = av::make_frame();
            ASSERT_EQ(
                detile_av_decoder_decode(decoder.get(), picture.get(), packet_of(bytes).get()), 0);
            EXPECT_TRUE(bytes_of(*picture) == expected) << name;
        }
    };
    const std::jthread other(decode_thrice, "mt2110t");
    decode_thrice("hm12");
}

TEST(Tiling, SlicesOnThreadsShareNoByte)
{
    for (const char *name : {"mt2110t", "m420", "nv12_8l128", "sand30"}) {
        const DetileLayout layout = complete(name, 300, 301);
        const PackedPicture from(DETILE_FORMAT_NV12, 300, 301, random_bytes(140000));
        Bytes frame(layout.frame_bytes, 0xa5);
        std::vector<std::jthread> threads;
        threads.reserve(4);
        for (int i = 0; i < 4; i++) {
            threads.emplace_back([&, i] {
                DetileOptions slice{};
                detile_slice_select(&slice, 301, i, 4);
                detile_tile(frame.data(), frame.size(), &from.picture, &layout, &slice, nullptr);
            });
        }
        threads.clear();
        EXPECT_TRUE(frame == tiled(from.bytes, layout, DETILE_FORMAT_NV12)) << name;
    }
}

} // namespace
} // namespace detile::test
