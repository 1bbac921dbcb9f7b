// SPDX-License-Identifier: BSD-2-Clause
// Copies the video and audio into Matroska, and adds what the VBI said. The input is read three
// times: for the VBI, since the header must list the tracks; for the stamps; and for the packets.
#include "cli/vbi/writer.hpp"

#include "cli/terminal.hpp"
#include "cli/vbi/matroska/capture.hpp"
#include "cli/vbi/matroska/chapters.hpp"
#include "cli/vbi/matroska/timeline.hpp"
#include "cli/vbi/matroska/track_reader.hpp"
#include "cli/vbi/spool.hpp"

#include <detile/avformat_vbi.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace detile::cli {
namespace {

constexpr AVRational ticks{1, DETILE_VBI_TICKS_PER_SECOND};

/// One service's cues, between the passes.
class CueSpool {
public:
    void add(const DetileVbiEvent &event, bool is_subrip)
    {
        const std::string data =
            is_subrip ? event.text : concat(count_++, ",0,Default,,0,0,0,,", event.text);
        const Head head{event.time, event.duration, std::ssize(data)};
        spool_.write(&head, sizeof head);
        spool_.write(data.data(), data.size());
    }

    void start_reading(const AVStream &stream, const Timeline &timeline)
    {
        stream_ = &stream;
        timeline_ = &timeline;
        spool_.rewind();
        read_head();
    }

    /// The next cue, if it starts by `time`.
    av::Packet take(int64_t time)
    {
        if (!next_ || next_->time > time)
            return nullptr;
        std::vector<uint8_t> data(static_cast<size_t>(next_->size));
        const DetileVbiPacket cue{0,  next_->time, next_->duration,
                                  -1, data.data(), spool_.read(data.data(), data.size())};
        av::Packet packet = av::make_packet();
        av::check(detile_av_vbi_packet(packet.get(), &cue, stream_), "cannot make a packet");
        read_head();
        return packet;
    }

private:
    struct Head {
        int64_t time, duration, size;
    };

    void read_head()
    {
        const Ticks earliest = next_ ? next_->time : 0;
        Head head{};
        next_.reset();
        if (spool_.read(&head, sizeof head) < sizeof head)
            return;
        // Its last moment is what counts, so that a cue which ends at a join stays before it.
        const Ticks start = std::max(timeline_->event_time(head.time), earliest);
        const Ticks end = timeline_->event_time(head.time + head.duration - 1) + 1;
        next_ = Head{start, end > start ? end - start : head.duration, head.size};
    }

    Spool spool_;
    int64_t count_ = 0;
    const AVStream *stream_ = nullptr;
    const Timeline *timeline_ = nullptr;
    std::optional<Head> next_;
};

class MatroskaWriter final : public VbiWriter {
public:
    explicit MatroskaWriter(const VbiJob &job) : job_(job)
    {
        if (job.input.is_live())
            capture_.emplace(job.output);
    }

    void take_bytes(std::span<const uint8_t> bytes) override
    {
        if (capture_)
            capture_->write(bytes);
    }

    void take(const DetileVbiEvent &event) override
    {
        if (event.type == DETILE_VBI_EVENT_STAMP)
            stamps_.push_back({event.position, event.stamp, event.piece, event.time});
        else if (event.vps)
            chapters_.take(event.time, *event.vps);
        else
            cues_[event.service].add(event, job_.choices.wants_subrip);
    }

    void finish(const DetileVbiSummary &summary) override;

private:
    AVIOContext *input() const { return capture_ ? capture_->io() : job_.input.io(); }
    Timeline make_timeline() const;
    void write_file(const DetileVbiSummary &summary);
    void add_copy(const AVStream &source, const DetileVbiProgramme &programme);
    void set_shape(AVCodecParameters &video, const DetileVbiProgramme &programme) const;
    void add_subtitles(const DetileVbiSummary &summary, const Timeline &timeline);
    void copy_packets(TrackReader &reader, const Timeline &timeline, Ticks duration);
    void write_cues(Ticks up_to);
    void write(AVPacket &packet);
    void check(int result) const;

