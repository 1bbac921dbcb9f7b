// SPDX-License-Identifier: BSD-2-Clause
// FFmpeg's objects for the tests of libdetile-av.
#pragma once

#include "av/handles.hpp"
#include "tests/support/pictures.hpp"

#include <detile/av.h>

#include <gtest/gtest.h>

namespace detile::test {

inline Bytes bytes_of(const AVFrame &frame)
{
    const auto format = static_cast<AVPixelFormat>(frame.format);
    Bytes bytes(av_image_get_buffer_size(format, frame.width, frame.height, 1));
    av_image_copy_to_buffer(bytes.data(), static_cast<int>(bytes.size()), frame.data,
                            frame.linesize, format, frame.width, frame.height, 1);
    return bytes;
}

class AvTest : public testing::Test {
protected:
    AvTest()
    {
        detile_av_config_init(&config);
        config.log = *log.get();
    }

    LogRecorder log;
    DetileAvConfig config{};
    av::Frame frame = av::make_frame();
};

} // namespace detile::test
