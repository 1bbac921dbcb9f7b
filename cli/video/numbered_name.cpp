// SPDX-License-Identifier: BSD-2-Clause
#include "cli/video/numbered_name.hpp"

#include "base/text.hpp"
#include "cli/commands.hpp"

#include <algorithm>
#include <charconv>

namespace detile::cli {
namespace {

/// What lies between % and d at the start of `text`, if that is a width. The %20d of a name that
/// came from a URL is none.
std::optional<std::string_view> width_at(std::string_view text)
{
    const size_t end = text.find_first_not_of("0123456789", 1);
    if (text[0] != '%' || end == std::string_view::npos || text[end] != 'd')
        return std::nullopt;
    const std::string_view width = text.substr(1, end - 1);
    return width.size() <= (width.starts_with('0') ? 3U : 1U) ? std::optional(width) : std::nullopt;
}

} // namespace

std::optional<NumberedName> NumberedName::parse(const std::filesystem::path &path)
{
    const std::string whole = path.filename();
    NumberedName name;
    name.folder_ = path.parent_path();
    bool has_number = false;
    for (std::string_view rest = whole; !rest.empty();) {
        if (const auto width = width_at(rest)) {
            if (has_number)
                throw UsageError(concat(path.string(), " has two places for the frame's number; ",
                                        "write %% for a percent sign"));
            has_number = true;
            std::from_chars(width->data(), width->data() + width->size(), name.digits_);
            rest.remove_prefix(width->size() + 2);
        } else {
            (has_number ? name.after_ : name.before_) += rest[0];
            rest.remove_prefix(rest.starts_with("%%") ? 2 : 1);
        }
    }
    return has_number ? std::optional(name) : std::nullopt;
}

std::string NumberedName::name_of(int64_t number) const
{
    const std::string text = std::to_string(number);
    return concat(before_, std::string(digits_ - std::min(digits_, text.size()), '0'), text,
                  after_);
}

std::vector<int64_t> NumberedName::existing(int64_t least) const
{
    std::vector<int64_t> numbers;
    std::error_code ignored; // Writing the first file says what is wrong with the folder.
    for (const auto &entry :
         std::filesystem::directory_iterator(folder_.empty() ? "." : folder_, ignored)) {
        const std::string name = entry.path().filename();
        int64_t number = -1;
        if (name.size() > before_.size() + after_.size())
            std::from_chars(&name[before_.size()], &name[name.size() - after_.size()], number);
        if (number >= least && name == name_of(number))
            numbers.push_back(number);
    }
    std::ranges::sort(numbers);
    return numbers;
}

} // namespace detile::cli
