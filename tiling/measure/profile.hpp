// SPDX-License-Identifier: BSD-2-Clause
// How each row and each column of a channel joins the one before it.
#pragma once

#include "tiling/measure/reading.hpp"
#include "tiling/measure/window.hpp"

namespace detile::measure {

/// The rows or the columns.
class Lines {
public:
    /// Steps count up to this, in the top eight bits.
    static constexpr int largest_step = 32;

    struct Figures {
        float join = 0;   ///< The mean step from the line before; for rows, of either field.
        float detail = 0; ///< The mean step along the line.
        bool is_zero = true;

        /// Random bytes make steps of 28, and the samples of gravel or small print about 20.
        bool is_filler() const { return is_zero || detail > 25; }
    };

    int size() const { return static_cast<int>(all.size()); }
    const Figures &operator[](int line) const { return all[static_cast<size_t>(line)]; }

    /// The lines before `end`, without the filler that they end with.
    int filled(int end) const;
    /// The multiples of `period` in `lines` that join much worse than their neighbours, worst
    /// first.
    std::vector<int> ledges(Range lines, int period, size_t count) const;

    std::vector<Figures> all;
};

struct Profile {
    /// Of the channel's picture, in the frame at `origin`, as far as the window has it.
    Profile(const Window &window, const Channel &channel, int64_t origin);

    /// Whether the picture falls apart at regular lines, as it does in a tiling that is not its
    /// own.
    bool has_seams() const;

    Lines rows;
    Lines columns;
    float far = 0; ///< The mean step between samples that lie well apart.
};

} // namespace detile::measure
