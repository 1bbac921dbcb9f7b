// SPDX-License-Identifier: BSD-2-Clause
// Turns the changes on one service's screen into cues with a start and an end.
#pragma once

#include "vbi/cues/service.hpp"
#include "vbi/cues/text.hpp"
#include "vbi/units.hpp"

#include <functional>
#include <optional>

namespace detile::vbi {

/// Anything shorter was never on screen for a field.
inline constexpr Ticks shortest_cue = 1500;

/// After this, showing the next words from the start of a cue would give them away.
inline constexpr Ticks longest_pause = one_second * 3 / 2;

/// A cue ends when its service has said nothing for this long: its erase was lost.
inline constexpr Ticks longest_silence = 30 * one_second;

constexpr std::optional<Ticks> earlier(std::optional<Ticks> one, std::optional<Ticks> other)
{
    return one && (!other || *one < *other) ? one : other;
}

struct Cue {
    Service service;
    Ticks start;
    Ticks end;
    Text text;
};

using CueSink = std::function<void(const Cue &)>;

class CueTrack {
public:
    CueTrack(Service service, Catalog &catalog, const CueSink &sink)
        : service_(service), catalog_(catalog), sink_(sink)
    {
    }

    /// The screen shows `text` from `time` on. The same text again goes on as one cue.
    void show(Ticks time, Text text);
    void clear(Ticks time) { show(time, {}); }

    /// Changes the open cue's text from its start: for text that is still being written.
    void amend(Ticks time, Text text);

    /// Ends the open cue at `time`, and goes on with a new one of the same text.
    void split(Ticks time);
    /// The same, if the cue has been open since `started_by` or longer.
    void split_if_older(Ticks started_by, Ticks time);

    const Text &text() const { return text_; }
    std::optional<Ticks> open_since() const;

private:
    Service service_;
    Catalog &catalog_;
    const CueSink &sink_;
    Text text_;
    Ticks start_ = INT64_MIN;
};

} // namespace detile::vbi
