// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/events/event_decoder.hpp"

#include "base/error.hpp"

#include <algorithm>
#include <utility>

namespace detile::vbi {

Settings &EventDecoder::settings()
{
    if (pass_.bytes_end() > 0)
        throw Error(DETILE_ERROR_ARGUMENT, "the VBI decoder must be set up before it is fed");
    return context_.settings;
}

void EventDecoder::set_flags(unsigned flags)
{
    constexpr unsigned known = DETILE_VBI_NO_ROLL | DETILE_VBI_PLAIN | DETILE_VBI_NOT_LIVE;
    // An announcement that comes later than this is more likely that of another broadcast.
    constexpr Ticks long_patience = 5 * 60 * one_second;
    if ((flags & ~known) != 0)
        throw Error(DETILE_ERROR_ARGUMENT, "unknown flags for the VBI decoder: ", flags & ~known);
    settings().no_roll = (flags & DETILE_VBI_NO_ROLL) != 0;
    settings().patience = flags & DETILE_VBI_NOT_LIVE ? long_patience : Settings{}.patience;
    plain_ = (flags & DETILE_VBI_PLAIN) != 0;
}

void EventDecoder::feed(Bytes bytes)
{
    if (finished_)
        throw Error(DETILE_ERROR_ARGUMENT, "the VBI decoder was fed after it had finished");
    pass_.feed(bytes);
}

void EventDecoder::finish()
{
    if (std::exchange(finished_, true))
        return;
    pass_.finish();
    loss_log_.finish(pass_.clock(), pass_.damage().skipped_bytes);
}

const DetileVbiEvent *EventDecoder::next() noexcept
{
    // Times count from the start, and the audio may yet turn out to start first.
    if (events_.empty() || !pass_.opening())
        return nullptr;
    current_ = std::move(events_.front());
    events_.pop_front();

    const Xds &xds = current_.xds;
    current_xds_ = {xds.title.c_str(), xds.network.c_str(), xds.call_letters.c_str(),
                    xds.rating.c_str()};
    DetileVbiEvent &view = current_.view;
    if (view.time != DETILE_VBI_NO_TIME)
        view.time -= pass_.opening()->time;
    view.text = current_.text.c_str();
    view.settings = current_.settings.c_str();
    view.data = current_.data.data();
    view.size = current_.data.size();
    view.wss = view.type == DETILE_VBI_EVENT_WSS ? &current_.wss : nullptr;
    view.vps = view.type == DETILE_VBI_EVENT_VPS ? &current_.vps : nullptr;
    view.xds = view.type == DETILE_VBI_EVENT_XDS ? &current_xds_ : nullptr;
    return &view;
}

const DetileVbiSummary &EventDecoder::summary()
{
    services_.clear();
    service_views_.clear();
    const std::vector<Catalog::Entry> preferred = context_.catalog.by_preference();
    for (const Catalog::Entry &entry : context_.catalog.services()) {
        ListedService &listed =
            services_.emplace_back(ListedService{option_name(entry.service), title(entry.service),
                                                 std::string(context_.language(entry.service))});
        const auto place = std::find_if(preferred.begin(), preferred.end(), [&](const auto &other) {
            return other.service == entry.service;
        });
        listed.view = {number(entry.service),
                       listed.name.c_str(),
                       listed.title.c_str(),
                       listed.language.c_str(),
                       entry.cues,
                       place == preferred.end() ? 0
                                                : static_cast<int>(place - preferred.begin()) + 1,
                       entry.has_dialogue(),
                       entry.set_is_guess};
        service_views_.push_back(&listed.view);
    }
    summary_.services = service_views_.data();
    summary_.service_count = service_views_.size();

    const Damage &damage = pass_.damage();
    faults_ = damage.describe();
    summary_.damage = faults_.c_str();
    summary_.damaged_packets = damage.damaged_packets;
    summary_.missing_packets = damage.missing_packets;
    summary_.repaired_stamps = damage.repaired_stamps;
    summary_.clock_jumps = damage.clock_jumps;
    summary_.caption_errors = damage.caption_errors;
    summary_.teletext_errors = damage.teletext_errors;
    summary_.dropouts = damage.dropouts;
    summary_.field_swaps = damage.field_swaps;
    summary_.signal_errors = damage.signal_errors;
    summary_.skipped_bytes = damage.skipped_bytes;

    losses_ = loss_log_.list(pass_.opening() ? pass_.opening()->time : 0);
    loss_views_.clear();
    for (const DetileVbiLoss &loss : losses_)
        loss_views_.push_back(&loss);
    lost_ = describe(losses_);
    summary_.losses = loss_views_.data();
    summary_.loss_count = loss_views_.size();
    summary_.lost = lost_.c_str();

    summary_.programme = &context_.programme.view();
    summary_.packets = pass_.packets();
    if (pass_.opening() && pass_.clock().start())
        summary_.duration = pass_.clock().end() - pass_.opening()->time;
    return summary_;
}

EventDecoder::Event *EventDecoder::add(DetileVbiEventType type, Ticks time)
{
    if ((wanted_ & type) == 0)
        return nullptr;
    return &events_.emplace_back(Event{{type, time}});
}

void EventDecoder::on_mark(const Mark &mark)
{
    if (std::exchange(segment_, mark.segment) == mark.segment)
        return;
    if (Event *event = add(DETILE_VBI_EVENT_CLOCK, mark.video.time)) {
        event->view.position = mark.position;
        event->view.stamp = mark.video.stamp;
    }
}

void EventDecoder::on_stamp(const Pes &pes, Ticks stamp, int64_t piece, std::optional<Ticks> time)
{
    loss_log_.take(pes, stamp, pass_.clock(), pass_.packets());
    if (Event *event = add(DETILE_VBI_EVENT_STAMP, time.value_or(DETILE_VBI_NO_TIME))) {
        event->view.position = pes.position;
        event->view.stamp = stamp;
        event->view.piece = piece;
    }
}

void EventDecoder::on_payload(const Frame &frame, const Payload &payload)
{
    for (const Line &line : payload.lines) {
        summary_.caption_lines += line.type == LineType::caption ? 1 : 0;
        summary_.wss_lines += line.type == LineType::wss ? 1 : 0;
        summary_.vps_lines += line.type == LineType::vps ? 1 : 0;
        if (line.type != LineType::teletext)
            continue;
        summary_.teletext_lines++;
        if (Event *event = add(DETILE_VBI_EVENT_TELETEXT, frame.time))
            event->data.assign(line.data.begin(), line.data.end());
    }
}

void EventDecoder::on_cue(const Cue &cue)
{
    if (Event *event = add(DETILE_VBI_EVENT_CUE, cue.start)) {
        event->view.duration = cue.end - cue.start;
        event->view.service = number(cue.service);
        Text text = cue.text;
        if (plain_)
            text.make_plain();
        event->text = spell(text, markup_);
        if (markup_ == Markup::webvtt)
            event->settings = webvtt_settings(text);
    }
}

void EventDecoder::on_caption_bytes(Service service, Ticks time, std::array<uint8_t, 2> bytes)
{
    if (Event *event = add(DETILE_VBI_EVENT_CAPTION, time)) {
        event->view.service = number(service);
        event->data.assign(bytes.begin(), bytes.end());
    }
}

void EventDecoder::on_wss(Ticks time, unsigned bits)
{
    if (Event *event = add(DETILE_VBI_EVENT_WSS, time))
        event->wss = describe_wss(bits);
}

void EventDecoder::on_vps(Ticks time, const VpsLabel &label)
{
    if (Event *event = add(DETILE_VBI_EVENT_VPS, time))
        event->vps = describe_vps(label);
}

void EventDecoder::on_xds(Ticks time, const Xds &xds)
{
    if (Event *event = add(DETILE_VBI_EVENT_XDS, time))
        event->xds = xds;
}

} // namespace detile::vbi
