// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/lines/health.hpp"

namespace detile::vbi {
namespace {

/// Fewer frames are no pause: caption files have two pads inside a caption, and a page's closing
/// header may have a frame to itself.
constexpr int shortest_pause = 3;

/// A signal that has been quiet must idle for over 2 s to be steady, and a new one for 0.4 s.
constexpr int least_steadiness = -60;
constexpr int enough_steadiness = 10;
constexpr int most_steadiness = 150;

/// A source that leaves a fifth of its pauses empty is a quiet one.
constexpr int cost_of_quiet = 4;

} // namespace

void Health::note_frame(Ticks time, Heard heard)
{
    absent_ = heard == Heard::nothing ? std::min(absent_ + 1, shortest_pause) : 0;
    if (heard == Heard::nothing) {
        const bool is_missed = carried_ && time - *carried_ <= longest_dropout;
        if (is_missed)
            note_fault(time);
        if (absent_ == shortest_pause)
            steadiness_ = std::max(steadiness_ - (is_missed ? 1 : cost_of_quiet), least_steadiness);
        return;
    }
    idle_ = heard == Heard::idle ? std::min(idle_ + 1, shortest_pause) : 0;
    if (idle_ == shortest_pause)
        steadiness_ = std::min(steadiness_ + 1, most_steadiness);
    carried_ = steadiness_ >= enough_steadiness ? std::optional(time) : std::nullopt;
}

Wear Health::wear(Ticks time) const
{
    if (worn_until_ <= time)
        return Wear::none;
    return worn_until_ <= time + 3 * reach ? Wear::slight : Wear::heavy;
}

} // namespace detile::vbi
