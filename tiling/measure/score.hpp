// SPDX-License-Identifier: BSD-2-Clause
// The one measure of a reading: the bits that it takes to code every byte of a stretch of the dump.
// The true layout is the one under which they compress best.
#pragma once

#include "tiling/measure/reading.hpp"
#include "tiling/measure/window.hpp"

namespace detile::measure {

using Bits = double;

struct Score {
    Bits coded = 0;
    /// A coder soon learns a straight edge or a colour that does not exist, but seams and misplaced
    /// planes have those far more often than pictures do. This is what they cost besides. It
    /// misleads on a pattern or a broken frame, and must never overrule a rule that fits.
    Bits doubt = 0;

    /// How many kinds of residual occur.
    int64_t cells = 0;

    Bits bits() const { return coded + doubt; }
};

/// Counts the work of one request, so that searches can be bounded, and stops it if the caller
/// asks.
class Effort {
public:
    explicit Effort(const DetileInterrupt *interrupt = nullptr) : interrupt_(interrupt) {}

    /// In samples that were coded, or what takes as long.
    void spend(int64_t samples);
    /// After some seconds' worth, only what has been proposed is judged.
    bool is_spent() const { return spent_ > 750'000'000; }

private:
    const DetileInterrupt *interrupt_;
    int64_t spent_ = 0;
};

/// Readings can be compared only on the same stretch.
Score score(const Reading &reading, const Window &window, Range stretch, Effort &effort);

/// The same from some rows, of about so many `bytes` in all. It is out by a percent or so.
Score estimate(const Reading &reading, const Window &window, Range stretch, int64_t bytes,
               Effort &effort);

/// The estimate of a first plane alone, in a frame that starts at `origin`.
Bits plane_bits(Format format, int64_t pitch, int64_t origin, const Window &window, Range stretch,
                Effort &effort, int64_t bytes = 32 << 10);

} // namespace detile::measure
