// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/rules.hpp"

namespace detile::detect {

std::vector<Candidate> rules_for(const DetileLayout &request)
{
    if (request.width == 0)
        return {};
    try {
        std::vector<Candidate> rules = candidates(request, Log());
        std::ranges::copy(rare_candidates(request, Log()), std::back_inserter(rules));
        return rules;
    } catch (const Error &) {
        return {};
    }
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

} // namespace detile::detect
