// SPDX-License-Identifier: BSD-2-Clause
// Extended Data Services: what the second caption field says about programme and network.
#pragma once

#include "vbi/captions/codes.hpp"
#include "vbi/lines/context.hpp"
#include "vbi/stream/damage.hpp"

#include <map>

namespace detile::vbi {

struct Xds {
    std::string title;
    std::string network;
    std::string call_letters;
    std::string rating;

    bool operator==(const Xds &) const = default;
};

class XdsDecoder {
public:
    XdsDecoder(Context &context, Damage &damage) : context_(context), damage_(damage) {}

    /// Returns whether the pair ended a packet that changed `known()`.
    bool receive(CaptionPair pair);
    const Xds &known() const { return known_; }

    /// Forgets unfinished packets.
    void interrupt();

private:
    using Key = std::pair<uint8_t, uint8_t>; ///< The class's start code, and the type.

    bool end_packet(uint8_t checksum);
    void interpret(Key key, const std::string &body);
    void interpret_time(const std::string &body);

    Context &context_;
    Damage &damage_;
    std::map<Key, std::string> unfinished_; ///< Packets may interrupt each other.
    std::optional<Key> current_;
    Xds known_;
    std::chrono::hours zone_{}; ///< West of UTC, in winter.
    bool has_summer_time_ = false;
};

} // namespace detile::vbi
