// SPDX-License-Identifier: BSD-2-Clause
#include "demux/recording_source.hpp"

#include <detile/avformat_vbi.h>

#include <utility>

namespace detile::av {

RecordingSource::RecordingSource(AVIOContext *io, const char *url,
                                 const DetileAvRecordingConfig &config, const Url *opener)
    : io_(io)
{
    if (!io_) {
        check(opened_.open(url, config.interrupt), "cannot open ", url);
        io_ = opened_.io();
    }
    if (!detile_av_can_look_ahead(io_)) {
        const auto read = [](void *self, uint8_t *buffer, int size) {
            return static_cast<RecordingSource *>(self)->read_for_tee(buffer, size);
        };
        tee_ = make_io(this, read, nullptr, nullptr);
    }

    if (const unsigned kinds = config.streams & ~DETILE_AV_STREAM_UPSTREAM; kinds || config.apply) {
        if (can_seek())
            ahead_ = (opener ? *opener : opened_).open_again();
        const DetileVbiRead read = [](void *opaque, int64_t position, uint8_t *buffer,
                                      size_t size) {
            auto &self = *static_cast<RecordingSource *>(opaque);
            return detile_av_read_ahead(self.ahead_.get(), self.io_, position, buffer, size,
                                        &self.io_error_);
        };
        DetileVbiDemuxer *vbi = nullptr;
        check_logged(detile_vbi_demuxer_create(kinds, config.service, can_seek() ? read : nullptr,
                                               this, &config.log, &vbi));
        vbi_.reset(vbi);
        check_logged(detile_vbi_demuxer_set_language(vbi, config.language));
        if (can_seek())
            check_logged(detile_vbi_demuxer_set_size(vbi, avio_size(io_)));
    }
    open_host(url, config);
}

int RecordingSource::read_for_tee(uint8_t *buffer, int size)
{
    const int count = avio_read_partial(io_, buffer, size);
    if (count <= 0)
        return count < 0 ? count : AVERROR_EOF;
    const DetileStatus status = vbi_ ? detile_vbi_demuxer_feed(vbi(), buffer, count) : DETILE_OK;
    return status < 0 ? detile_av_error(status) : count;
}

void RecordingSource::open_host(const char *url, const DetileAvRecordingConfig &config)
{
    const AVInputFormat *mpeg = av_find_input_format("mpeg");
    if (!mpeg)
        throw Failure(AVERROR_DEMUXER_NOT_FOUND, "this FFmpeg has no program stream demuxer");

    // A damaged recording may look like nothing in particular, so only a sure rival counts.
    AVIOContext *io = tee_ ? tee_.get() : io_;
    const AVInputFormat *likeliest = nullptr;
    const int score = av_probe_input_buffer2(io, &likeliest, "", nullptr, 0, 0);
    if (score != AVERROR_INVALIDDATA)
        check(score, "cannot read ", url);
    if (likeliest != mpeg && score > AVPROBE_SCORE_MAX * 3 / 4)
        throw Failure(AVERROR_INVALIDDATA, url, " is ", likeliest->name,
                      ", not an MPEG program stream");

    AVFormatContext *host = allocated(avformat_alloc_context());
    host->pb = io;
    host->interrupt_callback = config.interrupt;
    // A patched FFmpeg would make our streams a second time. Any other ignores the option.
    AVDictionary *options = nullptr;
    av_dict_set(&options, "vbi_streams",
                config.streams & DETILE_AV_STREAM_UPSTREAM ? "upstream" : "none", 0);
    const int result = avformat_open_input(&host, url, mpeg, &options); // Frees `host` if it fails.
    av_dict_free(&options);
    check(result, "cannot open ", url);
    host_.reset(host);

    const int found = avformat_find_stream_info(host, nullptr);
    check(io->error, "cannot read ", url);
    if (host->nb_streams == 0 && found != AVERROR_EXIT)
        throw Failure(AVERROR_INVALIDDATA, url,
                      " is not an MPEG program stream with video or audio");
    // Like ffmpeg, go on with streams whose parameters could not all be found.
    if (found == AVERROR_EXIT || found == AVERROR(ENOMEM))
        check(found, "cannot read ", url);
}

int64_t RecordingSource::probed_position() const
{
    if (tee_)
        return tee_->eof_reached ? DETILE_VBI_END : avio_tell(tee_.get());
    return std::clamp<int64_t>(avio_size(io_), 0, host_->probesize);
}

void RecordingSource::check_vbi(DetileStatus status)
{
    check_logged(status);
    check(std::exchange(io_error_, 0), "cannot seek in ", host_->url);
}

} // namespace detile::av
