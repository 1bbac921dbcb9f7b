// SPDX-License-Identifier: BSD-2-Clause
// The readings that have been proposed for one request, with their scores and their priors.
#pragma once

#include "tiling/measure/score.hpp"
#include "tiling/measure/trim.hpp"

#include <detile/probe.h>

#include <map>

namespace detile::measure {

/// How many of a stretch's bytes are coded for an estimate.
constexpr int64_t estimated_bytes = 96 << 10;

struct Entry : Reading {
    Score score;
    Bits total = 0;           ///< With the prior. The least is the best.
    bool is_searched = false; ///< A search found it, so it is worth more than an estimate.
    bool is_sized = false;    ///< It has the request's size. Otherwise that was measured, as:
    Trim trim;
    DetileStanding standing = DETILE_STANDING_REJECTED;
    DetileFault fault = DETILE_FAULT_WORSE;
};

/// Whether its size was given, or is a usual one.
bool has_known_size(const Entry &entry);

/// Whether it has only a few kinds of edge, as stripes and checks do. Those make another pattern in
/// many a wrong layout, which may well be simpler still.
bool is_drawn(const Entry &entry);

/// Whether it takes as few bits as test cards and screens do, for the bytes it was `scored` on.
bool is_sparse(const Entry &entry, Range scored);

class Pool {
public:
    /// All are scored on `stretch`, which the window must hold.
    Pool(const DetileLayout &request, const Evidence &evidence, const Window &window, Range stretch,
         Effort &effort)
        : request_(request), size_(evidence.size()), is_one_frame_(evidence.is_one_frame()),
          window_(window), stretch_(stretch), effort_(effort)
    {
    }

    /// Gives an entry its estimate. False if it is not possible, or is more than the dump holds.
    bool rate(Entry &entry) const;
    /// Rates it, at no less than `least`, and keeps it, unless it is known already.
    void add(Entry entry, Bits least = 0);
    /// The best first.
    std::vector<Entry> entries() const;

    /// Gives an entry its score on a part of the stretch.
    void score_again(Entry &entry, Range part, bool is_exact) const;

    /// Whether the dump is a whole number of its frames, or the one frame is as long as its own.
    bool fits(const Reading &reading) const;
    /// Whether it has all that the request gives.
    bool obeys(const Reading &reading) const;
    /// Whether it is a reading of a named request that needs no picture to speak for it.
    bool stands(const Reading &reading) const;
    /// The frame that has byte `picture`, or the next if the window lacks its start.
    int64_t origin_of(const Reading &reading, int64_t picture) const;

    const DetileLayout &request() const { return request_; }
    std::optional<int64_t> size() const { return size_; }
    bool is_one_frame() const { return is_one_frame_; }
    const Window &window() const { return window_; }
    Range stretch() const { return stretch_; }
    Effort &effort() const { return effort_; }

private:
    bool can_hold(const Reading &reading) const;
    Reading as_scored(Reading reading) const;
    Bits with_prior(const Entry &entry) const;

    using Key = std::tuple<const DetileTiling *, const RawFormat *, std::array<int64_t, 8>>;

    const DetileLayout &request_;
    std::optional<int64_t> size_;
    bool is_one_frame_;
    const Window &window_;
    Range stretch_;
    Effort &effort_;
    std::map<Key, Entry> entries_;
};

/// About the side of the picture. A line across it that breaks costs a bit or two for each sample.
double side_of(const Reading &reading);

} // namespace detile::measure
