// SPDX-License-Identifier: BSD-2-Clause
// What the decoders are told by the user, and what they learn that outlasts a seek.
#pragma once

#include "vbi/captions/field_sorter.hpp"
#include "vbi/lines/programme.hpp"
#include "vbi/teletext/announcements.hpp"

namespace detile::vbi {

/// A magazine repeats its M/29 within 20 s.
inline constexpr Ticks announcement_interval = 25 * one_second;

/// Under Service::automatic is the language that was given for no service in particular.
using Languages = std::map<Service, const Language *>;

/// Reads a code, or a list such as "cc1=eng,cc3=spa". Throws if it is neither.
Languages parse_languages(std::string_view list);

struct Settings {
    std::set<Service> named;
    Languages languages;
    bool no_roll = false;
    /// How long cues may wait: for their character set, counted from the first teletext, or for a
    /// sign of which caption field they belong to.
    Ticks patience = announcement_interval;

    /// Service::automatic names none.
    void name(Service service);

    /// A language for no service in particular is that of the named ones, or else of every one.
    const Language *language_of(Service service) const;
};

struct Context {
    Settings settings;
    Catalog catalog;
    Announcements announcements;
    FieldHabits field_habits;
    Programme programme;

    /// ISO 639-2/B, or empty.
    std::string_view language(Service service) const
    {
        const Language *given = settings.language_of(service);
        return given ? given->code : catalog.language(service);
    }
};

} // namespace detile::vbi
