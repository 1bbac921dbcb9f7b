// SPDX-License-Identifier: BSD-2-Clause
#include "cli/input_parts.hpp"

#include "cli/posix.hpp"
#include "cli/terminal.hpp"
#include "cli/video/numbered_name.hpp"

#include <algorithm>

namespace detile::cli {

std::vector<InputPart> parts_of(const std::string &path)
{
    const auto name = access(path.c_str(), F_OK) == 0 ? std::nullopt : NumberedName::parse(path);
    const std::vector<int64_t> numbers = name ? name->existing(0) : std::vector<int64_t>();
    std::vector<InputPart> parts;
    for (const int64_t number : numbers) {
        InputPart part{name->path_of(number), {}, parts.empty() ? 0 : parts.back().end()};
        if (stat(part.path.c_str(), &part.status) < 0)
            fail_with_errno("cannot open ", part.path);
        if (!S_ISREG(part.status.st_mode) || part.status.st_size == 0)
            throw std::runtime_error(part.path + " is empty, or is no file");
        parts.push_back(part);
    }
    const auto gap = std::ranges::adjacent_find(numbers, [](auto a, auto b) { return b > a + 1; });
    if (gap != numbers.end())
        terminal().warning("the numbers have gaps, first at ", name->path_of(*gap + 1), ": ",
                           numbers.back() - numbers.front() - std::ssize(numbers) + 1,
                           " missing in all. The ", numbers.size(),
                           " files that there are follow one another");
    return parts;
}

} // namespace detile::cli
