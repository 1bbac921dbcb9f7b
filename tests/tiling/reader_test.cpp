// SPDX-License-Identifier: BSD-2-Clause
// Files and pipes as people bring them. The frames are noise, so the picture never decides.
#include "tests/support/pictures.hpp"

#include <gtest/gtest.h>

#include <memory>

namespace detile::test {
namespace {

enum class Kind { file, pipe };

class Reading : public testing::TestWithParam<Kind> {
protected:
    DetileStatus open(const std::string &options, int width, int height, int64_t size)
    {
        data = random_bytes(size);
        const bool is_file = GetParam() == Kind::file;
        const DetileInput input{read, is_file ? seek : nullptr, this, is_file ? size : -1};
        const DetileLayout wanted = request(options, width, height);
        DetileReader *opened = nullptr;
        const DetileStatus status = detile_reader_open(&opened, &wanted, &input, log.get());
        reader.reset(opened);
        return status;
    }

    int64_t frame_bytes() const { return detile_reader_layout(reader.get())->frame_bytes; }

    /// Reads to the end, checking each frame against the data, and counts them.
    int64_t read_all(DetileStatus last = DETILE_END)
    {
        Bytes frame(static_cast<size_t>(frame_bytes()));
        int64_t count = 0;
        DetileStatus status = DETILE_OK;
        for (int64_t index = 0; (status = detile_reader_read(reader.get(), frame.data(),
                                                             frame.size(), &index)) == DETILE_OK;
             count++)
            EXPECT_TRUE(
                std::equal(frame.begin(), frame.end(), data.data() + index * frame_bytes()));
        EXPECT_EQ(status, last);
        return count;
    }

    Bytes data;
    int64_t failing_from = INT64_MAX;
    LogRecorder log;
    std::unique_ptr<DetileReader, decltype(&detile_reader_close)> reader{nullptr,
                                                                         detile_reader_close};

private:
    static int64_t read(void *opaque, uint8_t *buffer, size_t size)
    {
        auto &self = *static_cast<Reading *>(opaque);
        if (self.position_ >= self.failing_from)
            return -1;
        const auto count =
            std::min<int64_t>({static_cast<int64_t>(size), std::ssize(self.data) - self.position_,
                               1 + self.position_ % 4099, self.failing_from - self.position_});
        std::copy_n(self.data.data() + self.position_, count, buffer);
        self.position_ += count;
        return count;
    }

    static int seek(void *opaque, int64_t offset)
    {
        auto &self = *static_cast<Reading *>(opaque);
        self.position_ = std::min<int64_t>(offset, std::ssize(self.data));
        return 0;
    }

