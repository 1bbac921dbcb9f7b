// SPDX-License-Identifier: BSD-2-Clause
#include "cli/video/muxer.hpp"

extern "C" {
#include <libavutil/opt.h>
}

namespace detile::cli {

Muxer::Muxer(Output &output, const char *container, const AVCodecParameters &codec,
             const AVStream &video)
    : output_(output), time_base_(video.time_base),
      frame_duration_(av_rescale_q(1, av_inv_q(video.avg_frame_rate), time_base_))
{
    AVFormatContext *muxer = nullptr;
    check(avformat_alloc_output_context2(&muxer, nullptr, container, nullptr));
    context_.reset(muxer);
    muxer->pb = output.io();
    // Each muxer takes the options that it has.
    if (!output.can_seek() || output.is_capture())
        av_opt_set(muxer->priv_data, "movflags", "frag_keyframe+empty_moov", 0);
    // A capture that is killed, or that fills the disk, then loses a second at most.
    if (output.is_capture()) {
        av_opt_set_int(muxer->priv_data, "frag_duration", AV_TIME_BASE, 0);
        av_opt_set_int(muxer->priv_data, "cluster_time_limit", 1000, 0);
        muxer->flush_packets = 1;
    }
    // A checksum of raw frames takes longer than all the rest. NUT's index would grow without end.
    if (codec.codec_id == AV_CODEC_ID_RAWVIDEO) {
        av_opt_set_int(muxer->priv_data, "write_crc32", 0, 0);
        av_opt_set_int(muxer->priv_data, "write_index", output.can_seek() ? 1 : 0, 0);
        // Matroska's list of codes lacks FFmpeg's own for 10 bits.
        muxer->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
    }

    AVStream *stream = av::allocated(avformat_new_stream(muxer, nullptr));
    check(avcodec_parameters_copy(stream->codecpar, &codec));
    stream->time_base = time_base_;
    stream->avg_frame_rate = video.avg_frame_rate;
    stream->sample_aspect_ratio = codec.sample_aspect_ratio;
    check(avformat_write_header(muxer, nullptr));
}

void Muxer::write(AVPacket &packet)
{
    packet.duration = frame_duration_;
    av_packet_rescale_ts(&packet, time_base_, context_->streams[0]->time_base);
    check(av_write_frame(context_.get(), &packet));
}

void Muxer::flush()
{
    check(av_write_frame(context_.get(), nullptr));
    output_.flush();
}

void Muxer::finish()
{
    check(av_write_trailer(context_.get()));
}

void Muxer::check(int result) const
{
    output_.check();
    if (result < 0)
        throw av::Failure(AVERROR_EXTERNAL, "cannot write ", output_.name(), ": ",
                          av::error_text(result));
}

} // namespace detile::cli
