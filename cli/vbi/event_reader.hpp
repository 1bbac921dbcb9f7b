// SPDX-License-Identifier: BSD-2-Clause
// Reads a recording through DetileVbiDecoder, and words what it found.
#pragma once

#include "cli/input.hpp"

#include <detile/vbi.h>

#include <functional>
#include <set>

namespace detile::cli {

using ServiceList = std::span<const DetileVbiServiceInfo *const>;

/// Those that the user named. None means the one with the dialogue, or all where all fit.
using Services = std::set<int>;

/// The recording lacks what was asked of it, which --allow-none forgives.
struct Lacking : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class EventReader {
public:
    using OnEvent = std::function<void(const DetileVbiEvent &)>;
    using OnBytes = std::function<void(std::span<const uint8_t>)>;

    struct Setup {
        unsigned flags;
        Services services;
        const char *language;
    };

    EventReader(unsigned events, DetileVbiMarkup markup, const Setup &setup = {});

    /// To the end of the input, or to a failure, which Input::check_complete() then reports.
    void read(Input &input, const OnEvent &on_event, const OnBytes &on_bytes = {});

    /// It lasts until the next call.
    const DetileVbiSummary &summary();

private:
    std::unique_ptr<DetileVbiDecoder, av::Free<detile_vbi_decoder_destroy>> decoder_;
    unsigned flags_;
};

ServiceList services_of(const DetileVbiSummary &summary);

constexpr bool is_caption(int service)
{
    return service >= 1 && service <= 4;
}

inline bool is_among(const Services &services, int service)
{
    return services.empty() || services.contains(service);
}

/// Those with text, the one with the dialogue first.
std::vector<const DetileVbiServiceInfo *> dialogue_first(const DetileVbiSummary &summary);

/// Such as "cc1 (12 cues), 888 (ger, 3 cues)", for the services with text other than `except`.
std::string list_services(const DetileVbiSummary &summary, int except = DETILE_VBI_SERVICE_AUTO);

/// The service, if it has cues; with DETILE_VBI_SERVICE_AUTO, the preferred one that has.
const DetileVbiServiceInfo *find_service(const DetileVbiSummary &summary, int service,
                                         bool captions_only = false);

/// The same, but in place of nullptr it throws, and says what there is.
const DetileVbiServiceInfo &require_service(const DetileVbiSummary &summary, int service,
                                            bool captions_only = false);

/// Mentions --language if the character set of one of those pages, or of any, was only guessed.
void mention_language(const DetileVbiSummary &summary, const Services &services = {});

inline constexpr const char *no_zvbi = "teletext pages and VPS are unavailable: this detile was "
                                       "built without libzvbi";

} // namespace detile::cli
