// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/watch.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/pool.hpp"
#include "tiling/measure/search/phase.hpp"
#include "tiling/measure/search/pitch.hpp"
#include "tiling/measure/sheet.hpp"
#include "tiling/measure/sizes.hpp"

#include <cmath>
#include <utility>

namespace detile {
namespace {

using namespace measure;
using namespace measure::search;

/// Watching gets one part in so many of the time, counted in frames that are converted and written.
constexpr int64_t share = 64;
/// What its steps take in that measure at 576 lines, and how much it can save up.
constexpr int64_t check_cost = share / 4;
constexpr int64_t alarm_cost = share * 4;
constexpr int64_t search_cost = share * 100;
constexpr int64_t most_credit = 4 * search_cost;
/// So many frames are checked at the start, and then one in so many, for a slip that made no jump.
constexpr int64_t check_interval = 32;
/// More than motion usually makes of a spot.
constexpr int least_jump = 48;

} // namespace

bool Watch::can_watch(const DetileLayout &layout)
{
    return std::min(layout.width, layout.height) >= least_measured_side &&
           layout.frame_bytes <= Window::max_bytes / (examined_frames + 1);
}

Watch::Watch(const DetileLayout &layout, bool fits, bool is_eager)
    : layout_(layout), fits_(fits), is_eager_(is_eager), credit_(most_credit)
{
    constexpr int middles = 8;
    const std::vector<Channel> channels = Reading{layout}.channels();
    const auto spot = [&](const Channel &channel, int x, int y) {
        const int64_t at = address_of(channel.plane, channel.first + x * channel.step, y);
        return Spot{std::min(at + 1, layout.frame_bytes) - segment_bytes};
    };
    for (const Channel &channel : {channels.back(), channels.front()})
        ends_.push_back(spot(channel, channel.width - 1, channel.height - 1));
    for (int i = 0; i < middles; i++)
        middles_.push_back(spot(channels[0], layout.width * (i * 3 % middles + 1) / (middles + 1),
                                layout.height * (i + 1) / (middles + 1)));
}

int Watch::jump_of(Spot &spot, Bytes frame)
{
    if (spot.at + segment_bytes > std::ssize(frame))
        return 0;
    const uint8_t *const bytes = frame.data() + spot.at;
    const int change = cost_of(spot.last.data(), bytes);
    std::copy_n(bytes, segment_bytes, spot.last.begin());
    return change - std::exchange(spot.change, std::max(change, spot.change * 31 / 32));
}

Watch::Alarm Watch::see(Bytes frame)
{
    credit_ = std::min(credit_ + 1, most_credit);
    // Frames that are out of step stay so, and are noticed when there is time again.
    if (credit_ < 0 && !is_eager_) {
        has_skipped_ = true;
        return Alarm::none;
    }
    const int64_t index = frames_++;
    const bool has_lost_end = jump_of(ends_[0], frame) > least_jump;
    const bool has_end_jumped = jump_of(ends_[1], frame) > least_jump || has_lost_end;
    int middles = 0;
    for (Spot &spot : middles_)
        middles += jump_of(spot, frame);
    if (index == 0) {
        for (auto *spots : {&ends_, &middles_})
            std::ranges::for_each(*spots, [](Spot &spot) { spot.change = 0; });
        usual_ = last_ = marks_of(frame);
        return Alarm::none;
    }
    const bool has_jumped = has_end_jumped || middles > 4 * least_jump || end_jumped_ == index - 1;
    const bool is_late =
        std::exchange(has_skipped_, false) || (!has_jumped && index > check_interval);
    if (!has_jumped && index > check_interval && index % check_interval != 0)
        return Alarm::none;
    // A loss of whole rows leaves all of M420 in place.
    const bool is_woven = tiling_of(layout_).arrangement == Arrangement::interleaved;
    if (is_in_place(frame) && !(is_woven && has_end_jumped)) {
        end_jumped_ = has_lost_end ? index : end_jumped_;
        first_alarm_ = -1;
        return Alarm::none;
    }
    first_alarm_ = first_alarm_ < 0 ? index : first_alarm_;
    credit_ -= alarm_cost;
    return is_late ? Alarm::late : Alarm::now;
}

Watch::Marks Watch::marks_of(Bytes frame)
{
    // Each byte of a column's edge lies in a cache line of its own.
    const int seams = tiling_of(layout_).has_columns() ? 2 : 4;
    credit_ -= check_cost;
    HeldEvidence evidence(frame, HeldEvidence::Part::one_frame);
    const Window window(evidence, Range{0, std::ssize(frame)});
    const Reading own{layout_};
    const Starts luma(window, layout_, Part::luma);
    const int64_t bands = own.first_bytes() / luma.band();
    Marks marks;
    for (int i = 0; i < seams && luma.grid().has_cells() && bands > 1; i++)
        marks.seams +=
            luma.rise((1 + (bands - 1) * (2 * i + 1) / (2 * seams)) * luma.band()) / seams;
    if (own.format().has_chroma_plane()) {
        const Starts chroma(window, layout_, Part::chroma);
        marks.rise = chroma.rise(layout_.chroma_offset);
        marks.place = chroma.displacement(layout_.chroma_offset);
        return marks;
    }
    // Where frames run straight on, only their lines have starts.
    const Range some{0, std::min<int64_t>(bands, 4 * seams) * luma.band()};
    const Phases starts = LineStarts(luma.grid().ribbon(window, some), 2).phases(own.pitch());
    const float plain = std::ranges::max(starts) / 2;
    const auto is_plain = [&](int64_t at) { return starts[static_cast<size_t>(at)] > plain; };
    marks.place = is_plain(0) ? 0 : is_plain(usual_.place) ? usual_.place : starts.best();
    return marks;
}

bool Watch::is_in_place(Bytes frame)
{
    constexpr Bits new_seams = 0.3;
    last_ = marks_of(frame);
    if (last_.seams > usual_.seams + new_seams ||
        last_.rise < std::max(usual_.rise / 3, plain_rise / 4) ||
        (last_.place != 0 && last_.place != usual_.place))
        return false;
    usual_ = last_;
    return true;
}

bool Watch::is_in_step(Bytes frame)
{
    return tiling_of(layout_).arrangement != Arrangement::interleaved && is_in_place(frame);
}

Watch::Finding Watch::examine(Bytes frames, int64_t alarm)
{
    const int64_t step = layout_.frame_bytes;
    const bool had_lost_its_end = end_jumped_ + 1 == std::exchange(first_alarm_, -1);
    // Snow raises alarms and has nothing to be placed by.
    HeldEvidence last(
        frames.last(static_cast<size_t>(std::min<int64_t>(std::ssize(frames) - alarm, step))),
        HeldEvidence::Part::one_frame);
    if (!find_picture(last, 0, 0).picture)
        return {};
    usual_ = last_;
    HeldEvidence evidence(frames, HeldEvidence::Part::all);
    const Window window(evidence, Range{0, std::ssize(frames)});
    credit_ -= search_cost;
    // The last of a whole number of frames may be broken, but it cannot have been cut short.
    const bool may_be_lost = !fits_ || window.end() >= alarm + 2 * step;
    const std::optional<int64_t> lost = may_be_lost ? likeliest_loss(window, alarm) : std::nullopt;
    if (const auto pitch = other_pitch(window, alarm + step, lost.value_or(0)))
        return {.pitch = pitch};
    return {lost ? date_loss(window, layout_, alarm, *lost, had_lost_its_end) : std::nullopt};
}

/// That by which the last frame scores best, if that is clearly better than in step.
std::optional<int64_t> Watch::likeliest_loss(const Window &window, int64_t alarm) const
{
    constexpr double far_better = 0.02;
    constexpr size_t finalists = 3;
    const int64_t step = layout_.frame_bytes;
    const Range after{std::clamp(alarm + step, window.end() - step - step / 8, window.end() - step),
                      window.end()};
    const Starts luma(window, layout_, Part::luma);
    const Starts chroma(window, layout_, Part::chroma);
    Effort effort;
    struct Trial {
        int64_t lost;
        Bits coded;
        Bits bits;
        Bits rise;
        Bits total;
    };
    const auto trial = [&](int64_t lost, int64_t bytes) {
        const Reading reading{.layout = layout_, .header = alarm + 4 * step - lost};
        const Score score = estimate(reading, window, after, bytes, effort);
        // A picture that is moved aside takes about the same bits, but starts less plainly.
        const int64_t origin =
            reading.frame_at(window.end() - layout_.chroma_offset - 3 * luma.band());
        const Bits rise =
            luma.rise(origin) +
            (reading.format().has_chroma_plane() ? chroma.rise(origin + layout_.chroma_offset) : 0);
        return Trial{lost, score.coded, score.bits(), rise,
                     score.bits() - 2 * rise * side_of(reading)};
    };
    std::vector<Trial> trials;
    for (const int64_t lost : possible_losses(window, layout_, alarm))
        trials.push_back(trial(lost, 64 << 10));
    if (trials.empty())
        return std::nullopt;
    std::ranges::stable_sort(trials, {}, &Trial::total);
    trials.resize(std::min(trials.size(), finalists));
    for (Trial &one : trials)
        one = trial(one.lost, Window::max_bytes);
    const Trial own = trial(0, Window::max_bytes);
    const Trial best = std::ranges::min(trials, {}, &Trial::total);
    const double line = std::sqrt(step);
    // Where frames run straight on, a horizon rises as well as a start does.
    const bool has_starts = Reading{layout_}.format().has_chroma_plane();
    if (has_starts && best.rise < own.rise - plain_rise / 2)
        return std::nullopt;
    const bool is_likelier =
        has_starts ? own.total - best.total > line : own.bits - best.bits > 2 * line;
    const bool is_better =
        own.coded - best.coded > far_better * (own.coded + static_cast<double>(after.size())) ||
        (!fits_ && is_likelier);
    return is_better ? std::optional(best.lost) : std::nullopt;
}

/// The pitch of the frames `from` a byte on, if it is plainly not the layout's, even after so many
/// `lost` bytes.
std::optional<int64_t> Watch::other_pitch(const Window &window, int64_t from, int64_t lost) const
{
    constexpr int64_t judged_bytes = 128 << 10;
    // Large tiles have few seams to tell by.
    constexpr double far_better = 0.008;
    const Reading own{layout_};
    const Range judged{from, from + std::min(judged_bytes, own.first_bytes())};
    if (judged.end > window.end())
        return std::nullopt;
    const Tiling &tiling = tiling_of(layout_);
    const std::vector<Pitch> found =
        measure_pitch(window, Grid(tiling), Pitches(tiling.request(), window.end()), judged);
    const Pitch *pitch = found.empty() ? nullptr : found.data();
    // One that is near, or a multiple, is the picture's own slant or pattern.
    if (!pitch || !pitch->stands_out() || std::abs(pitch->value - own.pitch()) * 32 < own.pitch() ||
        pitch->value % own.pitch() == 0)
        return std::nullopt;
    Effort effort;
    const auto bits = [&](int64_t value, int64_t origin) {
        return plane_bits(own.format(), value, origin, window, judged, effort, judged_bytes);
    };
    // The new rows are in phase with the frame in which they began, which is likely the one before.
    const int64_t before = std::max<int64_t>(from - layout_.frame_bytes, 0);
    const Bits other = std::min(bits(pitch->value, from), bits(pitch->value, before));
    const Bits same = std::min(bits(own.pitch(), from), bits(own.pitch(), from - lost));
    const auto bytes = static_cast<double>(judged.size());
    const auto noise =
        static_cast<Bits>(layout_.tiling->depth * own.format().pixels_in(judged.size()));
    const bool is_picture =
        8 * other < 7 * noise && pitch->value < 4 * own.pitch() && own.pitch() < 6 * pitch->value;
    if (!is_picture || same - other <= far_better * (other + bytes))
        return std::nullopt;
    return pitch->value;
}

} // namespace detile
