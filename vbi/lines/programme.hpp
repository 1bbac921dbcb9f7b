// SPDX-License-Identifier: BSD-2-Clause
// Sums up what a recording says of itself: its shape, title, station, date and teletext pages.
#pragma once

#include "vbi/cues/service.hpp"
#include "vbi/teletext/coding.hpp"

#include <chrono>
#include <map>
#include <set>

namespace detile::vbi {

/// A recording starts in the end of the programme before, and some of these have no protection, so
/// of each it takes the value that it hears most.
class Programme {
public:
    /// With the WSS and the XDS title that are in force.
    void count_frame(std::optional<unsigned> wss, const std::string &title);
    void hear_station(const std::string &name) { stations_.add(name); }
    void hear_time(std::chrono::sys_seconds local);
    /// Packet 8/30, in either format.
    void hear_service_data(const TeletextRow &packet);
    void hear_page(Service page) { pages_.insert(number(page)); }

    /// It lasts until the next call.
    const DetileVbiProgramme &view();

private:
    struct Tally {
        std::map<std::string, int64_t> counts;

        void add(const std::string &value);
        const char *winner() const;
    };

    Tally titles_, stations_, dates_;
    int64_t frames_ = 0;
    std::array<int64_t, 8> frames_by_format_{};
    std::set<int> pages_;

    DetileVbiProgramme view_{};
    std::array<DetileVbiShape, 8> shapes_{};
    std::vector<const DetileVbiShape *> shape_views_;
    std::vector<int> page_view_;
};

} // namespace detile::vbi
