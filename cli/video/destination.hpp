// SPDX-License-Identifier: BSD-2-Clause
// Where `detile convert` puts its frames: in OUT, or in a numbered file each.
#pragma once

#include "cli/commands.hpp"
#include "cli/video/formats.hpp"

namespace detile::cli {

class Destination : public VideoWriter {
public:
    /// How many frames to write, when `wanted` are asked for.
    virtual int64_t room_for(int64_t wanted) const { return wanted; }
    /// Call it before write(). `frames` will come, or an unknown number if that is negative.
    virtual void start(const AVStream &video, int64_t frames) = 0;
    /// After finish(), if the input has not failed.
    virtual void commit() = 0;
};

/// Refuses what it can tell to be wrong before anything is read from `input`.
std::unique_ptr<Destination> open_destination(const ConvertOptions &options,
                                              const VideoFormat &format, const Input &input);

} // namespace detile::cli
