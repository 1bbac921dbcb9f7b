// SPDX-License-Identifier: BSD-2-Clause
// Caption channels and teletext subtitle pages, and the list of those that a recording has.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace detile::vbi {

/// Numbered as in the C API.
enum class Service { automatic = 0, cc1, cc2, cc3, cc4 };

inline constexpr int caption_channels = 4;

constexpr int number(Service service)
{
    return static_cast<int>(service);
}

/// `index` is 0 for CC1.
constexpr Service caption_service(int index)
{
    return static_cast<Service>(index + 1);
}

constexpr bool is_caption(Service service)
{
    return service >= Service::cc1 && service <= Service::cc4;
}

constexpr bool is_page(Service service)
{
    return number(service) >= 100 && number(service) <= 899;
}

/// These two throw if there is no such service.
Service parse_service(std::string_view name);
Service checked_service(int number);

std::string option_name(Service service); ///< "cc1", "888"
std::string title(Service service);       ///< "CC1", "Teletext 888"

class Catalog {
public:
    struct Entry {
        Service service;
        std::string_view language; ///< A literal, or empty.
        bool announced = false;    ///< It has sent a caption mode or a page header.
        int text_rank = 0;         ///< 1 for the first service to show text; 0 for none yet.
        int64_t cues = 0;
        int64_t different_cues = 0;     ///< Those that repeat none of the last few.
        std::array<size_t, 8> recent{}; ///< Hashes of these.
        bool set_is_guess = false;      ///< See SetChoice.

        /// A notice has only one or two things to say.
        bool has_dialogue() const { return different_cues >= 3; }
        /// No other service will turn out to have the dialogue. Pages of listings turn through a
        /// few texts, which count as different only until they come round again.
        bool is_beyond_doubt() const
        {
            return is_page(service) ? different_cues > std::ssize(recent) : has_dialogue();
        }
    };

    void announce(Service service);
    void set_language(Service service, std::string_view language, bool set_is_guess = false);
    void note_text(Service service);
    void count_cue(Service service, size_t hash);

    std::string_view language(Service service) const;

    /// Those announced: caption channels in order, pages as they showed text, then empty pages.
    std::vector<Entry> services() const;

    /// Those with text in that order, but with those last that have little to say beside another.
    std::vector<Entry> by_preference() const;

    /// Grows when anything changes that bears on the lists or on a language.
    unsigned revision() const { return revision_; }

private:
    Entry &entry(Service service);

    std::vector<Entry> entries_;
    int with_text_ = 0;
    unsigned revision_ = 0;
};

} // namespace detile::vbi
