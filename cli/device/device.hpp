// SPDX-License-Identifier: BSD-2-Clause
// The subcommands on a V4L2 node.
#pragma once

#include "cli/commands.hpp"
#include "cli/frame_source.hpp"

namespace detile::cli {

/// What a captured frame's time stamp counts.
enum class Timing {
    frames, ///< Those before it, lost ones included: for an output with a fixed rate.
    clock,  ///< The driver's time.
};

/// Starts the capture, which reads no more than the frames `wanted`.
std::unique_ptr<FrameSource> open_capture(const Input &node, const DetileAvConfig &config,
                                          Timing timing, int64_t wanted);

/// `detile probe` on a node.
void probe_node(const Input &input, const ProbeOptions &options);

} // namespace detile::cli
