// SPDX-License-Identifier: BSD-2-Clause
// What the measurements found, as messages with the options that users type.
#pragma once

#include "base/log.hpp"
#include "tiling/measure/second_opinion.hpp"

namespace detile {

bool has_padding(const DetileLayout &request);

/// Whether a request leaves nothing to measure.
bool is_complete(const DetileLayout &request);

/// Refuses a request that is wrong whatever the data. It may lack a size.
void check_partial_request(const DetileLayout &request, const Log &log);

class Advisor {
public:
    /// `skipped` bytes lay before the data that was measured.
    explicit Advisor(const Log &log, int64_t skipped = 0) : log_(log), skipped_(skipped) {}

    const Log &log() const { return log_; }

    std::string size_option(const DetileLayout &layout) const;
    std::string skip_option(int64_t header) const;
    std::string resync_option() const;
    std::string no_check_option() const;

    /// Says what is right, and which options give it.
    std::string instead_of(const DetileLayout &used, const detect::Measurement &right) const;

    /// Warns if `used` is clearly not the best, and says whether it did. The evidence starts at
    /// `offset` in the input.
    bool point_out_better(const DetileLayout &request, const detect::Measurement &used,
                          Evidence &evidence, int64_t offset = 0) const;

    /// Warns if `used` makes a broken picture, though no better layout was found.
    bool point_out_fault(const DetileLayout &request, const detect::Measurement &used) const;

private:
    Log log_;
    int64_t skipped_;
};

} // namespace detile
