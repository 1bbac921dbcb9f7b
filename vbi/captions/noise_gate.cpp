// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/captions/noise_gate.hpp"

#include <algorithm>
#include <string_view>

namespace detile::vbi {
namespace {

/// Padding, and the second copy of a code: noise makes one pair in 65,536 so.
constexpr int certain = 16;
/// A command, or the end of XDS: about one in a thousand each.
constexpr int telling = 6;
/// Two characters of ordinary text, one beside a null, or the start of XDS.
constexpr int likely = 3;
/// Any other control code.
constexpr int possible = 1;
/// Bad parity, or no line: three in four of noise, and one in ten of a worn tape.
constexpr int lost = -3;
/// What no encoder sends.
constexpr int impossible_pair = -8;

/// The signal may come or go at any frame, so neither side of a pair says more than this.
constexpr int most_evidence = 8;

/// But chance runs of text in long snow must not climb out of it, so impossible pairs dig deeper.
constexpr int deepest_noise = 3 * impossible_pair;

/// Padding says less for what follows it, since text seldom starts just as the snow does.
constexpr int after_padding = 3;

/// Two letters between text and snow fall just short of this.
constexpr int passing_sum = 4;

constexpr size_t look_ahead = 24;

/// Snow seldom leaves this many frames empty. It is a plain dropout, which counts as one loss.
constexpr int silence = 12;

bool is_ordinary(uint8_t code)
{
    return ((code | 0x20) >= 'a' && (code | 0x20) <= 'z') || (code >= '0' && code <= '9') ||
           std::string_view(" .,'").find(static_cast<char>(code)) != std::string_view::npos;
}

int weigh(const CaptionLine &line, const CaptionLine &previous)
{
    const CaptionPair pair = line.pair();
    if (!line.is_intact()) {
        const bool has_letter =
            line.is_present() && has_odd_parity(line.bytes[0]) && is_ordinary(pair.first);
        return has_letter || line.kind == CaptionLine::Kind::blank ? 0 : lost;
    }
    if (!pair.is_defined())
        return impossible_pair;
    if (line.is_padding())
        return certain;
    if (pair.ends_xds() || pair.opens_xds())
        return pair.ends_xds() ? telling : likely;
    if (pair.is_control()) {
        if (previous.is_present() && previous.bytes == line.bytes)
            return certain;
        return pair.as_cc1().command() ? telling : possible;
    }
    if (pair.first == 0 || pair.second == 0)
        return likely;
    return is_ordinary(pair.first) && is_ordinary(pair.second) ? likely : 0;
}

int add_evidence(int sum, int weight)
{
    return std::clamp(sum + weight, -most_evidence, most_evidence);
}

} // namespace

void NoiseGate::Past::add(const CaptionLine &line, int weight, Wear wear)
{
    if (!line.is_present() && !line.is_expected && is_clean(wear))
        return; // A quiet line says nothing.
    silent_frames = line.is_present() ? 0 : std::min(silent_frames + 1, silence);
    if (weight == certain)
        evidence = line.is_padding() ? after_padding : most_evidence;
    else if (silent_frames == silence)
        evidence = lost;
    else
        evidence = std::clamp(evidence + weight,
                              weight == impossible_pair ? deepest_noise
                                                        : std::min(evidence, -most_evidence),
                              most_evidence);
}

void NoiseGate::push(const CaptionFrame &frame)
{
    waiting_.push_back(
        {frame, {weigh(frame.fields[0], newest_[0]), weigh(frame.fields[1], newest_[1])}});
    newest_ = frame.fields;
}

std::optional<CaptionFrame> NoiseGate::pop(const std::array<Health, 2> &health, bool at_end)
{
    if (waiting_.empty())
        return std::nullopt;
    Entry entry = waiting_.front();
    const bool is_complete = at_end || waiting_.size() > look_ahead;
    const std::array wear{health[0].wear(entry.frame.time), health[1].wear(entry.frame.time)};
    const std::array verdicts{passes(0, wear[0], is_complete), passes(1, wear[1], is_complete)};
    if (!verdicts[0] || !verdicts[1])
        return std::nullopt;

    waiting_.pop_front();
    for (const size_t field : {0, 1}) {
        past_[field].add(entry.frame.fields[field], entry.weights[field], wear[field]);
        if (verdicts[field] == false)
            entry.frame.fields[field].kind = CaptionLine::Kind::noise;
    }
    return entry.frame;
}

std::optional<bool> NoiseGate::passes(size_t field, Wear wear, bool is_complete) const
{
    const int own = waiting_.front().weights[field];
    if (!waiting_.front().frame.fields[field].is_present() || own == certain)
        return true;

    // What has not come yet is taken at its worst.
    int after = is_complete ? 0 : -most_evidence;
    int silent_frames = 0;
    for (size_t i = waiting_.size() - 1; i > 0; i--) {
        silent_frames = waiting_[i].frame.fields[field].is_present() ? 0 : silent_frames + 1;
        after = silent_frames >= silence ? lost : add_evidence(after, waiting_[i].weights[field]);
    }

    const bool is_first_copy = waiting_.size() > 1 && waiting_[1].weights[field] == certain &&
                               !waiting_[1].frame.fields[field].is_padding();
    if (is_first_copy || past_[field].evidence + own + after >= passing_sum)
        return true;
    return is_complete ? std::optional(past_[field].is_clean(wear)) : std::nullopt;
}

} // namespace detile::vbi
