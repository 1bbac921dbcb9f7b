// SPDX-License-Identifier: BSD-2-Clause
// A verdict as messages, with the options that users type.
#pragma once

#include "tiling/measure/verdict.hpp"

namespace detile {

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
    /// The size too, unless `request` has it.
    std::string options(const DetileLayout &request, const DetileLayout &layout) const;
    /// Whose padding a reading has, in brackets.
    std::string whose(const measure::Reading &reading) const;

    /// With INPUT for the input's name. It is empty where stock FFmpeg cannot read the frames.
    std::string stock_command(const measure::Reading &raw) const;
    /// Says what is right, and which options or command give it.
    std::string instead_of(const DetileLayout &used, const measure::Reading &right) const;

    /// Warns if the verdict's reading is clearly not the best, or makes a broken picture, and says
    /// whether it did.
    bool point_out(const measure::Verdict &verdict) const;
    void point_out_doubt() const;

    /// The refusal of a request that lacks a tiling or a size, and got no sure verdict.
    Error undecided(const DetileLayout &request, const measure::Verdict &verdict,
                    std::optional<int64_t> size) const;

private:
    std::string name_raw(const measure::Reading &raw) const;

    Log log_;
    int64_t skipped_;
};

} // namespace detile