    int64_t position_ = 0;
};

TEST_P(Reading, ShortReadsGiveWholeFrames)
{
    ASSERT_EQ(open("m420", 64, 48, 5 * 4608), DETILE_OK);
    EXPECT_EQ(detile_reader_frame_count(reader.get()), GetParam() == Kind::file ? 5 : -1);
    EXPECT_EQ(read_all(), 5);
    EXPECT_EQ(log.warnings, "");
}

TEST_P(Reading, APartOfAFrameIsLeftOutWithOneWarning)
{
    ASSERT_EQ(open("m420", 64, 48, 3 * 4608 + 100), DETILE_OK);
    EXPECT_EQ(read_all(), 3);
    EXPECT_EQ(read_all(), 0);
    EXPECT_EQ(log.warnings, "the input ends in mid-frame: the last 100 bytes, of a frame of 4608, "
                            "are left out after 3 whole frames\n");
}

TEST_P(Reading, LessThanOneFrameGivesBothSizes)
{
    EXPECT_EQ(open("m420", 64, 48, 4607), DETILE_ERROR_DATA);
    EXPECT_EQ(log.errors,
              "the input has 4607 bytes, less than one frame: m420 at 64x48 needs 4608\n");
    EXPECT_EQ(reader, nullptr);
}

TEST_P(Reading, AnEmptyInputIsAnError)
{
    EXPECT_EQ(open("hm12", 64, 48, 0), DETILE_ERROR_DATA);
    EXPECT_NE(log.errors.find("has 0 bytes"), std::string::npos) << log.errors;
}

TEST_P(Reading, TheSizeDecidesBetweenProducers)
{
    ASSERT_EQ(open("sand8", 128, 72, 13824), DETILE_OK);
    EXPECT_EQ(detile_reader_layout(reader.get())->buffer_height, 72);
    EXPECT_NE(log.notes.find("buffer_height=72"), std::string::npos) << log.notes;
    EXPECT_EQ(read_all(), 1);
    EXPECT_EQ(log.warnings, "");
}

TEST_P(Reading, WhenNothingDecidesAWarningNamesTheOtherRule)
{
    // Ten frames of one producer's are nine of the other's.
    ASSERT_EQ(open("sand8", 128, 72, 138240), DETILE_OK);
    EXPECT_EQ(detile_reader_layout(reader.get())->buffer_height, 80);
    EXPECT_NE(log.warnings.find("give buffer_height=72"), std::string::npos) << log.warnings;
    EXPECT_EQ(read_all(), 9);
}

TEST_P(Reading, AFailedReadIsNotTheEnd)
{
    failing_from = 2 * 4608;
    ASSERT_EQ(open("m420", 64, 48, 5 * 4608), DETILE_OK);
    EXPECT_EQ(read_all(DETILE_ERROR_IO), 2);
    EXPECT_EQ(log.errors, "cannot read the input at byte 9216\n");
}

TEST_P(Reading, AReadThatFailsWhileLookingLosesNoFrameBeforeIt)
{
    // Two rules fit, so the input is looked into.
    failing_from = 2 * 15360;
    ASSERT_EQ(open("sand8", 128, 72, 138240), DETILE_OK);
    EXPECT_EQ(read_all(DETILE_ERROR_IO), 2);
}

TEST_P(Reading, SeekingIsExactOrRefused)
{
    ASSERT_EQ(open("m420", 64, 48, 5 * 4608), DETILE_OK);
    if (GetParam() == Kind::pipe) {
        EXPECT_EQ(detile_reader_seek(reader.get(), 3), DETILE_ERROR_UNSUPPORTED);
        EXPECT_EQ(read_all(), 5);
        return;
    }
    for (const int64_t index : {3, 0, 5, 4}) {
        ASSERT_EQ(detile_reader_seek(reader.get(), index), DETILE_OK);
        EXPECT_EQ(read_all(), 5 - index);
    }
    EXPECT_EQ(detile_reader_seek(reader.get(), -1), DETILE_ERROR_ARGUMENT);
    EXPECT_EQ(detile_reader_seek(reader.get(), INT64_MAX), DETILE_ERROR_ARGUMENT);
}

INSTANTIATE_TEST_SUITE_P(, Reading, testing::Values(Kind::file, Kind::pipe), [](const auto &test) {
    return test.param == Kind::file ? "file" : "pipe";
});

TEST(Carrier, ItsSizeDecidesOrRefuses)
{
    const auto stride_from = [](size_t size) -> std::string {
        LogRecorder log;
        DetileLayout layout = request("hm12", 640, 480);
        const Bytes frame = random_bytes(static_cast<int64_t>(size));
        detile_layout_from_frame(&layout, frame.data(), size, 0, log.get());
        return log.errors + log.warnings + std::to_string(layout.stride);
    };
    EXPECT_EQ(stride_from(518400), "720");
    EXPECT_EQ(stride_from(460800), "640");
    EXPECT_EQ(stride_from(470000), "640");
    EXPECT_NE(stride_from(460799).find("460799 bytes is too small"), std::string::npos);
    EXPECT_NE(stride_from(460799).find("needs 460800"), std::string::npos);
}

} // namespace
} // namespace detile::test
