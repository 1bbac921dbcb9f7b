// SPDX-License-Identifier: BSD-2-Clause
// The kinds of input behind <detile/av/input.h>.
#pragma once

#include "av/handles.hpp"

#include <detile/av/input.h>

namespace detile::av {

class Demuxer {
public:
    Demuxer() = default;
    Demuxer(const Demuxer &) = delete;
    Demuxer &operator=(const Demuxer &) = delete;
    virtual ~Demuxer() = default;

    virtual AVFormatContext &format() = 0;
    /// False at the end.
    virtual bool read(AVPacket &packet) = 0;
    virtual void seek(int64_t timestamp) = 0;
};

/// Adds a stream like `from` to a context of our own.
AVStream &copy_stream(AVFormatContext &format, const AVStream &from);

/// Whatever libavformat reads. Without `io`, that opens `url` itself.
std::unique_ptr<Demuxer> open_container(AVIOContext *io, const char *url,
                                        const DetileAvInputConfig &config);

std::unique_ptr<Demuxer> open_dump(AVIOContext &io, const char *url, DetileAvConfig config);

} // namespace detile::av
