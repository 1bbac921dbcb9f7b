// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/teletext/announcements.hpp"

#include <utility>

namespace detile::vbi {
namespace {

/// Noise has about eight bad triplets, and as few as this in one packet of a thousand.
constexpr int most_bad_triplets = 2;

/// A magazine has pages in several languages, so the header's option picks from the group. But
/// many headers have 0 there whatever their language, and that yields to a page's own packet. It
/// also yields in the Cyrillic group, where 0 would turn Russian into Serbian.
CharacterSet designated_set(const Designation &designation, int option)
{
    const int group = group_of(designation.set);
    const bool is_valid = find_set(group, option_of(designation.set)).has_value();
    if (option == 0 && is_valid &&
        (designation.of_page || group == group_of(CharacterSet::russian)))
        return designation.set;
    return find_set(group, option)
        .value_or(is_valid ? designation.set : static_cast<CharacterSet>(option));
}

} // namespace

void Announcements::Slot::hear(const TeletextRow &packet, bool of_page)
{
    const int new_code = decode_hamming(packet[0]).value_or(-1);
    const std::optional<uint32_t> first = read_triplet(packet, 0);
    const int bad = count_bad_triplets(packet);
    // The low bits tell of pages that hold data and no text.
    if ((new_code != 0 && new_code != 4) || !first || (*first & 15) != 0 ||
        bad > most_bad_triplets || (known && new_code > code))
        return;

    // Three wrong bits pass for one, and are corrected to another set.
    TeletextRow corrected = packet;
    write_triplet(corrected, 0, *first);
    const auto set = static_cast<CharacterSet>(*first >> 7 & 0x7F);
    const bool is_repeat = std::exchange(doubtful, set) == set;
    if (known && (bad > 0 || corrected != packet) && (known->set == set || !is_repeat))
        return;
    known = {set, of_page, bad == 0 ? std::optional(corrected) : std::nullopt};
    code = new_code;
}

void Announcements::hear_magazine(int magazine, const TeletextRow &packet)
{
    magazines_[magazine].hear(packet, false);
}

void Announcements::hear_page(Service page, int option, const TeletextRow &packet)
{
    pages_[{page, option}].hear(packet, true);
}

bool Announcements::confirms(Network network)
{
    const auto [last, is_first] = candidates_.try_emplace(network.source, network);
    const bool is_repeat = !is_first && std::exchange(last->second, network) == network;
    const auto known = networks_.find(network.source);
    if (known == networks_.end())
        return is_repeat || network.source != Network::Source::vps;
    if (is_repeat && known->second == network)
        confirmed_.insert(network.source);
    return is_repeat && known->second != network;
}

bool Announcements::is_abroad(Network network) const
{
    const auto known = networks_.find(network.source);
    return known != networks_.end() && known->second.code >> 8 != network.code >> 8 &&
           confirmed_.contains(network.source);
}

void Announcements::believe(Network network)
{
    if (is_abroad(network))
        *this = {};
    networks_.insert_or_assign(network.source, network);
}

std::optional<Designation> Announcements::designation(Service page, int option) const
{
    const auto own = pages_.find({page, option});
    if (own != pages_.end() && own->second.known)
        return own->second.known;
    return magazines_[number(page) / 100 % 8].known;
}

const Country *Announcements::country(int option) const
{
    for (const auto &[source, network] : networks_)
        if (const Country *found = find_country(network, option))
            return found;
    return nullptr;
}

SetChoice Announcements::choose(Service service, const TeletextPage &page,
                                const Language *language) const
{
    const int option = page.national_option;
    const auto western = static_cast<CharacterSet>(option);
    const std::optional<Designation> packet =
        page.designation ? page.designation : designation(service, option);
    const CharacterSet set = packet ? designated_set(*packet, option) : western;

    if (language) {
        const CharacterSet usual = language->sets[0].value_or(western);
        return {language->set_for(option_of(set)).value_or(usual), language->code};
    }

    const Country *home = country(option);
    const Language *local = home ? home->language_for(option) : nullptr;
    if (const std::optional<CharacterSet> local_set = local ? local->set_for(option) : std::nullopt;
        local_set && (!packet || local_set == set))
        return {*local_set, local->code};
    // German has its option to itself in every group.
    if (!packet && set != CharacterSet::german && !(home && home->is_western()))
        return {set, "", true};
    // Languages without a set of their own, such as Dutch, are sent in the English one.
    const bool is_borrowed =
        set == CharacterSet::english && home && home->is_western() && !home->speaks_english();
    return {set, is_borrowed ? "" : language_of(set)};
}

} // namespace detile::vbi
