// SPDX-License-Identifier: BSD-2-Clause
// FFmpeg's program stream demuxer and libdetile's VBI demuxer, reading one input.
#pragma once

#include "demux/url.hpp"

#include <detile/av/recording.h>

namespace detile::av {

/// A file is read by both, each at its own position. A pipe is read by FFmpeg's, and the bytes are
/// passed to ours on the way.
class RecordingSource {
public:
    /// Without `io`, it opens `url`. A caller's own `io` has no `opener`, and no second connection.
    RecordingSource(AVIOContext *io, const char *url, const DetileAvRecordingConfig &config,
                    const Url *opener);
    RecordingSource(const RecordingSource &) = delete;
    RecordingSource &operator=(const RecordingSource &) = delete;

    AVFormatContext &host() const { return *host_; }
    /// Null if nothing of the VBI is wanted.
    DetileVbiDemuxer *vbi() const { return vbi_.get(); }
    bool can_seek() const { return !tee_; }

    /// A position that the host's search for its streams has reached.
    int64_t probed_position() const;

    /// Throws for a call of the VBI demuxer that failed, or whose reading upset the host's.
    void check_vbi(DetileStatus status);

private:
    int read_for_tee(uint8_t *buffer, int size);
    void open_host(const char *url, const DetileAvRecordingConfig &config);

    Url opened_;
    AVIOContext *io_;
    OpenedIo ahead_; ///< A second connection, if the input is remote.
    int io_error_ = 0;
    std::unique_ptr<DetileVbiDemuxer, Free<detile_vbi_demuxer_destroy>> vbi_;
    CustomIo tee_;
    InputContext host_;
};

} // namespace detile::av
