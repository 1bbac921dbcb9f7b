// SPDX-License-Identifier: BSD-2-Clause
// Building messages, and taking lists apart.
#pragma once

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace detile {

/// Strings, characters and integers, one after another.
template <typename... Parts>
std::string concat(const Parts &...parts)
{
    std::string text;
    const auto append = [&text]<typename Part>(const Part &part) {
        if constexpr (std::is_integral_v<Part> && !std::is_same_v<Part, char>)
            text += std::to_string(part);
        else
            text += part;
    };
    (append(parts), ...);
    return text;
}

/// `describe(item)` for each item, with `separator` between them.
template <typename Range, typename Describe>
std::string join(const Range &items, std::string_view separator, Describe describe)
{
    std::string text;
    bool first = true;
    for (const auto &item : items) {
        if (!first)
            text += separator;
        text += describe(item);
        first = false;
    }
    return text;
}

/// Empty items count, so there is always at least one.
inline std::vector<std::string_view> split(std::string_view list, char separator)
{
    std::vector<std::string_view> items;
    for (size_t end = 0; (end = list.find(separator)) != std::string_view::npos;
         list.remove_prefix(end + 1))
        items.push_back(list.substr(0, end));
    items.push_back(list);
    return items;
}

} // namespace detile
