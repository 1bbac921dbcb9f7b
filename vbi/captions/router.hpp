// SPDX-License-Identifier: BSD-2-Clause
// Sorts one field's byte pairs. A field carries two caption channels and two text channels, and
// the second field XDS as well; a character belongs to whichever of them spoke last.
#pragma once

#include "vbi/captions/codes.hpp"
#include "vbi/stream/damage.hpp"
#include "vbi/units.hpp"

#include <array>

namespace detile::vbi {

struct RoutedPair {
    enum class To { nobody, captions, xds };

    To to = To::nobody;
    int channel = 0;     ///< 0 for CC1
    CaptionPair pair;    ///< Captions are rewritten as CC1.
    bool repeat = false; ///< The safety copy of a control code, which must not act again.
    bool certain = true; ///< Not so until the channel has said that it is not in text mode.
};

class CaptionRouter {
public:
    explicit CaptionRouter(int field) : field_(field) {}

    RoutedPair route(Ticks time, uint8_t first, uint8_t second, Damage &damage);

    /// The signal was away, so it is no longer known who speaks.
    void interrupt();

    bool is_in_xds() const { return in_xds_; }

private:
    enum class Use { unknown, captions, text };

    RoutedPair route_damaged(uint8_t first, uint8_t second, std::optional<CaptionPair> previous);
    void follow_xds(CaptionPair code);
    RoutedPair route_control(CaptionPair pair, bool repeat);
    RoutedPair route_characters(CaptionPair pair) const;
    RoutedPair to_channel(CaptionPair pair) const;

    int field_;
    std::optional<int> channel_; ///< Within the field.
    std::array<Use, 2> use_{};
    bool in_xds_ = false;
    std::optional<CaptionPair> last_control_; ///< While its copy may still come.
    Ticks last_time_ = 0;
    bool follows_pad_ = false;
    bool pads_copies_ = false; ///< The last copy came after a pad.
};

} // namespace detile::vbi
