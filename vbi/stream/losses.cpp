// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/stream/losses.hpp"

#include "base/text.hpp"

#include <algorithm>

namespace detile::vbi {
namespace {

/// A recording may begin, end or be joined inside a packet, which leaves fewer bytes than this.
constexpr int64_t pack_size = 2048;

/// MPEG wants a stamp this often.
constexpr Ticks longest_step = one_second * 7 / 10;

/// A longer step across skipped bytes is another clock, and says nothing of how much was lost.
constexpr Ticks longest_loss = 3 * 3600 * one_second;

/// Bounds the memory. The last then takes in all that follow.
constexpr size_t most_losses = 1000;

std::string describe(const DetileVbiLoss &loss)
{
    const int64_t seconds = loss.time / one_second;
    const int64_t tenths = (loss.duration + one_second / 10 - 1) / (one_second / 10);
    return concat(tenths > 0 ? concat("for ", tenths / 10, '.', tenths % 10, " s ") : "", "at ",
                  seconds / 3600, ':', seconds / 600 % 6, seconds / 60 % 10, ':', seconds / 10 % 6,
                  seconds % 10);
}

} // namespace

void LossLog::take(const Pes &pes, Ticks stamp, const Clock &clock, int64_t packets)
{
    const Clock::Reading video = clock.video().value_or(Clock::Reading{stamp, stamp});
    const Ticks skew = wrapped_distance(video.stamp, stamp, mpeg_stamp_bits);
    Stream now{pes.is_video(), stamp, video.time + (is_jump(std::abs(skew)) ? 0 : skew),
               pes.skipped_before, packets};
    const auto [found, is_first] = streams_.try_emplace(pes.stream(), now);
    Stream &last = found->second;
    const int64_t skipped = now.skipped_bytes - (is_first ? 0 : last.skipped_bytes);
    const Ticks step = wrapped_distance(last.stamp, stamp, mpeg_stamp_bits);

    // Sound comes at a steady rate. Small pictures share a packet and its stamp, but each has VBI.
    const Ticks uncounted = step - (packets - last.packets) * clock.frame_duration();
    const bool is_hole =
        last.usual_step > 0 && step > 2 * last.usual_step &&
        (!now.is_video || step > longest_step || (packets > 0 && uncounted > one_second / 5));

    now.usual_step = last.usual_step;
    if (step <= 0 || is_jump(step)) {
        if (skipped >= pack_size)
            add(last, step > 0 && step <= longest_loss ? step : 0);
    } else if (is_hole || (skipped > 0 && (now.is_video || step > last.usual_step))) {
        add(last, step);
    } else {
        now.usual_step = std::max(last.usual_step, step);
    }
    last = now;
}

void LossLog::finish(const Clock &clock, int64_t skipped_bytes)
{
    Ticks end = clock.end();
    for (const auto &[id, stream] : streams_)
        end = std::max(end, stream.time);
    for (const auto &[id, stream] : streams_)
        if (end - stream.time > widest_skew + stream.usual_step)
            add(stream, end - stream.time);
        else if (skipped_bytes - stream.skipped_bytes >= pack_size)
            add(stream, 0);
}

void LossLog::add(const Stream &stream, Ticks duration)
{
    std::vector<DetileVbiLoss> &losses = losses_[stream.is_video ? 1 : 0];
    if (losses.size() == most_losses)
        losses.back().duration =
            std::max(losses.back().duration, stream.time + duration - losses.back().time);
    else
        losses.push_back({stream.time, duration, stream.is_video ? 1 : 0});
}

std::vector<DetileVbiLoss> LossLog::list(Ticks start) const
{
    std::vector<DetileVbiLoss> all = losses_[1];
    all.insert(all.end(), losses_[0].begin(), losses_[0].end());
    for (DetileVbiLoss &loss : all)
        loss.time = std::max<Ticks>(loss.time - start, 0);
    std::ranges::stable_sort(all, {}, &DetileVbiLoss::time);
    return all;
}

std::string describe(const std::vector<DetileVbiLoss> &losses)
{
    constexpr int most_named = 4;
    std::string text;
    for (const int is_picture : {1, 0}) {
        int count = 0;
        for (const DetileVbiLoss &loss : losses) {
            if (loss.is_picture != is_picture || ++count > most_named)
                continue;
            const char *opening = text.empty() ? "the recording has lost " : "; and ";
            text += concat(count > 1 ? ", " : concat(opening, is_picture ? "picture " : "sound "),
                           describe(loss));
        }
        if (count > most_named)
            text += concat(" and in ", count - most_named,
                           count == most_named + 1 ? " more place" : " more places");
    }
    return text;
}

} // namespace detile::vbi
