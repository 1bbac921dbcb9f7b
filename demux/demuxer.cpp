// SPDX-License-Identifier: BSD-2-Clause
#include "demux/demuxer.hpp"

#include "filters/untiler.hpp"

#include <detile/av/reader.h>
#include <detile/avformat.h>
#include <detile/file.h>

#include <map>
#include <optional>

namespace detile::av {
namespace {

/// Rounded down; but a frame's own time may have been rounded down to microseconds already.
int64_t time_in(const AVStream &stream, int64_t timestamp)
{
    return av_rescale_q_rnd(std::clamp(timestamp, INT64_MIN / 2, INT64_MAX / 2) + 1, microseconds,
                            stream.time_base, AV_ROUND_DOWN);
}

/// Makes a stream of tiled frames, and then each of its packets, into rawvideo.
class UntiledStream {
public:
    UntiledStream(AVCodecParameters &stream, const DetileAvConfig &config)
        : layout_{nullptr, stream.width, stream.height}, untiler_(config)
    {
        if (stream.extradata_size <= 0)
            throw Failure(AVERROR_INVALIDDATA, "a stream of tiled frames has no layout");
        check_logged(detile_layout_parse(&layout_, reinterpret_cast<char *>(stream.extradata),
                                         stream.extradata_size, &config.log));
        check_logged(detile_layout_complete(&layout_, &config.log));
        DetileFormat format{};
        check_logged(detile_av_output_format(&format, config.format, layout_.tiling, &config.log));
        stream.codec_id = AV_CODEC_ID_RAWVIDEO;
        stream.codec_tag = 0;
        stream.format = detile_av_pix_fmt(format);
        stream.bits_per_coded_sample = 0;
        av_freep(&stream.extradata);
        stream.extradata_size = 0;
    }

    void untile(AVPacket &packet)
    {
        const Packet untiled =
            untiler_.untile_packed({packet.data, static_cast<size_t>(packet.size)}, layout_);
        std::swap(packet.buf, untiled->buf);
        packet.data = untiled->data;
        packet.size = untiled->size;
    }

private:
    DetileLayout layout_;
    Untiler untiler_;
};

class Container final : public Demuxer {
public:
    Container(AVIOContext *io, const char *url, const DetileAvInputConfig &config)
    {
        Options copy = copy_options(config.options);
        AVFormatContext *format = allocated(avformat_alloc_context());
        format->pb = io;
        format->interrupt_callback = config.interrupt;
        AVDictionary *options = copy.release();
        const int result = avformat_open_input(&format, url, nullptr, &options);
        av_dict_free(&options);
        check(result, "cannot open ", url);
        format_.reset(format);
        for (AVStream *stream : std::span(format->streams, format->nb_streams)) {
            if (stream->codecpar->codec_tag == MKTAG('D', 'T', 'I', 'L'))
                tiled_.try_emplace(stream->index, *stream->codecpar, config.tiled);
        }
        // Like ffmpeg, go on with streams whose parameters could not all be found.
        const int found = avformat_find_stream_info(format, nullptr);
        if (found == AVERROR_EXIT || found == AVERROR(ENOMEM) || format->nb_streams == 0)
            check(found, "cannot read ", url);
    }

    AVFormatContext &format() override { return *format_; }

    bool read(AVPacket &packet) override
    {
        av_packet_unref(&packet);
        const int result = av_read_frame(format_.get(), &packet);
        if (result == AVERROR_EOF)
            return false;
        check_logged(result);
        if (const auto stream = tiled_.find(packet.stream_index); stream != tiled_.end())
            stream->second.untile(packet);
        return true;
    }

    void seek(int64_t timestamp) override
    {
        const int stream = check(av_find_default_stream_index(format_.get()), "cannot seek");
        // AV_NOPTS_VALUE is less than any time.
        const int64_t time =
            time_in(*format_->streams[stream], std::max(timestamp, format_->start_time));
        check(av_seek_frame(format_.get(), stream, time, AVSEEK_FLAG_BACKWARD), "cannot seek in ",
              format_->url);
    }

private:
    InputContext format_;
    std::map<int, UntiledStream> tiled_;
};

class Dump final : public Demuxer {
public:
    Dump(AVIOContext &io, const char *url, const DetileAvConfig &config)
    {
        DetileAvReader *reader = nullptr;
        check_logged(detile_av_reader_open_io(&reader, &io, &config));
        reader_.reset(reader);

        // Programs take it that an input has a demuxer, and a small FFmpeg may lack this one.
        void *first = nullptr;
        const AVInputFormat *raw = av_find_input_format("rawvideo");
        format_->iformat = raw ? raw : av_demuxer_iterate(&first);
        format_->url = allocated(av_strdup(url));
        const AVStream &from = *detile_av_reader_stream(reader);
        AVStream &to = copy_stream(*format_, from);
        untiled_.emplace(*to.codecpar, config);
        format_->start_time = 0;
        format_->bit_rate = from.codecpar->bit_rate;
        if (from.duration == AV_NOPTS_VALUE) {
            format_->duration = AV_NOPTS_VALUE;
            format_->ctx_flags = AVFMTCTX_UNSEEKABLE;
        } else {
            format_->duration = av_rescale_q(from.duration, from.time_base, microseconds);
        }
    }

    AVFormatContext &format() override { return *format_; }

    bool read(AVPacket &packet) override
    {
        const int result = detile_av_reader_read(reader_.get(), &packet);
        if (result == AVERROR_EOF)
            return false;
        check_logged(result);
        // Reading and untiling band by band gained at most a twentieth, at 4K on Zen 5, and the
        // watch for lost bytes needs the whole frame.
        untiled_->untile(packet);
        return true;
    }

    void seek(int64_t timestamp) override
    {
        check(detile_av_reader_seek(reader_.get(), time_in(*format_->streams[0], timestamp)),
              "cannot seek in ", format_->url);
    }

private:
    std::unique_ptr<DetileAvReader, Release<detile_av_reader_close>> reader_;
    FormatContext format_{allocated(avformat_alloc_context())};
    std::optional<UntiledStream> untiled_;
};

} // namespace

AVStream &copy_stream(AVFormatContext &format, const AVStream &from)
{
    AVStream &to = *allocated(avformat_new_stream(&format, nullptr));
    check(avcodec_parameters_copy(to.codecpar, from.codecpar), "cannot copy a stream");
    to.id = from.id;
    to.time_base = from.time_base;
    to.pts_wrap_bits = from.pts_wrap_bits;
    to.start_time = from.start_time;
    to.duration = from.duration;
    to.nb_frames = from.nb_frames;
    to.disposition = from.disposition;
    to.sample_aspect_ratio = from.sample_aspect_ratio;
    to.avg_frame_rate = from.avg_frame_rate;
    to.r_frame_rate = from.r_frame_rate;
    return to;
}

std::unique_ptr<Demuxer> open_container(AVIOContext *io, const char *url,
                                        const DetileAvInputConfig &config)
{
    return std::make_unique<Container>(io, url, config);
}

std::unique_ptr<Demuxer> open_dump(AVIOContext &io, const char *url, DetileAvConfig config)
{
    DetileAvSource source{};
    const DetileInput bytes = detile_av_source_input(&source, &io);
    check_logged(detile_file_request(&config.layout, url, &bytes, &config.log));
    return std::make_unique<Dump>(io, url, config);
}

} // namespace detile::av
