// SPDX-License-Identifier: BSD-2-Clause
// The commands that read a dump as one candidate says, quoted for a POSIX shell.
#pragma once

#include "cli/commands.hpp"

#include <detile/probe.h>

namespace detile::cli {

/// For a patched FFmpeg; or for any, if the data is linear.
std::string ffmpeg_command(const DetileCandidate &candidate, const ProbeOptions &options);

std::string convert_command(const DetileCandidate &candidate, const ProbeOptions &options);

/// Puts the input's name into a command that libdetile has suggested.
std::string with_input(std::string text, const std::string &path);

} // namespace detile::cli
