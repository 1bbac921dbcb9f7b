// SPDX-License-Identifier: BSD-2-Clause
#include "demux/recording.hpp"

#include <detile/avformat_vbi.h>

#include <utility>

namespace detile::av {
namespace {

constexpr AVRational ticks{1, DETILE_VBI_TICKS_PER_SECOND};

/// FFmpeg takes the first letter of the magic for a substream's id.
bool is_upstream_vbi(const AVStream &stream)
{
    return stream.id == 'i' || stream.id == 'I';
}

} // namespace

Recording::Recording(AVIOContext *io, const char *url, const DetileAvRecordingConfig &config,
                     const Url *opener)
    : source_(io, url, config, opener),
      keeps_upstream_((config.streams & DETILE_AV_STREAM_UPSTREAM) != 0),
      apply_(static_cast<unsigned>(config.apply)), format_(allocated(avformat_alloc_context()))
{
    format_->iformat = source_.host().iformat;
    format_->ctx_flags = AVFMTCTX_NOHEADER | (source_.can_seek() ? 0 : AVFMTCTX_UNSEEKABLE);
    format_->url = allocated(av_strdup(url));
    copy_new_host_streams();
    copy_timing();
    if (source_.vbi()) {
        source_.check_vbi(
            detile_vbi_demuxer_find_streams(source_.vbi(), source_.probed_position()));
        update_vbi_streams();
        apply_programme();
    }
}

void Recording::apply_programme()
{
    const AVStream *video = detile_av_first_video(format_.get());
    if (!video)
        return;
    check(detile_av_apply_programme(format_.get(), source_.vbi(), apply_, video->codecpar->width,
                                    video->codecpar->height),
          "cannot set the metadata");
    check(detile_av_check_shape(format_.get(), source_.vbi()), "cannot check the shape");
}

void Recording::copy_new_host_streams()
{
    while (host_streams_.size() < source_.host().nb_streams) {
        AVStream &from = *source_.host().streams[host_streams_.size()];
        if (is_upstream_vbi(from) && !keeps_upstream_) {
            from.discard = AVDISCARD_ALL;
            host_streams_.push_back(nullptr);
            continue;
        }
        host_streams_.push_back(&copy_stream(*format_, from));
    }
}

void Recording::copy_timing()
{
    const AVFormatContext &host = source_.host();
    format_->start_time = host.start_time;
    format_->duration = host.duration;
    format_->bit_rate = host.bit_rate;

    // The unrepaired stamps of a stream that we left out have had their say in those.
    if (format_->nb_streams < host.nb_streams) {
        int64_t start = INT64_MAX;
        int64_t end = INT64_MIN;
        for (const AVStream *stream : host_streams_) {
            if (!stream || stream->start_time == AV_NOPTS_VALUE)
                continue;
            const int64_t from = av_rescale_q(stream->start_time, ticks, microseconds);
            start = std::min(start, from);
            if (stream->duration != AV_NOPTS_VALUE)
                end = std::max(end, from + av_rescale_q(stream->duration, ticks, microseconds));
        }
        format_->start_time = start == INT64_MAX ? AV_NOPTS_VALUE : start;
        format_->duration = end == INT64_MIN ? AV_NOPTS_VALUE : end - start;
    }
    if (format_->start_time != AV_NOPTS_VALUE)
        last_time_ = av_rescale_q(format_->start_time, microseconds, ticks);
}

void Recording::update_vbi_streams()
{
    for (size_t i = 0; const DetileVbiStream *vbi = detile_vbi_demuxer_stream(source_.vbi(), i);
         i++) {
        if (i == vbi_streams_.size()) {
            AVStream *stream = allocated(avformat_new_stream(format_.get(), nullptr));
            stream->id = DETILE_AV_FIRST_VBI_ID + static_cast<int>(i);
            stream->time_base = ticks;
            stream->start_time =
                av_rescale_q_rnd(format_->start_time, microseconds, ticks,
                                 static_cast<AVRounding>(AV_ROUND_NEAR_INF | AV_ROUND_PASS_MINMAX));
            vbi_streams_.push_back({stream, 0});
        }
        if (vbi_streams_[i].revision != vbi->revision)
            check(detile_av_describe_vbi(vbi_streams_[i].stream, vbi), "cannot add a stream");
        vbi_streams_[i].revision = vbi->revision;
    }
}

// The caller's discards are not passed on: the host would then read to the end of the input in
// one call, with all the VBI piling up behind it.
void Recording::read_host()
{
    const int result = av_read_frame(&source_.host(), held_.get());
    if (result == AVERROR(EAGAIN) || result == AVERROR_EXIT)
        throw Failure(result, "");
    holding_ = result >= 0;
    host_result_ = std::min(result, 0);
    position_ = holding_ ? std::max(position_, held_->pos) : position_;
    copy_new_host_streams();
}

bool Recording::read_vbi(AVPacket &packet)
{
    const unsigned flags = detile_av_sees_jumps(format_.get()) ? DETILE_VBI_FOLLOW_JUMPS : 0;
    while (source_.vbi()) {
        const DetileVbiPacket *vbi = nullptr;
        source_.check_vbi(detile_vbi_demuxer_next(
            source_.vbi(), host_result_ < 0 ? DETILE_VBI_END : position_, flags, &vbi));
        update_vbi_streams();
        if (!vbi)
            break;
        const AVStream *stream = vbi_streams_[vbi->stream].stream;
        if (stream->discard >= AVDISCARD_ALL)
            continue;
        check(detile_av_vbi_packet(&packet, vbi, stream), "cannot make a packet");
        last_time_ += av_compare_mod(vbi->time, last_time_, uint64_t{1} << 33);
        packet.pts = packet.dts = last_time_;
        return true;
    }
    return false;
}

bool Recording::read(AVPacket &packet)
{
    av_packet_unref(&packet);
    for (;;) {
        if (!holding_ && host_result_ == 0)
            read_host();
        if (read_vbi(packet))
            return true;
        // The next call tries again, since a file may grow.
        if (const int result = std::exchange(host_result_, 0); result < 0) {
            if (result != AVERROR_EOF)
                check(result, "cannot read ", format_->url);
            return false;
        }

        holding_ = false;
        const AVStream *stream = host_streams_[held_->stream_index];
        if (stream && stream->discard < AVDISCARD_ALL) {
            av_packet_move_ref(&packet, held_.get());
            packet.stream_index = stream->index;
            if (packet.dts != AV_NOPTS_VALUE && !is_upstream_vbi(*stream))
                last_time_ = packet.dts;
            if (apply_ & DETILE_VBI_APPLY_A53)
                check(detile_av_add_captions(format_.get(), source_.vbi(), &packet, position_),
                      "cannot add the captions");
            return true;
        }
        av_packet_unref(held_.get());
    }
}

/// Seeks to `from` and reads on to a key frame, which it holds. False if that is after `latest`.
bool Recording::seek_to_key_frame(int stream, int64_t from, int64_t latest)
{
    AVFormatContext &host = source_.host();
    check(av_seek_frame(&host, stream, from, AVSEEK_FLAG_BACKWARD), "cannot seek in ",
          format_->url);
    position_ = avio_tell(host.pb);
    for (read_host(); holding_; read_host()) {
        const int64_t time = held_->pts != AV_NOPTS_VALUE ? held_->pts : held_->dts;
        if (held_->stream_index == stream && time != AV_NOPTS_VALUE) {
            if (time > latest && (held_->dts == AV_NOPTS_VALUE || held_->dts > latest))
                break;
            if (held_->flags & AV_PKT_FLAG_KEY && time <= latest) {
                position_ = held_->pos >= 0 ? held_->pos : position_;
                return true;
            }
        }
        av_packet_unref(held_.get());
    }
    av_packet_unref(held_.get());
    holding_ = false;
    host_result_ = 0;
    return false;
}

// FFmpeg's own seek lands on any picture, and a player would show nothing until the next key frame.
void Recording::seek(int64_t timestamp)
{
    if (!source_.can_seek())
        throw Failure(AVERROR(ESPIPE), "cannot seek in ", format_->url, ", which is a pipe");
    AVFormatContext &host = source_.host();
    av_packet_unref(held_.get());
    holding_ = false;
    host_result_ = 0;

    const int64_t start = format_->start_time == AV_NOPTS_VALUE ? 0 : format_->start_time;
    const int64_t end = format_->duration > 0 ? start + format_->duration : INT64_MAX;
    const int64_t first = av_rescale_q(start, microseconds, ticks);
    const int64_t target = av_rescale_q(std::clamp(timestamp, start, end), microseconds, ticks);
    int stream = av_find_best_stream(&host, AVMEDIA_TYPE_VIDEO, -1, -1, nullptr, 0);
    stream = stream >= 0 ? stream : av_find_default_stream_index(&host);

    // The cards put a key frame every 12 or 15 pictures.
    bool found = false;
    for (int64_t back = ticks.den * 7 / 10; !found && target - back > first; back *= 4)
        found = seek_to_key_frame(stream, target - back, target);
    if (!found) {
        check(av_seek_frame(&host, stream, 0, AVSEEK_FLAG_BYTE), "cannot seek in ", format_->url);
        position_ = 0;
    }
    last_time_ = found ? target : first;
    if (source_.vbi())
        source_.check_vbi(detile_vbi_demuxer_seek(source_.vbi(), position_, DETILE_VBI_NO_TIME));
}

} // namespace detile::av
