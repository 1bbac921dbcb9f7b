// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/lines/context.hpp"

#include "base/error.hpp"

namespace detile::vbi {

Languages parse_languages(std::string_view list)
{
    Languages languages;
    for (const std::string_view item : split(list, ',')) {
        const size_t sign = item.find('=');
        const bool has_service = sign != std::string_view::npos;
        const Service service =
            has_service ? parse_service(item.substr(0, sign)) : Service::automatic;
        const std::string_view code = has_service ? item.substr(sign + 1) : item;
        if ((code.empty() && !list.empty()) ||
            !languages.emplace(service, parse_language(code)).second)
            throw Error(DETILE_ERROR_ARGUMENT, "cannot read the languages '", list,
                        "': give one code, or one for each service, as in cc1=eng,cc3=spa");
    }
    return languages;
}

void Settings::name(Service service)
{
    if (service != Service::automatic)
        named.insert(service);
}

const Language *Settings::language_of(Service service) const
{
    auto found = languages.find(service);
    if (found == languages.end() && (named.empty() || named.contains(service)))
        found = languages.find(Service::automatic);
    return found == languages.end() ? nullptr : found->second;
}

} // namespace detile::vbi
