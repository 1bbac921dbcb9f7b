// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/teletext/subtitles.hpp"

#include <algorithm>
#include <utility>

namespace detile::vbi {
namespace {

/// Bounds the memory, whatever the stamps say.
constexpr size_t most_held = 1024;

} // namespace

TeletextSubtitles::TeletextSubtitles(Context &context, Damage &damage, const CueSink &sink)
    : context_(context), damage_(damage), sink_(sink),
      assembler_(*this, context.settings.named, health_, damage)
{
}

void TeletextSubtitles::decode(Ticks time, const Payload &payload, bool follows_loss)
{
    advance(time);
    if (assembler_.receive(time, payload, follows_loss))
        now_ = now_.value_or(time);
}

void TeletextSubtitles::advance(Ticks time)
{
    assembler_.advance(time);
    if (const std::optional<Ticks> last = health_.carried();
        last && time - *last > longest_dropout) {
        damage_.dropouts++;
        health_.give_up();
        end_cues(*last + pal_frame);
    }
    for (auto &[service, page] : tracks_)
        page.advance(time - TeletextAssembler::longest_transmission);

    if (now_ && time > *now_)
        context_.announcements.listened += time - *std::exchange(now_, time);
    if (context_.announcements.listened >= context_.settings.patience)
        stop_waiting();
}

void TeletextSubtitles::end_cues(Ticks end)
{
    assembler_.reset();
    for (auto &[service, page] : tracks_) {
        page.advance(end);
        page.clear(end);
    }
}

void TeletextSubtitles::reset(Ticks end)
{
    advance(end);
    end_cues(end);
    health_ = {};
    // What follows may be another broadcast, and this one has had its turn.
    if (context_.announcements.listened >= announcement_interval)
        stop_waiting();
}

void TeletextSubtitles::split_cues(Ticks started_by, Ticks time)
{
    for (auto &[service, page] : tracks_)
        page.cues().split_if_older(started_by, time);
}

std::optional<Ticks> TeletextSubtitles::open_since() const
{
    std::optional<Ticks> oldest;
    for (const auto &[service, page] : tracks_)
        oldest = earlier(oldest, page.cues().open_since());
    for (const HeldCue &held : held_)
        oldest = earlier(oldest, held.cue.start);
    return oldest;
}

// ---- Pages ----

void TeletextSubtitles::on_subtitle_header(Service page)
{
    context_.catalog.announce(page);
}

void TeletextSubtitles::on_copy(PageCopy copy)
{
    TeletextPage &page = copy.page;
    page.designation = context_.announcements.designation(copy.service, page.national_option);
    // An empty page often has option 0 whatever its language.
    if (!page.rows.empty() || page.national_option != 0)
        tag(copy.service, page);
    const bool right_to_left = runs_right_to_left(choose(copy.service, page).set);
    PageTrack &target = track(copy.service);
    target.receive(std::move(copy), right_to_left);
}

void TeletextSubtitles::on_withdrawal(Service page, Ticks time)
{
    if (const auto found = tracks_.find(page); found != tracks_.end())
        found->second.clear(time);
}

PageTrack &TeletextSubtitles::track(Service service)
{
    const auto render = [this, service](const TeletextPage &page) {
        return renderer_.render(page, choose(service, page).set);
    };
    const auto hold = [this](const Cue &cue, const TeletextPage &page) {
        held_.push_back({cue, page});
        if (held_.size() > most_held)
            stop_waiting();
        reconsider();
    };
    return tracks_
        .try_emplace(service, service, context_.catalog, health_, context_.settings.no_roll, render,
                     hold)
        .first->second;
}

// ---- Character sets ----

void TeletextSubtitles::on_page_extension(Service page, int option, const TeletextRow &packet)
{
    context_.announcements.hear_page(page, option, packet);
    reconsider();
}

void TeletextSubtitles::on_magazine_extension(int magazine, const TeletextRow &packet)
{
    context_.announcements.hear_magazine(magazine, packet);
    reconsider();
}

void TeletextSubtitles::on_service_data(const TeletextRow &packet)
{
    // The initial page, which both formats begin with, tells the packet from noise.
    constexpr size_t initial_page_size = 7;
    constexpr int few_corrections = 1;
    if (count_hamming_errors(Bytes(packet).first(initial_page_size)) > few_corrections)
        return;
    context_.programme.hear_service_data(packet);
    if (const std::optional<Network> network = read_network(packet))
        hear_network(*network);
}

void TeletextSubtitles::hear_network(Network network)
{
    Announcements &announcements = context_.announcements;
    if (!announcements.confirms(network))
        return;
    if (announcements.is_abroad(network)) {
        stop_waiting();
        options_.clear();
    }
    announcements.believe(network);
    reconsider();
}

SetChoice TeletextSubtitles::choose(Service service, const TeletextPage &page) const
{
    return context_.announcements.choose(service, page, context_.settings.language_of(service));
}

void TeletextSubtitles::tag(Service service, const TeletextPage &page)
{
    const SetChoice choice = choose(service, page);
    context_.catalog.set_language(service, choice.language, choice.is_guess);
    options_[service] = page.national_option;
}

/// After news about character sets, or a new cue. Each page's cues stay in their order.
void TeletextSubtitles::reconsider()
{
    for (const auto &[service, option] : options_)
        tag(service, {option});
    std::set<Service> waiting;
    for (HeldCue &held : std::exchange(held_, {})) {
        if (waiting.contains(held.cue.service) || must_wait(held)) {
            waiting.insert(held.cue.service);
            held_.push_back(std::move(held));
        } else {
            give_out(std::move(held));
        }
    }
}

bool TeletextSubtitles::must_wait(const HeldCue &held) const
{
    const Service service = held.cue.service;
    const int option = held.page.national_option;
    return context_.announcements.listened < context_.settings.patience &&
           option != option_of(CharacterSet::german) && !context_.settings.language_of(service) &&
           !context_.announcements.designation(service, option);
}

void TeletextSubtitles::stop_waiting()
{
    for (; !held_.empty(); held_.pop_front())
        give_out(std::move(held_.front()));
}

void TeletextSubtitles::give_out(HeldCue held)
{
    Cue &cue = held.cue;
    cue.text = renderer_.render(held.page, choose(cue.service, held.page).set);
    if (context_.settings.no_roll) {
        const Cue before = std::exchange(last_cues_[cue.service], cue);
        if (cue.start - before.end <= longest_pause)
            cue.text.drop_rows_rolled_from(before.text, cue.start == before.end);
    }
    if (!cue.text.empty())
        sink_(cue);
}

} // namespace detile::vbi