    VbiJob job_;
    std::optional<Capture> capture_;
    std::vector<Stamp> stamps_;
    Chapters chapters_;
    std::map<int, CueSpool> cues_;
    av::FormatContext muxer_;
};

void MatroskaWriter::finish(const DetileVbiSummary &summary)
{
    const Services &services = job_.choices.services;
    for (const int service : services) {
        if (cues_.contains(service) || job_.choices.allows_none)
            continue;
        // A capture is worth having without the service, with all the others in its place.
        if (capture_) {
            write_file(summary);
            job_.output.salvage();
        }
        require_service(summary, service);
    }
    std::erase_if(cues_, [&](const auto &entry) { return !is_among(services, entry.first); });
    write_file(summary);
}

Timeline MatroskaWriter::make_timeline() const
{
    std::vector<Track> tracks = TrackReader(input(), job_.input.name()).survey();
    if (!capture_)
        job_.input.check_complete();
    if (std::ranges::all_of(tracks, [](const Track &track) { return track.units.empty(); }))
        throw std::runtime_error(job_.input.name() + " has no video or audio that can be read");
    return {std::move(tracks), stamps_};
}

void MatroskaWriter::write_file(const DetileVbiSummary &summary)
{
    if (std::ranges::none_of(stamps_, &Stamp::is_of_first_video))
        throw std::runtime_error(job_.input.name() + " has no video to copy");
    if (!detile_vbi_has_zvbi() && summary.teletext_lines + summary.vps_lines > 0)
        terminal().warning(no_zvbi);

    // FFmpeg's decoders, tried while the streams are found, would add a line for each broken
    // picture to our one warning. Its failures are thrown.
    if (av_log_get_level() < AV_LOG_INFO)
        av_log_set_level(AV_LOG_FATAL);

    const Timeline timeline = make_timeline();
    TrackReader reader(input(), job_.input.name());

    AVFormatContext *muxer = nullptr;
    check(avformat_alloc_output_context2(&muxer, nullptr, "matroska", nullptr));
    muxer_.reset(muxer);
    muxer->pb = job_.output.io();
    for (const AVStream *source : reader.streams())
        add_copy(*source, *summary.programme);
    add_subtitles(summary, timeline);
    check(detile_av_tag_programme(&muxer->metadata, summary.programme));
    chapters_.add_to(*muxer, timeline, summary.duration);

    check(avformat_write_header(muxer, nullptr));
    copy_packets(reader, timeline, summary.duration);
    write_cues(INT64_MAX);
    check(av_write_trailer(muxer));

    if (reader.left_out() > 0) {
        terminal().warning("left out ", reader.left_out(), " packets of streams that begin late");
        if (capture_)
            capture_->keep();
    }
}

void MatroskaWriter::add_copy(const AVStream &source, const DetileVbiProgramme &programme)
{
    const AVCodecParameters &codec = *source.codecpar;
    AVStream *stream = av::allocated(avformat_new_stream(muxer_.get(), nullptr));
    check(avcodec_parameters_copy(stream->codecpar, &codec));
    stream->codecpar->codec_tag = 0;
    stream->time_base = ticks;
    stream->avg_frame_rate =
        source.avg_frame_rate.num ? source.avg_frame_rate : source.r_frame_rate;
    if (codec.codec_type == AVMEDIA_TYPE_VIDEO)
        set_shape(*stream->codecpar, programme);
    stream->sample_aspect_ratio = stream->codecpar->sample_aspect_ratio;
}

void MatroskaWriter::set_shape(AVCodecParameters &video, const DetileVbiProgramme &programme) const
{
    const AVRational size{video.width, video.height};
    const AVRational aspect =
        job_.choices.aspect.value_or(AVRational{programme.aspect_width, programme.aspect_height});
    if (aspect.num > 0)
        video.sample_aspect_ratio = av_div_q(aspect, size);

    const AVRational shown = av_mul_q(video.sample_aspect_ratio, size);
    const bool is_wide = av_cmp_q(shown, {14, 9}) > 0;
    if ((is_wide ? programme.narrow_share : programme.wide_share) > 0.1)
        terminal().warning(
            "the picture will be shown at ", shown.num, ':', shown.den,
            ", but the broadcast has 16:9 for ", std::lround(100 * programme.wide_share),
            "% of the recording and 4:3 for ", std::lround(100 * programme.narrow_share), '%',
            job_.choices.aspect ? ""
            : is_wide           ? "; --aspect 4:3 chooses the other"
                                : "; --aspect 16:9 chooses the other");
}

void MatroskaWriter::add_subtitles(const DetileVbiSummary &summary, const Timeline &timeline)
{
    const std::string_view header = job_.choices.wants_subrip ? "" : detile_vbi_ass_header();
    // Players take the first track, which should not be a page with a mere notice.
    for (const DetileVbiServiceInfo *info : dialogue_first(summary)) {
        const auto found = cues_.find(info->service);
        if (found == cues_.end())
            continue;
        const DetileVbiStream description{DETILE_VBI_STREAM_TEXT,
                                          info->service,
                                          info->title,
                                          info->language,
                                          reinterpret_cast<const uint8_t *>(header.data()),
                                          header.size()};
        AVStream *stream = av::allocated(avformat_new_stream(muxer_.get(), nullptr));
        check(detile_av_describe_vbi(stream, &description));
        if (job_.choices.wants_subrip)
            stream->codecpar->codec_id = AV_CODEC_ID_SUBRIP;
        stream->time_base = ticks;
        found->second.start_reading(*stream, timeline);
    }
    if (job_.choices.services.empty())
        terminal().info("subtitle tracks: ", cues_.empty() ? "none" : list_services(summary));
    mention_language(summary, job_.choices.services);
}

void MatroskaWriter::copy_packets(TrackReader &reader, const Timeline &timeline, Ticks duration)
{
    struct Copy {
        size_t count = 0;
        bool started = false;
    };
    std::vector<Copy> copies(reader.streams().size());
    Progress progress("seconds", duration / one_second);
    for (const av::Packet packet = av::make_packet(); reader.read(*packet);) {
        Copy &copy = copies[packet->stream_index];
        const auto times = timeline.packet_times(packet->stream_index, copy.count++);
        if (!times)
            continue; // The file is still being recorded, and has grown since it was surveyed.

        // Pictures before the first key frame cannot be decoded.
        const bool is_video =
            reader.streams()[packet->stream_index]->codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
        if (!is_video)
            packet->flags |= AV_PKT_FLAG_KEY;
        copy.started = copy.started || (packet->flags & AV_PKT_FLAG_KEY) != 0;
        if (!copy.started)
            continue;

        packet->dts = times->dts;
        packet->pts = times->pts;
        packet->duration = times->duration;
        write_cues(times->dts + one_second);
        write(*packet);
        progress.update(times->dts / one_second);
    }
}

void MatroskaWriter::write_cues(Ticks up_to)
{
    for (auto &[service, spool] : cues_)
        while (const av::Packet packet = spool.take(up_to))
            write(*packet);
}

void MatroskaWriter::write(AVPacket &packet)
{
    av_packet_rescale_ts(&packet, ticks, muxer_->streams[packet.stream_index]->time_base);
    packet.pos = -1;
    check(av_interleaved_write_frame(muxer_.get(), &packet));
}

void MatroskaWriter::check(int result) const
{
    job_.output.check();
    // Not an av::Failure, since EINVAL from the muxer is no fault of the user's arguments.
    if (result < 0)
        throw std::runtime_error(
            concat("cannot write ", job_.output.name(), ": ", av::error_text(result)));
}

} // namespace

std::unique_ptr<VbiWriter> make_matroska_writer(const VbiJob &job)
{
    return std::make_unique<MatroskaWriter>(job);
}

} // namespace detile::cli
