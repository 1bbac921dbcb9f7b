// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/captions/captions.hpp"

#include <utility>

namespace detile::vbi {
namespace {

/// A caption takes about a second to load. After a longer gap than this, what goes on is more
/// likely another than the same one.
constexpr Ticks longest_gap_in_loading = one_second * 3 / 4;

/// An XDS packet has at most 17 pairs after its start.
constexpr Ticks longest_xds = 20 * ntsc_frame;

void note_line(Health &health, Ticks time, const CaptionLine &line)
{
    using enum Health::Heard;
    if (line.is_intact() && !line.pair().is_defined())
        health.note_noise(time);
    else if (line.is_present() && !line.is_intact())
        health.note_fault(time);
    health.note_frame(time, line.is_padding() ? idle : line.is_intact() ? data : nothing);
}

} // namespace

Captions::Captions(Listener &listener, Context &context, Damage &damage, const CueSink &sink)
    : listener_(listener), context_(context), damage_(damage), sink_(sink),
      sorter_(context.field_habits, context.settings.patience, damage,
              [this](const CaptionFrame &frame) { take(frame); }),
      xds_(context, damage)
{
}

void Captions::decode(Ticks time, const Payload &payload, bool follows_loss)
{
    if (follows_loss || payload.damaged)
        for (Health &health : health_)
            health.note_fault(time);
    if (follows_loss)
        gate_.push({time - 1, {CaptionLine::blank(), CaptionLine::blank()}});

    CaptionFrame frame{time, picker_.pick(payload)};
    for (const size_t field : {0, 1}) {
        note_line(health_[field], time, frame.fields[field]);
        frame.fields[field].is_expected = health_[field].carried().has_value();
        frame.wear = std::max(frame.wear, health_[field].wear(time));
    }
    gate_.push(frame);
    newest_ = time;
    drain(false);
}

void Captions::drain(bool at_end)
{
    while (const std::optional<CaptionFrame> frame = gate_.pop(health_, at_end))
        sorter_.push(*frame);
    if (at_end)
        sorter_.flush();
}

void Captions::advance(Ticks time)
{
    if (time <= newest_)
        return;
    drain(true);
    expire(time);
}

void Captions::reset(Ticks end)
{
    drain(true);
    for (Field &field : fields_)
        clear_suspects(field);
    expire(end);
    for (auto &[service, channel] : channels_) {
        channel.screen.reset();
        channel.track.clear(end);
    }
    xds_.interrupt();
    picker_ = {};
    health_ = {};
    gate_ = {};
    fields_ = {Field{CaptionRouter(0)}, Field{CaptionRouter(1)}};
}

void Captions::split_cues(Ticks started_by, Ticks time)
{
    // The frames that wait may yet end the cue before then.
    if (sorter_.held_since().value_or(time) < time)
        return;
    for (auto &[service, channel] : channels_)
        channel.track.split_if_older(started_by, time);
}

std::optional<Ticks> Captions::open_since() const
{
    std::optional<Ticks> oldest = sorter_.held_since();
    for (const auto &[service, channel] : channels_)
        oldest = earlier(oldest, channel.track.open_since());
    return oldest;
}

template <typename Visit>
void Captions::for_each_screen(size_t field, Visit visit)
{
    for (auto &[service, channel] : channels_)
        if (channel.screen && (service >= Service::cc3) == (field == 1))
            visit(*channel.screen);
}

void Captions::expire(Ticks time)
{
    for (const size_t index : {0, 1}) {
        Field &field = fields_[index];
        if (!field.suspects.empty() && time - field.suspects.front().time > longest_xds)
            clear_suspects(field);
        const Ticks carried = field.carried.value_or(time);
        if (time - carried > longest_gap_in_loading)
            for_each_screen(index, [](CaptionScreen &screen) { screen.forget_hidden(); });
        if (time - carried <= longest_dropout)
            continue;
        for_each_screen(index, [=](CaptionScreen &screen) { screen.erase(carried + ntsc_frame); });
        damage_.dropouts += field.has_data ? 1 : 0;
        field.router.interrupt();
        field = {field.router};
    }
    for (auto &[service, channel] : channels_)
        if (channel.screen && time - channel.heard > longest_silence && channel.track.open_since())
            channel.screen->erase(channel.heard + longest_silence);
}

void Captions::take(const CaptionFrame &frame)
{
    expire(frame.time);
    for (const size_t index : {0, 1})
        take_line(index, frame.time, frame.fields[index]);
}

void Captions::take_line(size_t index, Ticks time, const CaptionLine &line)
{
    Field &field = fields_[index];
    if (!line.is_intact() && (field.carried || line.is_present())) {
        field.was_lost = true;
        for_each_screen(index, [=](CaptionScreen &screen) { screen.note_loss(time); });
    }
    field.absent += line.kind == CaptionLine::Kind::absent && field.carried ? 1 : 0;
    damage_.caption_errors += line.kind == CaptionLine::Kind::noise ? 1 : 0;
    if (!line.is_present())
        return;

    field.has_data = field.has_data || line.has_data();
    const int absent = std::exchange(field.absent, 0);
    damage_.caption_errors += field.has_data ? absent : 0;
    field.carried = line.is_expected ? std::optional(time) : std::nullopt;

    const CaptionPair pair = line.pair();
    const bool follows_loss = line.is_intact() && std::exchange(field.was_lost, false);
    const bool may_be_xds = follows_loss && !field.router.is_in_xds();
    if (line.is_intact() && pair.ends_xds()) {
        field.suspects.clear();
    } else if (line.has_data() && !pair.is_text()) {
        clear_suspects(field);
    } else if (may_be_xds || !field.suspects.empty()) {
        field.suspects.push_back({time, line});
        return;
    }
    route(field, time, line);
}

void Captions::clear_suspects(Field &field)
{
    for (const TimedLine &suspect : std::exchange(field.suspects, {}))
        route(field, suspect.time, suspect.line);
}

void Captions::route(Field &field, Ticks time, const CaptionLine &line)
{
    const RoutedPair routed = field.router.route(time, line.bytes[0], line.bytes[1], damage_);
    if (routed.to == RoutedPair::To::xds && xds_.receive(routed.pair))
        listener_.on_xds(time, xds_.known());
    if (routed.to != RoutedPair::To::captions)
        return;

    const Service service = caption_service(routed.channel);
    Channel &channel =
        channels_.try_emplace(service, service, context_.catalog, sink_).first->second;
    // Encoders erase channels that they do not use.
    const auto command = routed.pair.command();
    const bool erases =
        command == CaptionCommand::erase_displayed || command == CaptionCommand::erase_hidden;
    if (erases && !channel.screen)
        return;

    if (routed.certain) {
        context_.catalog.announce(service);
        listener_.on_caption_bytes(
            service, time,
            {with_odd_parity(routed.pair.first), with_odd_parity(routed.pair.second)});
    }
    if (routed.repeat)
        return;
    if (!channel.screen)
        channel.screen.emplace(channel.track, context_.settings.no_roll);
    channel.heard = time;
    channel.screen->receive(time, routed.pair);
}

} // namespace detile::vbi
