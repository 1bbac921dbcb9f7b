// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/lines/line_decoder.hpp"

namespace detile::vbi {

LineDecoder::LineDecoder(Listener &listener, Context &context, Damage &damage)
    : listener_(listener), programme_(context.programme), damage_(damage),
      cue_sink_([&listener](const Cue &cue) { listener.on_cue(cue); }),
      captions_(listener, context, damage, cue_sink_), teletext_(context, damage, cue_sink_)
{
}

void LineDecoder::decode(Ticks time, const Payload &payload, bool follows_loss)
{
    for (const Line &line : payload.lines) {
        if (line.type == LineType::wss)
            decode_wss(time, line);
        else if (line.type == LineType::vps)
            decode_vps(time, line);
    }
    captions_.decode(time, payload, follows_loss);
    teletext_.decode(time, payload, follows_loss);
    programme_.count_frame(wss_.believed(), captions_.xds().title);
}

void LineDecoder::decode_wss(Ticks time, const Line &line)
{
    const std::optional<unsigned> bits = read_wss(line.data);
    if (!bits)
        damage_.signal_errors++;
    if (const auto since = wss_.receive(time, bits))
        listener_.on_wss(*since, *bits);
}

void LineDecoder::decode_vps(Ticks time, const Line &line)
{
    const std::optional<VpsLabel> label = read_vps(line.data);
    if (!label && has_zvbi)
        damage_.signal_errors++;
    if (label)
        teletext_.hear_network({Network::Source::vps, label->cni});
    if (const auto since = vps_.receive(time, label))
        listener_.on_vps(*since, *label);
}

void LineDecoder::advance(Ticks time)
{
    captions_.advance(time);
    teletext_.advance(time);
}

void LineDecoder::reset(Ticks end)
{
    captions_.reset(end);
    teletext_.reset(end);
}

void LineDecoder::stop_waiting()
{
    captions_.stop_waiting();
    teletext_.stop_waiting();
}

void LineDecoder::split_cues(Ticks started_by, Ticks time)
{
    captions_.split_cues(started_by, time);
    teletext_.split_cues(started_by, time);
}

std::optional<Ticks> LineDecoder::open_since() const
{
    return earlier(captions_.open_since(), teletext_.open_since());
}

} // namespace detile::vbi
