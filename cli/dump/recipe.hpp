// SPDX-License-Identifier: BSD-2-Clause
// The commands that read a dump as one candidate says, quoted for a POSIX shell.
#pragma once

#include "cli/commands.hpp"

#include <detile/probe.h>

namespace detile::cli {

/// For a patched FFmpeg; or for any, if the data is linear.
std::string ffmpeg_command(const DetileCandidate &candidate, const ProbeOptions &options);

/// For a tiled candidate only.
std::string convert_command(const DetileCandidate &candidate, const ProbeOptions &options);

} // namespace detile::cli
