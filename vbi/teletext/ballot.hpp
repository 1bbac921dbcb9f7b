// SPDX-License-Identifier: BSD-2-Clause
// The copies of one subtitle, and the page that they vote for.
#pragma once

#include "vbi/teletext/page.hpp"

#include <deque>

namespace detile::vbi {

/// How a page differs from an earlier one. Bytes with bad parity differ from nothing.
struct Difference {
    Difference(const TeletextPage &before, const TeletextPage &after);

    bool none() const { return alike && letters == 0 && lost == 0 && added == 0; }

    /// They share a row, and errors that parity misses could explain all else but whole packets.
    /// If not, the rest is not complete.
    bool alike = true;
    int letters = 0;
    int lost = 0;  ///< Rows and enhancements that only the earlier has, ...
    int added = 0; ///< ... and that only the later has.
};

class Ballot {
public:
    void add(Ticks time, const TeletextPage &page);

    /// Each row and enhancement that any copy has, with the bytes that most of them have.
    const TeletextPage &result() const { return result_; }

    size_t size() const { return copies_.size(); }
    Ticks first_time() const { return first_time_; }
    Ticks last_time() const { return times_.back(); }

    /// Whether a copy that comes `gap` after another keeps the rhythm of the two or more so far.
    bool is_on_beat(Ticks gap) const;

private:
    void count();

    std::deque<TeletextPage> copies_;
    std::deque<Ticks> times_;
    Ticks first_time_ = 0; ///< It outlasts its copy.
    TeletextPage result_;
};

} // namespace detile::vbi
