// SPDX-License-Identifier: BSD-2-Clause
// Whether a run of differences leans one way by more than chance.
#pragma once

#include <cmath>

namespace detile::measure::search {

class Tally {
public:
    void add(double difference)
    {
        sum_ += difference;
        squares_ += difference * difference;
    }

    double sum() const { return sum_; }
    /// The sum, in standard deviations of what it would be if each sign were a coin's toss.
    double significance() const { return squares_ > 0 ? sum_ / std::sqrt(squares_) : 0; }

private:
    double sum_ = 0;
    double squares_ = 0;
};

} // namespace detile::measure::search
