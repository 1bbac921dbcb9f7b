// SPDX-License-Identifier: BSD-2-Clause
// The table of the formats that `detile convert` writes.
#pragma once

#include "cli/video/writer.hpp"

#include <array>

namespace detile::cli {

/// What a file of a format can say of its frames' times.
enum class Holds { time_stamps, fixed_rate, no_times, one_frame };

/// Which of the four pixel formats it takes.
enum class Takes { planar, planar_or_nv12, any };

struct VideoFormat {
    const char *name;
    std::array<std::string_view, 2> extensions;
    VideoWriterPointer (*make_writer)(Output &, const AVStream &);
    Takes takes;
    Holds holds;

    /// Throws a UsageError if it cannot hold that.
    void check_pixels(DetileFormat pixels) const;
};

/// For --format, or null past the last.
const char *video_format_name(int index);

/// The format of that index, or else the one that `path` asks for.
const VideoFormat &video_format_for(const std::string &path, std::optional<int> index);

} // namespace detile::cli
