// SPDX-License-Identifier: BSD-2-Clause
// The country that a network code belongs to, and the languages to expect there.
//
// The codes are those of ETSI TS 101 231, as the network tables of libzvbi and nxtvepg give them.
#pragma once

#include "vbi/teletext/coding.hpp"
#include "vbi/teletext/languages.hpp"

namespace detile::vbi {

struct Network {
    /// The most telling first.
    enum class Source { format_2, format_1, vps };

    Source source;
    unsigned code;

    bool operator==(const Network &) const = default;
};

/// From packet 8/30, in either format.
std::optional<Network> read_network(const TeletextRow &packet);

struct Country {
    unsigned pdc;         ///< The high byte of a code in format 2, or 0.
    unsigned first, last; ///< Its codes in format 1, or 0.
    /// Those that the western sets do not serve. None in the west, where the default is right.
    std::array<std::string_view, 2> languages;

    bool is_western() const { return languages[0].empty(); }
    bool speaks_english() const;

    /// Its language whose character set a header with this option would mean, or nullptr.
    const Language *language_for(int option) const;
};

/// VPS has only four bits of the country, so the header's option must settle the rest.
/// Gives nullptr if the code does not tell.
const Country *find_country(Network network, int option);

} // namespace detile::vbi
