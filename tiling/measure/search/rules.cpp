// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/rules.hpp"

namespace detile::measure::search {

std::vector<Candidate> rules_for(const DetileLayout &request)
{
    std::vector<Candidate> rules;
    for (const Reading &reading : readings_by_rule(request))
        rules.push_back({reading.layout, reading.rule});
    return rules;
}

std::vector<int64_t> values_of(std::span<const Candidate> rules, int64_t DetileLayout::*field)
{
    std::vector<int64_t> values;
    for (const Candidate &rule : rules) {
        if (std::ranges::count(values, rule.layout.*field) == 0)
            values.push_back(rule.layout.*field);
    }
    return values;
}

} // namespace detile::measure::search
