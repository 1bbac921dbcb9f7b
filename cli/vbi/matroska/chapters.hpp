// SPDX-License-Identifier: BSD-2-Clause
// Makes chapters of a recording's VPS labels.
#pragma once

#include "av/handles.hpp"
#include "cli/vbi/matroska/timeline.hpp"

namespace detile::cli {

class Chapters {
public:
    void take(Ticks time, const DetileVbiVps &label);
    void add_to(AVFormatContext &muxer, const Timeline &timeline, Ticks duration) const;

private:
    struct Chapter {
        Ticks start;
        std::string title;
    };

    std::vector<Chapter> chapters_;
};

} // namespace detile::cli
