// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/teletext/page_track.hpp"

#include <algorithm>
#include <utility>

namespace detile::vbi {
namespace {

/// Nobody can read a subtitle in this time, so words that follow so soon are added to it.
constexpr Ticks glimpse = one_second * 3 / 4;

/// A page is taken to be live for this long after it last grew.
constexpr Ticks live_spell = 5 * one_second;

/// Subtitles stay longer than this, and repeats are often this near.
constexpr Ticks quick_repeat = one_second * 6 / 5;

/// Encoders send an erasing header up to seven frames before the text.
constexpr Ticks longest_blink = one_second * 3 / 10;

/// How long a copy in doubt waits for the next, and how far apart two repeats may be.
constexpr Ticks longest_doubt = 5 * one_second;

/// After this many subtitles without a repeat, none is expected.
constexpr int enough_sent_once = 2;

} // namespace

PageTrack::PageTrack(Service service, Catalog &catalog, const Health &health, bool whole_rows,
                     Render render, Sink sink)
    : health_(health), whole_rows_(whole_rows), render_(std::move(render)),
      cue_sink_([this, sink = std::move(sink)](const Cue &cue) { sink(cue, shown_); }),
      cues_(service, catalog, cue_sink_)
{
}

void PageTrack::receive(PageCopy copy, bool right_to_left)
{
    advance(copy.time);
    heard_ = copy.time;
    right_to_left_ = right_to_left;
    if (!copy.erases && copy.page.rows.empty() && copy.page.enhancements.empty())
        return;
    Version version = complete(std::move(copy));
    follow_erasures(version);
    resolve_doubt(&version);
    consider(std::move(version));
}

/// An encoder shows that it erases before each copy by doing so on a screen that is empty already.
void PageTrack::follow_erasures(const Version &version)
{
    if (version.page.rows.empty()) {
        erases_first_ = erases_first_ || erased_at_ || ballot_.size() == 0;
        erased_at_ = version.time;
    } else {
        erases_first_ = erases_first_ && erased_at_ && version.time - *erased_at_ <= longest_blink;
        erased_at_.reset();
    }
}

PageTrack::Version PageTrack::complete(PageCopy copy) const
{
    const TeletextPage &old = doubt_ ? doubt_->page : ballot_.result();
    TeletextPage &page = copy.page;
    bool resends = copy.erases;
    bool blanks = false;
    for (const auto &[number, row] : page.rows)
        if (old.rows.contains(number))
            (characters(row).empty() ? blanks : resends) = true;
    if (!copy.erases) {
        page.rows.insert(old.rows.begin(), old.rows.end());
        page.enhancements.insert(old.enhancements.begin(), old.enhancements.end());
    }
    // An enhancement may write on a blank row.
    if (page.enhancements.empty())
        std::erase_if(page.rows, [](const auto &row) { return characters(row.second).empty(); });
    return {copy.time, std::move(page), resends && !blanks};
}

void PageTrack::consider(Version version)
{
    if (ballot_.size() == 0) {
        begin(version, false);
        return;
    }
    const Difference difference(ballot_.result(), version.page);
    if (difference.none()) {
        add_vote(version);
    } else if (grows(ballot_.result(), version, ballot_.first_time())) {
        begin(version, true);
        grew_at_ = version.time;
    } else if (version.page.rows.empty() || (difference.alike && version.may_be_repeat)) {
        doubt_ = std::move(version);
    } else {
        begin(version, false);
    }
}

/// Whether `version` adds words to the rows of `page`, as a live subtitle does.
bool PageTrack::grows(const TeletextPage &page, const Version &version, Ticks since) const
{
    const Ticks gap = version.time - since;
    const bool is_live = grew_at_ && version.time - *grew_at_ <= live_spell;
    const bool is_quick = gap <= (is_live ? longest_pause : glimpse);
    if (page.rows.size() != version.page.rows.size() || (!is_quick && !whole_rows_))
        return false;
    bool grew = false;
    for (const auto &[number, row] : version.page.rows) {
        const auto old = page.rows.find(number);
        if (old == page.rows.end())
            return false;
        // "No" may be followed by "Nobody knows", but not at once.
        const std::optional<uint8_t> next = continuation(old->second, row, right_to_left_);
        if (next && (*next < '0' || *next == '?' || is_quick))
            grew = true;
        else if (!agree(characters(old->second), characters(row)))
            return false;
    }
    return grew;
}

void PageTrack::resolve_doubt(const Version *next)
{
    const std::optional<Version> doubt = std::exchange(doubt_, std::nullopt);
    if (!doubt)
        return;
    if (!is_repeat(*doubt, next))
        begin(*doubt, false);
    else if (!doubt->page.rows.empty())
        add_vote(*doubt);
}

bool PageTrack::is_repeat(const Version &version, const Version *next) const
{
    const TeletextPage &page = ballot_.result();
    const bool is_worn = health_.wear(ballot_.last_time()) != Wear::none;
    const bool is_outvoted = next && Difference(page, next->page).none();
    // An empty page between two copies either makes way for the second, or has lost its rows.
    if (version.page.rows.empty())
        return is_outvoted && (erases_first_ || (is_worn && is_due(version, next)));

    const Difference difference(page, version.page);
    const bool only_lacks = difference.letters == 0 && difference.added == 0;
    if (only_lacks && version.time - ballot_.first_time() <= longest_blink)
        return true;
    if (!is_worn)
        return is_outvoted && difference.letters == 1 && difference.lost + difference.added == 0 &&
               is_due(version, nullptr);

    // Two copies that agree are believed, unless the one that they contradict was alone too.
    if (next && (grows(version.page, *next, version.time) ||
                 (ballot_.size() > 1 && Difference(version.page, next->page).none())))
        return false;
    const bool has_witness = next && Difference(version.page, next->page).alike;
    if (ballot_.size() == 1 && difference.letters > 0 && !has_witness)
        return false;
    return is_due(version, has_witness ? next : nullptr);
}

/// Whether a repeat is to be expected at that time. The copy after it may show the beat.
bool PageTrack::is_due(const Version &version, const Version *witness) const
{
    const Ticks gap = version.time - ballot_.last_time();
    if (ballot_.size() > 1)
        return ballot_.is_on_beat(gap);
    return sent_once_ < enough_sent_once &&
           (gap <= quick_repeat ||
            (witness && gap * 2 <= (witness->time - version.time) * 3 && gap <= longest_doubt));
}

void PageTrack::begin(const Version &version, bool as_same_cue)
{
    if (ballot_.size() > 1)
        sent_once_ = 0;
    else if (ballot_.size() == 1 && !Difference(ballot_.result(), version.page).alike)
        sent_once_ = std::min(sent_once_ + 1, enough_sent_once);
    ballot_ = {};
    if (!version.page.rows.empty())
        ballot_.add(version.time, version.page);
    publish(version.time, as_same_cue);
}

void PageTrack::add_vote(const Version &version)
{
    ballot_.add(version.time, version.page);
    publish(version.time, true);
}

void PageTrack::publish(Ticks time, bool as_same_cue)
{
    if (ballot_.result() == shown_)
        return;
    Text text = render_(ballot_.result());
    if (as_same_cue && !text.empty())
        cues_.amend(time, std::move(text));
    else
        cues_.show(time, std::move(text));
    shown_ = ballot_.result();
}

void PageTrack::advance(Ticks time)
{
    if (doubt_ && time - doubt_->time > (doubt_->page.rows.empty() ? quick_repeat : longest_doubt))
        resolve_doubt(nullptr);
    if (ballot_.size() > 0 && time - heard_ > longest_silence)
        clear(heard_ + longest_silence);
}

void PageTrack::clear(Ticks time)
{
    resolve_doubt(nullptr);
    begin({time}, false);
}

} // namespace detile::vbi
