// SPDX-License-Identifier: BSD-2-Clause
// Timing contenders by turns, so that drift in the machine's speed cannot move their ratios.
#pragma once

#include <detile/convert.h>

#include <ctime>
#include <functional>
#include <map>
#include <string>

namespace detile::bench {

/// Converts many frames, and returns the seconds that each took.
using Pass = std::function<double()>;

struct Contest {
    Pass reference;
    std::map<std::string, Pass> contenders; ///< One of them is "detile".
    int rounds = 5;
};

/// Registers the benchmark <measure>/<tiling>/<format>/<size>. Each round times the reference and
/// then each contender, and a contender's counter is the median of its ratios to the reference.
/// For a busy machine there is also "best", detile's fastest pass over the reference's fastest.
void add(const char *measure, const DetileLayout &layout, DetileFormat format,
         const std::function<Contest()> &prepare);

/// The seconds that `work` takes by CLOCK_THREAD_CPUTIME_ID or CLOCK_MONOTONIC.
double seconds_of(clockid_t clock, const std::function<void()> &work);

/// Reads every sample once, as the cheapest of next filters would.
void read_picture(const DetilePicture &picture, int width, int height);

inline constexpr std::pair<int, int> sizes[] = {{720, 576}, {1920, 1080}, {3840, 2160}};

void add_frames();
void add_paths();

} // namespace detile::bench
