// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/captions/router.hpp"

#include <utility>

namespace detile::vbi {
namespace {

constexpr uint8_t xds_end = 0x0F;
constexpr uint8_t second_channel = 0x08;

/// A copy comes in the next frame, or a little later if frames lack the field.
constexpr Ticks longest_repeat = 3 * pal_frame;

/// Whoever means one of these twice must put something between the two, such as a pad.
bool may_be_meant_twice(CaptionPair pair)
{
    pair = pair.as_cc1();
    return pair.command() == CaptionCommand::backspace ||
           (pair.first == 0x11 && (pair.second & 0xF0) == 0x30);
}

} // namespace

RoutedPair CaptionRouter::route(Ticks time, uint8_t first, uint8_t second, Damage &damage)
{
    const CaptionPair pair{static_cast<uint8_t>(first & 0x7F), static_cast<uint8_t>(second & 0x7F)};
    if (pair == CaptionPair{}) {
        if (std::exchange(follows_pad_, true))
            last_control_.reset();
        return {};
    }
    std::optional<CaptionPair> previous = std::exchange(last_control_, std::nullopt);
    const bool follows_pad = std::exchange(follows_pad_, false);
    if (time - std::exchange(last_time_, time) > longest_repeat ||
        (follows_pad && !pads_copies_ && may_be_meant_twice(pair)))
        previous.reset();

    if (!has_odd_parity(first) || !has_odd_parity(second)) {
        damage.caption_errors++;
        return route_damaged(first, second, previous);
    }

    if (pair.is_control()) {
        if (previous == pair)
            pads_copies_ = follows_pad;
        else
            last_control_ = pair;
        return route_control(pair, previous == pair);
    }
    if (pair.first == 0 || pair.first > xds_end)
        return route_characters(pair);
    // XDS comes here in the first field if a swap went unseen, or the broadcast sends it there.
    if (field_ == 0 && !pair.opens_xds() && !pair.ends_xds())
        return route_characters({0, pair.second});
    follow_xds(pair);
    return {RoutedPair::To::xds, 0, pair};
}

/// Captions go on only with a control code, so characters after a packet are those of another
/// whose start was lost.
void CaptionRouter::follow_xds(CaptionPair code)
{
    in_xds_ = !code.ends_xds();
    channel_.reset();
}

void CaptionRouter::interrupt()
{
    channel_.reset();
    in_xds_ = false;
}

/// Keeps a good character, and what a broken code still tells about who speaks next.
RoutedPair CaptionRouter::route_damaged(uint8_t first, uint8_t second,
                                        std::optional<CaptionPair> previous)
{
    const CaptionPair pair{static_cast<uint8_t>(first & 0x7F), static_cast<uint8_t>(second & 0x7F)};
    if (pair.is_control()) {
        if (has_odd_parity(first)) {
            channel_ = pair.first & second_channel ? 1 : 0;
            in_xds_ = false;
        }
        return {};
    }
    if (pair.first < 0x10) {
        // One wrong bit makes such a byte of a capital letter, too.
        if (field_ == 1 && pair.first != 0 &&
            (has_odd_parity(first) || pair.opens_xds() || in_xds_))
            follow_xds(pair);
        return {};
    }
    if (in_xds_) // The checksum will fail.
        return {};
    if (has_odd_parity(first))
        return route_characters({pair.first, 0});
    const bool broken_copy = previous && previous->second == pair.second;
    return has_odd_parity(second) && !broken_copy ? route_characters({0, pair.second})
                                                  : RoutedPair{};
}

RoutedPair CaptionRouter::route_control(CaptionPair pair, bool repeat)
{
    if (pair.second < 0x20)
        return {};
    channel_ = pair.first & second_channel ? 1 : 0;
    in_xds_ = false;
    pair = pair.as_cc1();

    Use &use = use_[*channel_];
    bool erases = false;
    switch (pair.command().value_or(CaptionCommand::flash_on)) {
    case CaptionCommand::resume_loading:
    case CaptionCommand::roll_up_2:
    case CaptionCommand::roll_up_3:
    case CaptionCommand::roll_up_4:
    case CaptionCommand::resume_direct:
    case CaptionCommand::end_of_caption:
        use = Use::captions;
        break;
    case CaptionCommand::text_restart:
    case CaptionCommand::resume_text:
        use = Use::text;
        break;
    case CaptionCommand::erase_displayed: // These two act on the captions even in text mode.
    case CaptionCommand::erase_hidden:
        erases = true;
        break;
    default:
        break;
    }
    if (use == Use::text && !erases)
        return {};
    RoutedPair routed = to_channel(pair);
    routed.repeat = repeat;
    return routed;
}

RoutedPair CaptionRouter::route_characters(CaptionPair pair) const
{
    if (in_xds_)
        return {RoutedPair::To::xds, 0, pair};
    if (pair.second < 0x20)
        pair.second = 0;
    if (pair.first == 0)
        std::swap(pair.first, pair.second);
    if (pair.first == 0 || !channel_ || use_[*channel_] == Use::text)
        return {};
    return to_channel(pair);
}

RoutedPair CaptionRouter::to_channel(CaptionPair pair) const
{
    return {RoutedPair::To::captions, 2 * field_ + *channel_, pair, false,
            use_[*channel_] != Use::unknown};
}

} // namespace detile::vbi
