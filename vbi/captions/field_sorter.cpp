// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/captions/field_sorter.hpp"

#include <algorithm>
#include <utility>

namespace detile::vbi {
namespace {

/// A row of roll-up seldom takes longer, and each begins with a command.
constexpr Ticks usual_hold = 2 * one_second;

/// Long enough to see two captions come and go.
constexpr Ticks longest_hold = 10 * one_second;

/// Bounds the memory, whatever the stamps say.
constexpr size_t most_held = 16384;

/// A steady field that alone had lines has moved if the other alone has them for this many frames.
constexpr size_t displaced_frames = 3;

/// What speaks for a swap at a frame.
constexpr int both_fields_run_on = 2;
constexpr int copy_of_code = 3;
constexpr int after_loss = 1;
constexpr int right_checksum = 10;

using Lines = std::array<CaptionLine, 2>;

/// How well `next` follows `line` in one field.
int flow(const CaptionLine &line, const CaptionLine &next)
{
    if (line.has_data() && line.pair().is_control() && next.is_present() &&
        line.bytes == next.bytes)
        return copy_of_code;
    return line.is_present() && next.is_present() && line.has_data() == next.has_data() ? 1 : 0;
}

bool speaks(const CaptionLine &line)
{
    return line.is_intact() && line.has_data();
}

/// A lost line hides no more than itself, so the last that came stands in for it.
void keep_present(Lines &kept, const Lines &lines)
{
    for (const size_t field : {0, 1})
        if (lines[field].is_present())
            kept[field] = lines[field];
}

} // namespace

void FieldSorter::Inquiry::add_command(Ticks at, size_t in_field, CaptionPair pair)
{
    const bool erased =
        std::exchange(erases, pair.as_cc1().command() == CaptionCommand::erase_displayed);
    if (std::exchange(field, in_field) != in_field) {
        first_turn = first_turn.value_or(at);
        turns++;
        erased_twice |= erased && erases && at - time > pal_frame;
    }
    time = at;
}

bool FieldSorter::Inquiry::shows_two_services() const
{
    constexpr int many_clashes = 3; // XDS beside a swap can make one or two.
    constexpr int many_turns = 5;
    return erased_twice || turns >= many_turns || (turns > 0 && clashes >= many_clashes);
}

void FieldSorter::push(const CaptionFrame &frame)
{
    held_.push_back(frame);
    sort(held_.size() >= most_held ? Urgency::now : Urgency::none);
}

std::optional<Ticks> FieldSorter::held_since() const
{
    return held_.empty() ? std::nullopt : std::optional(held_.front().time);
}

std::optional<FieldHabits::Mark> FieldSorter::mark_of(const CaptionLine &line) const
{
    const CaptionPair pair = line.pair();
    if (!line.is_intact())
        return std::nullopt;
    if (pair.opens_xds() || (pair.ends_xds() && xds_sum_))
        return Mark::xds;
    if (!pair.as_cc1().command())
        return std::nullopt;
    return pair.first & 1 ? Mark::second_form : Mark::first_form;
}

void FieldSorter::sort(Urgency urgency)
{
    while (examined_ < held_.size() && examine(urgency)) {
        if (examined_ > 0 && held_[examined_ - 1].time - held_.front().time >= longest_hold)
            adopt_orphans();
        while (examined_ > 0 && held_[examined_ - 1].time - held_.front().time >=
                                    hold_time(held_.front()).value_or(0))
            release(1);
    }
    if (urgency != Urgency::none) {
        adopt_orphans();
        release(held_.size());
    }
}

/// No code has come to place the text in a field without captions. It is still the other field's
/// if it begins just where that stops.
void FieldSorter::adopt_orphans()
{
    const auto ends_xds = [](const CaptionFrame &frame) {
        return frame.fields[0].pair().ends_xds() || frame.fields[1].pair().ends_xds();
    };
    if (examined_ == 0 || hold_time(held_.front()) != longest_hold ||
        std::any_of(held_.begin(), held_.end(), ends_xds))
        return;
    if (find_seam(0).gain >= both_fields_run_on) {
        swap_at(0);
        release(examined_);
    }
}

/// Takes the next frame's evidence. Returns false if that must wait for more frames.
bool FieldSorter::examine(Urgency urgency)
{
    const auto next = held_.begin() + static_cast<ptrdiff_t>(examined_);
    const auto displaced = static_cast<size_t>(
        std::find_if_not(next, held_.end(), [this](const auto &f) { return is_displaced(f); }) -
        next);
    if (displaced >= displaced_frames)
        swap_at(examined_);
    else if (examined_ + displaced == held_.size() && urgency == Urgency::none)
        return false;

    const CaptionFrame frame = held_[examined_];
    wear_ = std::max(wear_, frame.wear);
    const std::array marks{mark_of(frame.fields[0]), mark_of(frame.fields[1])};
    if (marks[0] && marks[0] == marks[1])
        habits_.owner[*marks[0]] = FieldHabits::both;

    bool is_settled = false;
    for (const size_t field : {0, 1}) {
        const std::optional<Mark> mark = marks[field];
        if (!mark || habits_.owner[*mark] == FieldHabits::both)
            continue;
        if (habits_.owner[*mark] != home(field)) {
            const Finding finding = try_stray(*mark, field, urgency);
            if (finding == Finding::pending)
                return false;
            inquiry_.reset();
            habits_.swaps |= finding == Finding::certain_swap;
            if (finding == Finding::swap || finding == Finding::certain_swap)
                swap_at(find_seam(examined_).index);
            else
                habits_.owner[*mark] =
                    finding == Finding::own_form ? home(field) : FieldHabits::both;
        }
        is_settled = true;
    }
    examined_++;
    if (is_settled) {
        release(examined_);
        wear_ = Wear::none;
    }
    return true;
}

/// Whether the frame's only line is in a field that never had any.
bool FieldSorter::is_displaced(const CaptionFrame &frame) const
{
    const size_t field = frame.fields[0].is_present() ? 0 : 1;
    return frame.fields[field].is_present() && !frame.fields[1 - field].is_present() &&
           frame.fields[1 - field].is_expected && !has_lines_[home(field)];
}

/// The next frame has in `field` a mark that belongs to the other field.
FieldSorter::Finding FieldSorter::try_stray(Mark mark, size_t field, Urgency urgency)
{
    const Seam seam = find_seam(examined_);
    const bool is_torn =
        seam.gain >= (seam.index < examined_ ? both_fields_run_on : copy_of_code + 1);
    if (is_torn && wear_ != Wear::none)
        return Finding::certain_swap;
    const bool is_known = habits_.seen[mark];
    if (swapped_ || habits_.swaps || mark == Mark::xds ||
        (wear_ != Wear::none && is_known && habits_.has_mode[home(field)]))
        return Finding::swap;

    if (!inquiry_)
        inquiry_ = Inquiry{examined_, field};
    if (const Finding finding = look_past_stray(mark, field); finding != Finding::pending)
        return finding;
    // A first service may pause for long, and only its return tells a second from a swap.
    const Ticks start = held_[examined_].time;
    const Ticks deadline = is_known && wear_ != Wear::heavy && !inquiry_->first_turn
                               ? start + patience_
                               : inquiry_->first_turn.value_or(start) + longest_hold;
    if (urgency == Urgency::none && held_.back().time < deadline)
        return Finding::pending;

    if (is_torn)
        return Finding::certain_swap;
    if (!is_known && inquiry_->turns == 0)
        return Finding::own_form;
    const bool took_over = urgency == Urgency::ended && inquiry_->turns == 0 &&
                           FieldHabits{}.owner[mark] != home(field);
    return wear_ != Wear::none || took_over ? Finding::swap : Finding::shared_form;
}

FieldSorter::Finding FieldSorter::look_past_stray(Mark mark, size_t field)
{
    for (Inquiry &inquiry = *inquiry_; inquiry.next < held_.size(); inquiry.next++) {
        const CaptionFrame &frame = held_[inquiry.next];
        const Ticks since = frame.time - held_[examined_].time;
        wear_ = since <= longest_hold ? std::max(wear_, frame.wear) : wear_;
        inquiry.clashes += std::ranges::all_of(frame.fields, speaks) ? 1 : 0;
        for (const size_t other : {0, 1}) {
            const std::optional<Mark> found = mark_of(frame.fields[other]);
            if (found == mark)
                inquiry.add_command(frame.time, other, frame.fields[other].pair());
            if (!found || found == mark || habits_.owner[*found] != home(field))
                continue;
            // The field's own codes have moved the other way, or have stayed among the strays.
            if (other != field)
                return Finding::certain_swap;
            if (inquiry.turns == 0 && (since <= usual_hold || wear_ == Wear::none))
                return Finding::shared_form;
        }
        if (inquiry.shows_two_services())
            return Finding::shared_form;
    }
    return Finding::pending;
}

/// Among the frames that wait, up to `last`.
FieldSorter::Seam FieldSorter::find_seam(size_t last) const
{
    // Of equal places, the first saves text that its field would drop, and the last is the safest.
    const bool prefers_late = habits_.has_captions[0] && habits_.has_captions[1];
    Seam best{0, INT32_MIN};
    Lines before = last_;
    bool follows_loss = false;
    for (size_t index = 0; index <= last; index++) {
        const Lines &after = held_[index].fields;
        const int gain = flow(before[0], after[1]) + flow(before[1], after[0]) -
                         flow(before[0], after[0]) - flow(before[1], after[1]) +
                         (follows_loss ? after_loss : 0) +
                         (mends_xds(index, last) ? right_checksum : 0);
        if (gain > best.gain || (gain == best.gain && prefers_late))
            best = {index, gain};
        follows_loss = !after[0].is_present() && !after[1].is_present();
        keep_present(before, after);
    }
    return best;
}

/// Whether frame `last` ends the open XDS packet with the right sum, given a swap at `seam`.
bool FieldSorter::mends_xds(size_t seam, size_t last) const
{
    const size_t from = home(0) == 1 ? 0 : 1;
    if (!xds_sum_ || !held_[last].fields[1 - from].pair().ends_xds())
        return false;
    int sum = *xds_sum_;
    for (size_t index = 0; index <= last; index++) {
        const CaptionPair pair = held_[index].fields[index < seam ? from : 1 - from].pair();
        sum += pair.first + pair.second;
    }
    return sum % 128 == 0;
}

void FieldSorter::swap_at(size_t index)
{
    release(index);
    swapped_ = !swapped_;
    damage_.field_swaps++;
}

/// Nothing if the frame has no data that could be the other field's.
std::optional<Ticks> FieldSorter::hold_time(const CaptionFrame &frame) const
{
    if (habits_.owner[Mark::first_form] == FieldHabits::both && !xds_sum_)
        return std::nullopt;
    std::optional<Ticks> time;
    for (const size_t field : {0, 1}) {
        const int other = home(1 - field);
        if (!frame.fields[field].has_data() ||
            !(habits_.has_captions[other] || (other == 1 && xds_sum_)))
            continue;
        const bool has_owner = habits_.has_captions[home(field)] || xds_sum_;
        time = std::max(time.value_or(0), has_owner ? usual_hold : longest_hold);
    }
    return time;
}

void FieldSorter::release(size_t count)
{
    for (; count > 0; count--) {
        CaptionFrame frame = held_.front();
        keep_present(last_, frame.fields);
        held_.pop_front();
        examined_ -= examined_ > 0 ? 1 : 0;
        if (swapped_)
            std::swap(frame.fields[0], frame.fields[1]);
        for (const int field : {0, 1})
            learn(field, frame.fields[field]);
        sink_(frame);
    }
}

void FieldSorter::learn(int field, const CaptionLine &line)
{
    if (!line.is_intact())
        return;
    const CaptionPair pair = line.pair();
    has_lines_[field] = true;
    if (line.is_padding())
        return;
    const std::optional<Mark> mark = mark_of(line);
    if (mark)
        habits_.seen[*mark] = true;
    if (const std::optional<CaptionCommand> command = pair.as_cc1().command()) {
        habits_.has_captions[field] = true;
        habits_.has_mode[field] |= sets_mode(*command) && mark && habits_.owner[*mark] == field;
    }

    if (field == 0)
        return;
    if (pair.opens_xds())
        xds_sum_ = pair.first + pair.second;
    else if (xds_sum_ && pair.is_text())
        xds_sum_ = (*xds_sum_ + pair.first + pair.second) % 128;
    else
        xds_sum_.reset();
}

} // namespace detile::vbi
