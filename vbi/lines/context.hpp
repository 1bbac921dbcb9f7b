// SPDX-License-Identifier: BSD-2-Clause
// What the decoders are told by the user, and what they learn that outlasts a seek.
#pragma once

#include "vbi/captions/field_sorter.hpp"
#include "vbi/teletext/announcements.hpp"

namespace detile::vbi {

/// A magazine repeats its M/29 within 20 s.
inline constexpr Ticks announcement_interval = 25 * one_second;

struct Settings {
    Service named = Service::automatic;
    const Language *language = nullptr;
    bool no_roll = false;
    /// How long cues may wait: for their character set, counted from the first teletext, or for a
    /// sign of which caption field they belong to.
    Ticks patience = announcement_interval;

    /// The language is that of the named service, or with none named that of every one.
    const Language *language_of(Service service) const
    {
        return named == Service::automatic || named == service ? language : nullptr;
    }
};

struct Context {
    Settings settings;
    Catalog catalog;
    Announcements announcements;
    FieldHabits field_habits;

    /// ISO 639-2/B, or empty.
    std::string_view language(Service service) const
    {
        const Language *given = settings.language_of(service);
        return given ? given->code : catalog.language(service);
    }
};

} // namespace detile::vbi
