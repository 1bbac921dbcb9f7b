// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/stream/stamp_check.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace detile::vbi {
namespace {

/// The cards' pictures, and their frames of MPEG audio at 48, 44.1 and 32 kHz and of AC-3.
constexpr double frame_lengths[] = {ntsc_frame, pal_frame, 2160, 115200.0 / 49, 3240, 2880};
constexpr double rounding = 3;

/// An error in a lower bit is less than half a frame.
constexpr int lowest_mended_bit = 10;

/// With this many packets and no further stamp, a stream has stopped.
constexpr size_t longest_wait = 1024;

Ticks step(Ticks from, Ticks to)
{
    return wrapped_distance(from, to, mpeg_stamp_bits);
}

/// By the bits that the stamps of the VBI have too.
bool are_near(Ticks one, Ticks other)
{
    return std::abs(wrapped_distance(one, other, vbi_stamp_bits)) <= widest_skew;
}

unsigned lengths_that_fit(Ticks step)
{
    unsigned lengths = 0;
    for (size_t i = 0; i < std::size(frame_lengths); i++)
        if (std::abs(std::remainder(static_cast<double>(step), frame_lengths[i])) <= rounding)
            lengths |= 1U << i;
    return lengths;
}

bool is_judged(const Pes &pes)
{
    return pes.pts && (pes.is_video() || pes.is_audio());
}

} // namespace

/// Whether `to` can come next after `from`, if need be across a gap.
bool StampCheck::Stream::follows(std::optional<Ticks> from, std::optional<Ticks> to) const
{
    const Ticks distance = from && to ? step(*from, *to) : 0;
    return distance > 0 && !is_jump(distance) &&
           (regularity < 0 || (lengths_that_fit(distance) & lengths) != 0);
}

void StampCheck::Stream::learn(Ticks step)
{
    constexpr int firm = 4;
    const unsigned fitting = lengths_that_fit(step);
    regularity = std::clamp(regularity + (fitting & lengths ? 1 : -1), -firm, firm);
    if (fitting != 0)
        lengths = fitting & lengths ? fitting & lengths : fitting;
    last_step = step;
    usual_step = std::max(usual_step, step);
}

void StampCheck::feed(const Pes &pes)
{
    if (held_.empty() && pass_on(pes, false))
        return;
    // Of any other payload, the first byte says all that is wanted.
    const size_t size = pes.is_vbi() ? pes.payload.size() : std::min<size_t>(pes.payload.size(), 1);
    const Bytes payload = pes.payload.first(size);
    Held &held = held_.emplace_back(Held{pes, {payload.begin(), payload.end()}});
    held.pes.payload = held.payload;
    drain(longest_wait);
}

void StampCheck::drain(size_t most_held)
{
    while (!held_.empty() && pass_on(held_.front().pes, held_.size() > most_held))
        held_.pop_front();
}

/// Returns false if the packet must wait.
bool StampCheck::pass_on(const Pes &pes, bool is_urgent)
{
    const std::optional<Verdict> verdict = is_judged(pes) ? judge(pes, is_urgent) : std::nullopt;
    if (is_judged(pes) && !verdict)
        return false;
    if (pes.is_vbi())
        last_vbi_ = pes.pts;
    sink_(pes, verdict);
    return true;
}

std::optional<Verdict> StampCheck::judge(const Pes &pes, bool is_urgent)
{
    constexpr Verdict lost{.was_damaged = true};
    Stream &stream = streams_[pes.stream()];
    const std::optional<Ticks> last = stream.last;
    const Ticks sent = pes.decoding_stamp();
    if (last && stream.follows(last, sent) &&
        step(*last, sent) <= (stream.usual_step > 0 ? stream.usual_step : widest_skew))
        return believe(pes, sent, false);

    const Sequel sequel = sequel_of(pes);
    const auto [next, later] = sequel;
    const bool is_borne_out = stream.follows(last, sent) || stream.follows(sent, next);
    if (!(is_borne_out ? next : later) && !is_urgent)
        return std::nullopt;

    const bool is_stray = !is_borne_out && !stream.follows(sent, later);
    const std::optional<Ticks> mended = is_stray ? mend(stream, sent, sequel) : std::nullopt;
    const Ticks stamp = mended.value_or(sent);

    // Where the stream goes on as if nothing had happened, there was no cut.
    if (last && next && stream.follows(last, next) && are_near(*last, *next) &&
        (step(*last, stamp) < 0 || step(stamp, *next) < 0))
        return lost;

    // A stray may be all that a scrap has of this stream, and a leap forward may be a mere gap.
    const bool leaps = last && step(*last, stamp) > widest_skew && !is_jump(step(*last, stamp));
    const bool is_unexplained = is_stray && !mended && !(last && are_near(*last, stamp));
    const std::optional<bool> is_alone =
        leaps || is_unexplained ? stands_alone(pes, stamp, is_urgent) : false;
    if (!is_alone)
        return std::nullopt;
    if (*is_alone && is_unexplained)
        return lost;
    return believe(pes, stamp, *is_alone);
}

