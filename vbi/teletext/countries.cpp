// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/teletext/countries.hpp"

namespace detile::vbi {
namespace {

/// A narrow range of codes stands before the wider one that contains it.
constexpr Country countries[] = {
    {0x1D, 0x4900, 0x49FF, {}},             // Germany
    {0x1A, 0x4300, 0x43FF, {}},             // Austria
    {0x24, 0x4100, 0x41FF, {}},             // Switzerland
    {0x16, 0x3200, 0x32FF, {}},             // Belgium
    {0x00, 0x0404, 0x0404, {}},             // One Belgian network among Croatia's
    {0x29, 0x4500, 0x45FF, {}},             // Denmark
    {0x26, 0x3500, 0x35FF, {}},             // Finland; in format 1 also Iceland, Ireland, Portugal
    {0x2F, 0x3300, 0x33FF, {}},             // France
    {0x3A, 0, 0, {}},                       // Iceland
    {0x42, 0, 0, {}},                       // Ireland
    {0x15, 0x3900, 0x39FF, {}},             // Italy
    {0x27, 0, 0, {}},                       // Luxembourg
    {0x48, 0x3100, 0x31FF, {}},             // The Netherlands
    {0x3F, 0x4700, 0x47FF, {}},             // Norway
    {0x58, 0, 0, {}},                       // Portugal
    {0x3E, 0x3400, 0x34FF, {}},             // Spain
    {0x4E, 0x4600, 0x46FF, {}},             // Sweden
    {0x2C, 0x4400, 0x44FF, {}},             // The United Kingdom
    {0x5B, 0, 0, {}},                       // The United Kingdom
    {0x47, 0x7700, 0x77FF, {"ukr", "rus"}}, // Ukraine
    {0x57, 0, 0, {"rus"}},                  // Russia
    {0x17, 0, 0, {"bel"}},                  // Belarus
    {0x28, 0, 0, {"bul"}},                  // Bulgaria
    {0x00, 0x0385, 0x0388, {"hrv"}},        // Croatia
    {0x00, 0x0400, 0x042F, {"hrv"}},        // Croatia
    {0x35, 0x42A0, 0x42BF, {"slo"}},        // Slovakia
    {0x32, 0x4200, 0x42FF, {"cze"}},        // The Czech Republic
    {0x21, 0x3000, 0x30FF, {"gre"}},        // Greece
    {0x22, 0, 0, {"gre", "tur"}},           // Cyprus
    {0x1B, 0x3600, 0x36FF, {"hun"}},        // Hungary
    {0x14, 0, 0, {"heb", "ara"}},           // Israel
    {0x33, 0x4800, 0x48FF, {"pol"}},        // Poland
    {0x2E, 0, 0, {"rum"}},                  // Romania
    {0x00, 0xAAE0, 0xAAFF, {"slv"}},        // Slovenia
    {0x43, 0x9000, 0x90FF, {"tur"}},        // Turkey
    {0x12, 0, 0, {"ara"}},                  // Algeria
    {0x1F, 0, 0, {"ara"}},                  // Egypt
    {0x2B, 0, 0, {"ara"}},                  // Iraq
    {0x25, 0, 0, {"ara"}},                  // Jordan
    {0x4A, 0, 0, {"ara"}},                  // Lebanon
    {0x2D, 0, 0, {"ara"}},                  // Libya
    {0x36, 0, 0, {"ara"}},                  // Syria
    {0x37, 0, 0, {"ara"}},                  // Tunisia
};

/// VPS is at home in Germany, Austria and Switzerland, which stand first above.
constexpr size_t vps_homes = 3;

/// It shares its four bits with Russia, and French its option with Russian.
constexpr unsigned vps_of_luxembourg = 0x791;

unsigned reversed(unsigned value, int bits)
{
    unsigned result = 0;
    for (int bit = 0; bit < bits; bit++)
        result |= (value >> bit & 1) << (bits - 1 - bit);
    return result;
}

const Country *find_by_vps(unsigned code, int option)
{
    if (code == vps_of_luxembourg)
        return nullptr;
    for (const Country &country : countries)
        if (country.pdc != 0 && (country.pdc & 15) == code >> 8 &&
            (&country < countries + vps_homes || country.language_for(option)))
            return &country;
    return nullptr;
}

} // namespace

std::optional<Network> read_network(const TeletextRow &packet)
{
    const int format = decode_hamming(packet[0]).value_or(15) / 2;
    if (format == 0)
        return Network{Network::Source::format_1, reversed(packet[7] | packet[8] << 8, 16)};

    // Only the country is wanted. Its halves lie apart, and the lower is split again.
    const std::optional<int> high = decode_hamming(packet[9]);
    const std::optional<int> middle = decode_hamming(packet[15]);
    const std::optional<int> low = decode_hamming(packet[16]);
    if (format != 1 || !high || !middle || !low)
        return std::nullopt;
    const unsigned country = reversed(*high | (*middle >> 2) << 4 | (*low & 3) << 6, 8);
    return Network{Network::Source::format_2, country << 8};
}

bool Country::speaks_english() const
{
    return pdc == 0x2C || pdc == 0x5B || pdc == 0x42; // The United Kingdom and Ireland
}

const Language *Country::language_for(int option) const
{
    for (const std::string_view code : languages)
        if (const Language *language = parse_language(code); language && language->set_for(option))
            return language;
    return nullptr;
}

const Country *find_country(Network network, int option)
{
    if (network.code == 0)
        return nullptr;
    if (network.source == Network::Source::vps)
        return find_by_vps(network.code, option);
    for (const Country &country : countries)
        if (network.source == Network::Source::format_2
                ? country.pdc == network.code >> 8
                : network.code >= country.first && network.code <= country.last)
            return &country;
    return nullptr;
}

} // namespace detile::vbi
