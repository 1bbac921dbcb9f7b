// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/judge.hpp"

#include <numeric>

namespace detile {

Verdict judge(std::span<const Candidate> candidates, Evidence & /*evidence*/, bool /*named*/)
{
    Verdict verdict{Verdict::Kind::unsure, std::vector<size_t>(candidates.size())};
    std::iota(verdict.ranking.begin(), verdict.ranking.end(), 0);
    return verdict;
}

} // namespace detile
