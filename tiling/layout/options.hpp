// SPDX-License-Identifier: BSD-2-Clause
// Layouts as the options that users type, and what a request leaves open.
#pragma once

#include "base/log.hpp"

#include <detile/layout.h>

#include <string>

namespace detile {

/// Whether a request gives any of the geometry.
bool has_padding(const DetileLayout &request);
/// Whether it has a tiling and a size.
bool is_named(const DetileLayout &request);
/// Whether it leaves nothing to measure.
bool is_complete(const DetileLayout &request);

/// The tiling and every geometry field that is set.
std::string describe(const DetileLayout &layout, const Log &log);

/// The options that would turn `from` into `to`; empty if the geometry and tiling are the same.
std::string differences(const DetileLayout &from, const DetileLayout &to, const Log &log);

} // namespace detile
