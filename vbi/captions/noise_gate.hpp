// SPDX-License-Identifier: BSD-2-Clause
// Tells caption data from what a slicer makes of snow.
#pragma once

#include "vbi/captions/frame.hpp"

#include <deque>

namespace detile::vbi {

/// A quarter of all random pairs have good parity, so no pair can be judged alone. Each gets a
/// weight, which is roughly how many times, in powers of two, it is likelier in captions than in
/// noise. It passes if its weight and those before and after it add up, and otherwise only in a
/// healthy signal. Padding passes at once, and most clean text a frame or two later.
class NoiseGate {
public:
    void push(const CaptionFrame &frame);

    /// The oldest frame, if it can be judged; with `at_end`, by what has come.
    std::optional<CaptionFrame> pop(const std::array<Health, 2> &health, bool at_end);

private:
    struct Entry {
        CaptionFrame frame;
        std::array<int, 2> weights;
    };

    /// What is known of a field from the frames that have left.
    struct Past {
        int evidence = 0;
        int silent_frames = 0;

        bool is_clean(Wear wear) const { return evidence >= 0 && wear != Wear::heavy; }
        void add(const CaptionLine &line, int weight, Wear wear);
    };

    std::optional<bool> passes(size_t field, Wear wear, bool is_complete) const;

    std::deque<Entry> waiting_;
    std::array<CaptionLine, 2> newest_;
    std::array<Past, 2> past_;
};

} // namespace detile::vbi
