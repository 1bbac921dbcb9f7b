// SPDX-License-Identifier: BSD-2-Clause
// The best few candidates side by side, for the eye to judge.
#pragma once

#include "cli/dump/probe.hpp"

namespace detile::cli {

av::Frame draw_sheet(Probe &probe);

} // namespace detile::cli
