// SPDX-License-Identifier: BSD-2-Clause
// Sums up a recording's WSS, VPS and XDS as one shape of picture, one title, and chapters.
#pragma once

#include "av/handles.hpp"
#include "cli/vbi/matroska/timeline.hpp"

#include <detile/vbi.h>

#include <map>
#include <vector>

namespace detile::cli {

class Programme {
public:
    void take(const DetileVbiEvent &event);
    void finish(int64_t duration);

    /// For more than half of the recording.
    bool is_anamorphic() const;

    /// Sets the title and adds the chapters.
    void describe(AVFormatContext &muxer, const Timeline &timeline) const;

private:
    /// How long each value was on the air.
    template <typename Value>
    struct Airtime {
        std::map<Value, int64_t> totals;
        Value current{};
        int64_t since = 0;

        void change(int64_t time, Value value)
        {
            totals[current] += time - since;
            current = std::move(value);
            since = time;
        }
    };

    struct Chapter {
        int64_t start;
        std::string title;
    };

    Airtime<bool> anamorphic_;
    Airtime<std::string> title_;
    std::vector<Chapter> chapters_;
    int64_t duration_ = 0;
};

} // namespace detile::cli