StampCheck::Sequel StampCheck::sequel_of(const Pes &pes) const
{
    Sequel sequel;
    for (size_t i = 1; i < held_.size() && !sequel[1]; i++)
        if (const Pes &other = held_[i].pes; is_judged(other) && other.stream() == pes.stream())
            sequel[sequel[0] ? 1 : 0] = other.decoding_stamp();
    return sequel;
}

/// Looks for the one wrong bit that keeps a stamp from its neighbours. Beside a cut, nothing else
/// tells which piece its packet belongs to.
std::optional<Ticks> StampCheck::mend(const Stream &stream, Ticks stamp, const Sequel &sequel)
{
    const auto adjoins = [&stream](std::optional<Ticks> from, std::optional<Ticks> to) {
        return from && to && stream.follows(from, to) && are_near(*from, *to);
    };
    // If the next two disagree, the first may be the one with the wrong bit.
    const std::optional<Ticks> next = sequel[stream.follows(sequel[0], sequel[1]) ? 0 : 1];
    for (int bit = lowest_mended_bit; bit < mpeg_stamp_bits && stream.regularity >= 0; bit++)
        for (const Ticks mended : {stamp - (Ticks{1} << bit), stamp + (Ticks{1} << bit)})
            if (adjoins(stream.last, mended) || adjoins(mended, next))
                return mended;
    return std::nullopt;
}

/// Whether there are other streams, and all are on another clock just before and after the packet.
std::optional<bool> StampCheck::stands_alone(const Pes &pes, Ticks stamp, bool is_urgent) const
{
    std::vector<Ticks> others;
    if (last_vbi_.value_or(0) != 0) // cx18 writes 0 when it has no stamp.
        others.push_back(*last_vbi_);
    for (const auto &[id, stream] : streams_)
        if (id != pes.stream() && stream.last)
            others.push_back(*stream.last);

    // The VBI may lag by 2 s, and any one stamp of the others may be damaged too.
    int frames_wanted = 64;
    int stamps_wanted = 2;
    for (size_t i = 1; i < held_.size() && frames_wanted > 0 && stamps_wanted > 0; i++) {
        const Pes &other = held_[i].pes;
        const bool is_witness = is_judged(other) && other.stream() != pes.stream();
        stamps_wanted -= is_witness ? 1 : 0;
        frames_wanted -= other.is_vbi() ? 1 : 0;
        if (is_witness || (other.is_vbi() && other.pts.value_or(0) != 0))
            others.push_back(other.decoding_stamp());
    }
    if (std::ranges::any_of(others, [stamp](Ticks other) { return are_near(stamp, other); }))
        return false;
    if (frames_wanted > 0 && stamps_wanted > 0 && !is_urgent)
        return std::nullopt;
    return !others.empty();
}

Verdict StampCheck::believe(const Pes &pes, Ticks stamp, bool is_alone)
{
    Stream &stream = streams_[pes.stream()];
    const Ticks advance = step(stream.last.value_or(stamp), stamp);
    const bool starts_anew = !stream.last || advance <= 0 || is_jump(advance) || is_alone;
    // A stream that goes back to its last stamp is out by the frames that came with that.
    const bool jumps =
        stream.last && starts_anew && (advance > 0 || is_jump(advance - stream.last_step));
    if (!starts_anew && advance <= widest_skew)
        stream.learn(advance);

    const Ticks skew = std::abs(step(latest_, stamp));
    if (stream.piece != piece_ && (stream.last ? skew <= widest_skew : !is_jump(skew)))
        stream.piece = piece_;
    else if (starts_anew)
        stream.piece = ++piece_;

    const Ticks base = stream.piece == piece_ ? latest_ : stream.last.value_or(stamp);
    stream.last = base + step(base, stamp);
    if (stream.piece == piece_)
        latest_ = *stream.last;

    // Either of two stamps may be the damaged one. A picture that has both is held back at least
    // one frame.
    const Ticks sent = pes.decoding_stamp();
    const Ticks delay = step(sent, pes.pts.value_or(sent));
    const bool is_credible = delay == 0 || (delay <= one_second && stream.follows(0, delay));
    return {stream.last, is_credible ? delay : ntsc_frame, stamp != sent, jumps, stream.piece};
}

} // namespace detile::vbi
