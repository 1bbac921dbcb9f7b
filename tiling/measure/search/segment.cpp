// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/segment.hpp"

#include <cmath>

namespace detile::measure::search {

const Costs costs = [] {
    // Steps of a quarter of a level, on average, cost one bit: less than that is only rounding.
    constexpr float steps_of_one_bit = 6;
    Costs table{};
    for (size_t i = 0; i < table.size(); i++)
        table[i] = std::log2(1 + static_cast<float>(i) / steps_of_one_bit);
    return table;
}();

} // namespace detile::measure::search
