// SPDX-License-Identifier: BSD-2-Clause
// All that is proposed for one request at one place in a dump. A wrong proposal only costs time.
#pragma once

#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/pool.hpp"
#include "tiling/measure/search/lead.hpp"

#include <set>

namespace detile::measure {

/// The size of a frame until one is known.
int64_t rough_frame_bytes(const DetileLayout &request);

class Proposer {
public:
    /// The scan's picture `is_first` if what lies just before it shows none.
    Proposer(const DetileLayout &request, Evidence &evidence, const Scan &scan, bool is_first,
             Effort &effort);

    /// Three searches, of which each takes longer than the one before: with what the request gives;
    /// with only the tiling of the best reading so far; and with nothing.
    void search_as_asked();
    void search_around(const Reading &best, bool is_displaced);
    void search_everything();
    /// What refining made of a search's result stands in later pools too.
    void keep(const Entry &best);

    /// Makes the stretch hold two such frames, and says whether it has grown.
    bool make_room_for(int64_t frame_bytes);

    /// On which to score all that has been found.
    Range stretch() const;
    void fill(Pool &pool) const;

    /// Whether another shape of tile, or another pitch, makes about as good a picture as `reading`.
    bool has_rival(const Pool &pool, const Reading &reading) const;

private:
    struct Plane {
        Format format;
        int64_t pitch;

        bool is_of(const Reading &reading) const
        {
            return pitch == reading.pitch() && format.starts_like(reading.format());
        }
    };

    void search(const DetileLayout &asked, search::Look look, bool is_followed = true);
    void add_common_sizes(int64_t bytes);
    void add_plane(Plane plane);
    DetileLayout as_asked() const;

    const DetileLayout &request_;
    Evidence &evidence_;
    std::optional<search::Look> look_;
    Effort &effort_;
    std::vector<Reading> rules_; ///< For the request as it is, and for its size alone.
    bool is_wide_ = false;
    int64_t likely_frame_ = 0; ///< Its bytes. No search finds those of a raw format.
    std::vector<Plane> planes_;
    std::set<int64_t> headers_; ///< Where the smoothest lead may start.
    std::vector<Entry> found_;
};

} // namespace detile::measure
