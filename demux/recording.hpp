// SPDX-License-Identifier: BSD-2-Clause
// Merges the host's packets with the VBI's, under one list of streams.
#pragma once

#include "demux/demuxer.hpp"
#include "demux/recording_source.hpp"

#include <vector>

namespace detile::av {

class Recording final : public Demuxer {
public:
    Recording(AVIOContext *io, const char *url, const DetileAvRecordingConfig &config,
              const Url *opener = nullptr);

    AVFormatContext &format() override { return *format_; }
    bool read(AVPacket &packet) override;
    void seek(int64_t timestamp) override;

private:
    struct VbiStream {
        AVStream *stream;
        unsigned revision;
    };

    void copy_new_host_streams();
    void copy_timing();
    void update_vbi_streams();
    void apply_programme();
    void read_host();
    bool read_vbi(AVPacket &packet);
    bool seek_to_key_frame(int stream, int64_t from, int64_t latest);

    RecordingSource source_;
    bool keeps_upstream_;
    unsigned apply_;
    /// Only a demuxer may add streams to its context, so the caller sees one of our own.
    FormatContext format_;
    std::vector<AVStream *> host_streams_; ///< By the host's index; null for those left out.
    std::vector<VbiStream> vbi_streams_;

    /// The host's next packet, held back while VBI packets are due.
    Packet held_ = make_packet();
    bool holding_ = false;
    int host_result_ = 0; ///< What ended the host's packets.
    int64_t position_ = 0;
    int64_t last_time_ = 0; ///< FFmpeg unwraps stamps, and the VBI's must follow.
};

} // namespace detile::av
