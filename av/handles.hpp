// SPDX-License-Identifier: BSD-2-Clause
// Owners for FFmpeg's objects, and its error codes as exceptions.
#pragma once

#include "base/error.hpp"

#include <detile/avutil.h>

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <memory>

namespace detile::av {

/// AV_TIME_BASE_Q, which older releases define in a way that is not C++.
inline constexpr AVRational microseconds{1, AV_TIME_BASE};

/// For the functions that free an object through a pointer to the pointer to it.
template <auto release>
struct Release {
    template <typename T>
    void operator()(T *object) const
    {
        release(&object);
    }
};

template <auto release>
struct Free {
    template <typename T>
    void operator()(T *object) const
    {
        release(object);
    }
};

using Frame = std::unique_ptr<AVFrame, Release<av_frame_free>>;
using Packet = std::unique_ptr<AVPacket, Release<av_packet_free>>;
using CodecContext = std::unique_ptr<AVCodecContext, Release<avcodec_free_context>>;
using CodecParameters = std::unique_ptr<AVCodecParameters, Release<avcodec_parameters_free>>;
using BufferPool = std::unique_ptr<AVBufferPool, Release<av_buffer_pool_uninit>>;
using OpenedIo = std::unique_ptr<AVIOContext, Release<avio_closep>>;
using Options = std::unique_ptr<AVDictionary, Release<av_dict_free>>;
/// After avformat_open_input().
using InputContext = std::unique_ptr<AVFormatContext, Release<avformat_close_input>>;
using FormatContext = std::unique_ptr<AVFormatContext, Free<avformat_free_context>>;

inline std::string error_text(int code)
{
    char text[AV_ERROR_MAX_STRING_SIZE];
    av_strerror(code, text, sizeof text);
    return text;
}

/// An AVERROR code. An empty message means that the cause has been logged already.
class Failure : public std::runtime_error {
public:
    template <typename... Parts>
    explicit Failure(int code, const Parts &...parts)
        : std::runtime_error(concat(parts...)), code_(code)
    {
    }

    int code() const { return code_; }

private:
    int code_;
};

/// For FFmpeg's calls: check(result, "cannot open ", path) throws that, with FFmpeg's reason.
template <typename... Parts>
int check(int result, const Parts &...action)
{
    if (result < 0)
        throw Failure(result, action..., ": ", error_text(result));
    return result;
}

/// For our own calls, which log their causes.
inline int check_logged(int result)
{
    if (result < 0)
        throw Failure(result, "");
    return result;
}

inline void check_logged(DetileStatus status)
{
    check_logged(detile_av_error(status));
}

template <typename T>
T *allocated(T *pointer)
{
    if (!pointer)
        throw std::bad_alloc();
    return pointer;
}

inline Options copy_options(const AVDictionary *given)
{
    AVDictionary *copy = nullptr;
    const int result = av_dict_copy(&copy, given, 0);
    Options owner(copy);
    check(result, "cannot copy the options");
    return owner;
}

inline Frame make_frame()
{
    return Frame(allocated(av_frame_alloc()));
}

inline Packet make_packet()
{
    return Packet(allocated(av_packet_alloc()));
}

/// Runs the body of a C function that returns an AVERROR code, so that no exception escapes it.
template <typename Body>
int guarded(const Log &log, Body body) noexcept
{
    int result = 0;
    const DetileStatus status = detile::guarded(log, [&] {
        try {
            result = body();
        } catch (const Failure &failure) {
            if (*failure.what())
                log.write(DETILE_LOG_ERROR, failure.what());
            result = failure.code();
        }
    });
    return status < 0 ? detile_av_error(status) : result;
}

} // namespace detile::av
