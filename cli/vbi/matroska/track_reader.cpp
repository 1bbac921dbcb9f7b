// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/matroska/track_reader.hpp"

#include "cli/terminal.hpp"

#include <span>

namespace detile::cli {
namespace {

constexpr AVRational ticks{1, DETILE_VBI_TICKS_PER_SECOND};

/// Makes a track of a stream's packets.
class Surveyor {
public:
    explicit Surveyor(const AVStream &stream) : stream_(stream)
    {
        const AVCodecParameters &codec = *stream.codecpar;
        track_.is_video = codec.codec_type == AVMEDIA_TYPE_VIDEO;
        if (codec.codec_id == AV_CODEC_ID_MPEG2VIDEO || codec.codec_id == AV_CODEC_ID_MPEG1VIDEO) {
            track_.is_mpeg_video = true;
            parser_.reset(av::allocated(av_parser_init(codec.codec_id)));
            parser_->flags |= PARSER_FLAG_COMPLETE_FRAMES;
            headers_.reset(av::allocated(avcodec_alloc_context3(nullptr)));
            headers_->codec_type = codec.codec_type;
            headers_->codec_id = codec.codec_id;
        }
    }

    void add(const AVPacket &packet)
    {
        Unit unit;
        if (packet.dts != AV_NOPTS_VALUE) {
            unit.stamped_at = packet.pos;
            const Ticks delay = av_compare_mod(packet.pts, packet.dts, uint64_t{1} << 33);
            unit.delay = delay > 0 && delay < one_second ? static_cast<int32_t>(delay) : 0;
        }
        if (parser_) {
            uint8_t *data = nullptr;
            int size = 0;
            av_parser_parse2(parser_.get(), headers_.get(), &data, &size, packet.data, packet.size,
                             AV_NOPTS_VALUE, AV_NOPTS_VALUE, -1);
            unit.is_b_picture = parser_->pict_type == AV_PICTURE_TYPE_B;
        }
        const Ticks duration = track_.is_video ? picture_duration() : sound_duration(packet);
        if (duration >= shortest_unit && duration <= one_second)
            duration_ = static_cast<int32_t>(duration);
        unit.duration = duration_;
        track_.units.push_back(unit);
    }

    Track finish() { return std::move(track_); }

private:
    /// Two of Matroska's milliseconds, so that half a unit is still a step.
    static constexpr Ticks shortest_unit = one_second / 500;

    /// Joined recordings need not have the same frame rate, so the latest header counts. But one
    /// that a cut has torn may claim any rate.
    Ticks picture_duration() const
    {
        const double claimed = headers_ ? av_q2d(headers_->framerate) : 0;
        const AVRational rate =
            claimed > 23 && claimed < 31 ? headers_->framerate : stream_.r_frame_rate;
        const int fields = parser_ ? std::max(parser_->repeat_pict + 1, 2) : 2;
        return rate.num > 0 && rate.den > 0 ? av_rescale_q(fields, av_inv_q(rate), ticks) / 2 : 0;
    }

    Ticks sound_duration(const AVPacket &packet) const
    {
        if (packet.duration > 0)
            return packet.duration;
        return av_rescale(av_get_audio_frame_duration2(stream_.codecpar, packet.size), one_second,
                          stream_.codecpar->sample_rate);
    }

    const AVStream &stream_;
    std::unique_ptr<AVCodecParserContext, av::Free<av_parser_close>> parser_;
    av::CodecContext headers_;
    Track track_;
    int32_t duration_ = one_second / 25; ///< The last that was known, for a torn packet.
};

} // namespace

TrackReader::TrackReader(AVIOContext *io, std::string name) : name_(std::move(name))
{
    const AVInputFormat *mpeg = av_find_input_format("mpeg");
    if (!mpeg)
        throw std::runtime_error("this FFmpeg has no program stream demuxer");
    check(static_cast<int>(avio_seek(io, 0, SEEK_SET)));

    AVFormatContext *demuxer = av::allocated(avformat_alloc_context());
    demuxer->pb = io;
    // A patched FFmpeg would decode the VBI once more. Any other ignores the option.
    AVDictionary *options = nullptr;
    av_dict_set(&options, "vbi_streams", "none", 0);
    const int result = avformat_open_input(&demuxer, "", mpeg, &options);
    av_dict_free(&options);
    check(result);
    demuxer_.reset(demuxer);

    // Like ffmpeg, go on with the streams whose parameters were found.
    if (avformat_find_stream_info(demuxer, nullptr) == AVERROR(ENOMEM))
        throw std::bad_alloc();
    for (const AVStream *stream : std::span(demuxer->streams, demuxer->nb_streams)) {
        const AVCodecParameters &codec = *stream->codecpar;
        if ((codec.codec_type == AVMEDIA_TYPE_VIDEO && codec.width > 0) ||
            (codec.codec_type == AVMEDIA_TYPE_AUDIO && codec.sample_rate > 0))
            streams_.push_back(stream);
    }
    demuxer->flags |= AVFMT_FLAG_NOFILLIN;
    check(av_seek_frame(demuxer, -1, 0, AVSEEK_FLAG_BYTE));
}

bool TrackReader::read(AVPacket &packet)
{
    for (;;) {
        av_packet_unref(&packet);
        const int result = av_read_frame(demuxer_.get(), &packet);
        check(demuxer_->pb->error);
        if (result == AVERROR_EOF)
            return false;
        check(result);

        const AVStream *stream = demuxer_->streams[packet.stream_index];
        const auto found = std::find(streams_.begin(), streams_.end(), stream);
        if (found != streams_.end()) {
            packet.stream_index = static_cast<int>(found - streams_.begin());
            return true;
        }
        const AVMediaType type = stream->codecpar->codec_type;
        left_out_ += type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO ? 1 : 0;
    }
}

std::vector<Track> TrackReader::survey()
{
    constexpr int64_t megabyte = 1'000'000;
    std::vector<Surveyor> surveyors;
    surveyors.reserve(streams_.size());
    for (const AVStream *stream : streams_)
        surveyors.emplace_back(*stream);

    Progress progress("MB", avio_size(demuxer_->pb) / megabyte);
    for (const av::Packet packet = av::make_packet(); read(*packet);) {
        surveyors[packet->stream_index].add(*packet);
        progress.update(avio_tell(demuxer_->pb) / megabyte);
    }

    std::vector<Track> tracks;
    tracks.reserve(surveyors.size());
    for (Surveyor &surveyor : surveyors)
        tracks.push_back(surveyor.finish());
    return tracks;
}

void TrackReader::check(int result) const
{
    // Not an av::Failure, since EINVAL from the demuxer is no fault of the user's arguments.
    if (result < 0)
        throw std::runtime_error(concat("cannot read ", name_, ": ", av::error_text(result)));
}

} // namespace detile::cli
