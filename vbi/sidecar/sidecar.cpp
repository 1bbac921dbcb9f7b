// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/sidecar/sidecar.hpp"

#include "base/error.hpp"
#include "vbi/cues/markup.hpp"
#include "vbi/sidecar/dvb_teletext.hpp"

#include <algorithm>
#include <utility>

namespace detile::vbi {
namespace {

/// See Settings::patience.
constexpr Ticks patience_in_a_file = 60 * one_second;

/// A frame's VBI comes up to 32 frames after its picture, and a B picture's later still.
constexpr Ticks latest_vbi = 36 * ntsc_frame;

/// The caption decoder holds fewer frames than this.
constexpr size_t remembered_frames = 4096;

/// How far before a seek's landing the decoding starts, to learn what is on screen there.
constexpr Position preroll_seconds = 12;
constexpr Position most_preroll = 16 << 20;

/// A cue is known this long after its time at the latest: VBI lags, and pages take time to end.
constexpr Ticks decoding_delay = 3 * one_second;

/// A cue that is this old is split at the next multiple of it on the video's clock. So each pass
/// splits at the same times, and a player knows the pieces again after a seek.
constexpr Ticks split_interval = 10 * one_second;

/// See DETILE_VBI_KEEP_ALIVE.
constexpr Ticks keep_alive_interval = 30 * one_second;

/// Bounds the look ahead where stamps do not.
constexpr Position most_ahead = 64 << 20;

} // namespace

Sidecar::Sidecar(unsigned kinds, Service wanted, Read read)
    : read_(std::move(read)), wanted_(wanted), streams_(kinds, wanted)
{
    if (is_page(wanted) && streams_.wants(DETILE_VBI_STREAM_TEXT) && !has_zvbi)
        throw Error(DETILE_ERROR_UNSUPPORTED,
                    "teletext pages are unavailable: libdetile was built without libzvbi");
    context_.settings.name(wanted);
    if (read_)
        context_.settings.patience = patience_in_a_file;
    seek(0, std::nullopt);
}

void Sidecar::set_languages(Languages languages)
{
    if (has_vbi_)
        throw Error(DETILE_ERROR_ARGUMENT, "the language must be set before any VBI data is read");
    context_.settings.languages = std::move(languages);
}

void Sidecar::seek(Position position, std::optional<Ticks> not_before)
{
    const Position preroll =
        read_ ? std::min(bytes_per_second_ * preroll_seconds, most_preroll) : 0;
    pass_start_ = std::max<Position>(position - preroll, 0);
    pass_.emplace(pass_start_, static_cast<Pass::Listener &>(*this), context_);
    queue_.emplace(position, not_before);
    pass_damage_seen_ = {};
    a53_ = {};
    frames_.clear();
    segment_starts_.clear();
    outbox_.clear();
    latest_.reset();
    split_at_.reset();
    silent_since_.clear();
    finished_ = false;
}

// ---- Input ----

void Sidecar::begin_feeding()
{
    if (read_)
        throw Error(DETILE_ERROR_ARGUMENT, "this VBI demuxer reads for itself, and cannot be fed");
    if (finished_) // A pipe may have more after an end.
        seek(pass_->bytes_end(), std::nullopt);
}

void Sidecar::feed(Bytes bytes)
{
    begin_feeding();
    pass_->feed(bytes);
    count_damage();
}

void Sidecar::feed(const Pes &pes)
{
    begin_feeding();
    pass_->feed(pes);
    count_damage();
    // The host has no reason to ask for packets before it meets VBI, and marks must not pile up.
    if (!has_vbi_)
        queue_->advance(pes.position);
}

std::span<uint8_t> Sidecar::buffer()
{
    if (!buffer_)
        buffer_ = std::make_unique<Buffer>();
    return {buffer_->data(), buffer_->size()};
}

void Sidecar::read_more()
{
    const size_t size = std::min(read_(pass_->bytes_end(), buffer()), buffer().size());
    if (size == 0) {
        finish();
        return;
    }
    pass_->feed(buffer().first(size));
    count_damage();
}

void Sidecar::finish()
{
    if (finished_)
        return;
    const bool is_new = pass_->position() >= counted_to_ && !reached_end_;
    pass_->finish();
    if (is_new)
        damage_.add_difference(pass_damage_seen_, pass_->damage());
    pass_damage_seen_ = pass_->damage();
    counted_to_ = std::max(counted_to_, pass_->position());
    has_vbi_ = has_vbi_ || pass_->packets() > 0;
    finished_ = reached_end_ = true;
}

void Sidecar::count_damage()
{
    if (pass_->position() > counted_to_) {
        damage_.add_difference(pass_damage_seen_, pass_->damage());
        counted_to_ = pass_->position();
    }
    pass_damage_seen_ = pass_->damage();
    has_vbi_ = has_vbi_ || pass_->packets() > 0;
}

/// Reads as far as the host has, and to the first picture after a seek.
void Sidecar::catch_up(Position position)
{
    if (!read_) {
        if (position == DETILE_VBI_END)
            finish();
        return;
    }
    if (position == DETILE_VBI_END)
        return;
    // The file is still being recorded, and has grown since we met its end.
    if (finished_ && position > pass_->bytes_end()) {
        std::optional<Ticks> resume;
        if (latest_)
            resume = pass_->clock().end() + latest_->video.stamp - latest_->video.time;
        seek(std::max(pass_->bytes_end(), position - most_preroll), resume);
        queue_->advance(position);
    }
    while (!finished_ && (pass_->bytes_end() <= position ||
                          (!queue_->has_landed() && pass_->bytes_end() - position < most_preroll)))
        read_more();
}

bool Sidecar::must_look_ahead(Position position)
{
    if (!read_ || finished_)
        return false;
    if (position == DETILE_VBI_END)
        return true;
    const std::optional<Ticks> horizon = queue_->horizon();
    if (!horizon || !has_vbi_)
        return false;

    const Ticks now = pass_->clock().end();
    if (pass_->bytes_end() - position > most_ahead) {
        pass_->lines().split_cues(*horizon, now);
        pass_->lines().stop_waiting();
        return false;
    }
    return now < *horizon + decoding_delay ||
           pass_->lines().open_since().value_or(INT64_MAX) <= *horizon;
}

// ---- What the pass finds ----

void Sidecar::on_mark(const Mark &mark)
{
    if (!origin_)
        origin_ = mark;
    if (latest_ && latest_->segment != mark.segment) {
        segment_starts_.push_back(mark.video.time);
        if (segment_starts_.size() > remembered_frames)
            segment_starts_.pop_front();
    }
    latest_ = mark;
    queue_->add(mark);
    split_long_cues();
    if (keeps_alive_)
        break_silences();
    count_damage();

    const Ticks elapsed = mark.video.time - pass_->clock().start().value_or(mark.video.time);
    if (elapsed >= one_second)
        bytes_per_second_ = (mark.position - pass_start_) / (elapsed / one_second) + 1;
}

void Sidecar::split_long_cues()
{
    const Ticks offset = latest_->video.stamp - latest_->video.time;
    const Ticks decided = latest_->video.stamp - decoding_delay;
    const Ticks past = (decided % split_interval + split_interval) % split_interval;
    const Ticks boundary = decided - past - offset;
    if (std::exchange(split_at_, boundary) != boundary)
        pass_->lines().split_cues(boundary - split_interval, boundary);
}

void Sidecar::break_silences()
{
    // No cue that is still to come can start before this.
    const Ticks time = std::min(latest_->video.time - decoding_delay,
                                pass_->lines().open_since().value_or(INT64_MAX));
    for (size_t index = 0; const DetileVbiStream *stream = streams_.stream(index); index++) {
        if (stream->kind != DETILE_VBI_STREAM_TEXT)
            continue;
        const Service service{stream->service};
        if (time - silent_since_.try_emplace(service, time).first->second >= keep_alive_interval)
            on_cue({service, time - shortest_cue, time, {}});
    }
}

void Sidecar::on_payload(const Frame &frame, const Payload &payload)
{
    a53_.add_frame(frame.time, payload);

    // The first frame always makes a teletext packet. In a copy of the stream, ffmpeg counts time
    // from there, and would have every subtitle early if the teletext began late.
    const bool first = frames_.empty();
    if (frames_.size() == remembered_frames)
        frames_.pop_front();
    frames_.emplace_back(frame.time, frame.position);
    const auto is_teletext = [](const Line &line) { return line.type == LineType::teletext; };
    if (streams_.wants(DETILE_VBI_STREAM_TELETEXT) &&
        (first || std::any_of(payload.lines.begin(), payload.lines.end(), is_teletext)))
        enqueue({DETILE_VBI_STREAM_TELETEXT, Service::automatic}, frame.time,
                dvb_teletext_packet(payload));
    if (streams_.wants(DETILE_VBI_STREAM_DATA))
        enqueue({DETILE_VBI_STREAM_DATA, Service::automatic}, frame.time,
                {frame.payload.begin(), frame.payload.end()});
}

void Sidecar::on_caption_bytes(Service service, Ticks time, std::array<uint8_t, 2> bytes)
{
    constexpr uint8_t valid_first_field = 0xFC;
    if (streams_.wants(DETILE_VBI_STREAM_CC))
        enqueue({DETILE_VBI_STREAM_CC, service}, time, {valid_first_field, bytes[0], bytes[1]});
}

void Sidecar::enqueue(StreamKey key, Ticks time, std::vector<uint8_t> data)
{
    const auto frame =
        std::lower_bound(frames_.begin(), frames_.end() - 1, std::pair(time, Position{0}));
    queue_->add({key, time, pass_->clock().frame_duration(), frame->second, pass_->segment(),
                 std::move(data)});
}

void Sidecar::on_cue(const Cue &cue)
{
    if (!streams_.wants(DETILE_VBI_STREAM_TEXT))
        return;
    silent_since_[cue.service] = cue.end;
    const std::string text = cue.text.empty() ? "" : spell(cue.text, Markup::convertible_ass);
    // A cue that waited for its character set may be from before a jump.
    const auto later_jumps =
        segment_starts_.end() -
        std::lower_bound(segment_starts_.begin(), segment_starts_.end(), cue.end - 2 * pal_frame);
    queue_->add({{DETILE_VBI_STREAM_TEXT, cue.service},
                 cue.start,
                 cue.end - cue.start,
                 pass_->position(),
                 pass_->segment() - later_jumps,
                 {text.begin(), text.end()}});
}

// ---- Output ----

void Sidecar::find_streams(Position position)
{
    catch_up(position);
    if (read_ && has_vbi_ && !surveyed_)
        surveyed_ = survey(read_, size_, buffer(), context_);

    const auto &opening = pass_->opening();
    announced_ = announced_ || (has_vbi_ && opening && opening->position < position);
    if (announced_)
        streams_.update(context_, pass_->clock().frame_duration() == pal_frame);
}

const DetileVbiPacket *Sidecar::next(Position position, unsigned flags)
{
    const bool follow_jumps = (flags & DETILE_VBI_FOLLOW_JUMPS) != 0;
    keeps_alive_ = !read_ && (flags & DETILE_VBI_KEEP_ALIVE) != 0;
    if (const DetileVbiPacket *packet = outbox_.take())
        return packet;
    for (;;) {
        queue_->advance(position);
        find_streams(position);
        if (std::optional<Packet> packet = announced_ ? queue_->take(follow_jumps) : std::nullopt) {
            present(std::move(*packet), follow_jumps);
            return outbox_.take();
        }
        if (!must_look_ahead(position))
            return nullptr;
        read_more();
    }
}

void Sidecar::present(Packet packet, bool follow_jumps)
{
    if (packet.key.kind == DETILE_VBI_STREAM_TEXT) {
        // Players drop an event whose ReadOrder they have seen. Taken from the time, it is the
        // same when a seek brings a cue again, and otherwise never.
        const Ticks origin = origin_ ? origin_->video.stamp - 10 * one_second : 0;
        const Ticks order =
            ((packet.time + queue_->offset(false) - origin) & stamp_mask) / shortest_cue;
        const std::string fields = concat(order, ",0,Default,,0,0,0,,");
        packet.data.insert(packet.data.begin(), fields.begin(), fields.end());
        packet.position = -1;
        gave_cues_ = true;
    }
    packet.time += queue_->offset(follow_jumps);
    outbox_.add(std::move(packet), streams_);
}

Bytes Sidecar::add_captions(Position position, std::optional<Ticks> stamp, Bytes video)
{
    catch_up(position);
    queue_->advance(position + 1);
    while (read_ && !finished_ && pass_->bytes_end() - position < most_ahead &&
           pass_->clock().end() < queue_->horizon().value_or(INT64_MIN) + decoding_delay)
        read_more();

    std::optional<Ticks> time = stamp ? queue_->time_of(*stamp) : std::nullopt;
    if (time && !read_) {
        *time -= latest_vbi;
        gave_late_captions_ |= a53_.has_captions();
    }
    return a53_.rewrite(video, time, pass_->clock().frame_duration());
}

void Sidecar::check_shape(double aspect, const Log &log)
{
    const DetileVbiProgramme &found = programme();
    const bool is_wide = aspect > 14.0 / 9;
    if (found.aspect_width > 0 && is_wide != (found.aspect_width == 16))
        log.warning("the broadcast says that the picture is ", found.aspect_width, ':',
                    found.aspect_height, ", which the video stream does not; ",
                    log.option("vbi_apply", "aspect"), " gives it that shape");
}

void Sidecar::report(const Log &log) const
{
    if (!has_vbi_)
        return;
    if (const std::string faults = damage_.describe(); !faults.empty())
        log.warning(faults);
    if (gave_late_captions_)
        log.warning(
            "the captions inside the video are 1.2 s late, since a pipe cannot be read ahead");
    if (!streams_.wants(DETILE_VBI_STREAM_TEXT))
        return;

    std::vector<Catalog::Entry> services = context_.catalog.services();
    const auto has = [&services](auto test) {
        return std::any_of(services.begin(), services.end(), test);
    };
    if (!has_zvbi && has([](const Catalog::Entry &entry) { return is_page(entry.service); }))
        log.warning("teletext pages are unavailable: libdetile was built without libzvbi");

    services = context_.catalog.by_preference();
    const Service first = streams_.first_text();
    if (has([first](const Catalog::Entry &entry) {
            return entry.service == first && entry.set_is_guess;
        }) &&
        gave_cues_)
        log.info("the broadcast does not name the character set of page ", number(first),
                 "; if its letters are wrong, give its language, such as ",
                 log.option("vbi_language", "pol"));
    if (wanted_ == Service::automatic && reached_end_ && gave_cues_ && !services.empty() &&
        services.front().service != first)
        log.info("the first subtitle stream is ", option_name(first), ", which spoke first; ",
                 log.option("vbi_service", option_name(services.front().service)),
                 " may be the better one");
    if (wanted_ == Service::automatic || !reached_end_ ||
        has([this](const Catalog::Entry &entry) { return entry.service == wanted_; }))
        return;
    const std::string present = join(
        services, ", ", [](const Catalog::Entry &entry) { return option_name(entry.service); });
    log.warning("no text was found in ", option_name(wanted_),
                "; services with text: ", present.empty() ? "none" : present);
}

} // namespace detile::vbi
