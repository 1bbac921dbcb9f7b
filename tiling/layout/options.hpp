// SPDX-License-Identifier: BSD-2-Clause
// Layouts as the options that users type.
#pragma once

#include "base/log.hpp"

#include <detile/layout.h>

#include <string>

namespace detile {

/// The tiling and every geometry field that is set.
std::string describe(const DetileLayout &layout, const Log &log);

/// The options that would turn `from` into `to`; empty if the geometry and tiling are the same.
std::string differences(const DetileLayout &from, const DetileLayout &to, const Log &log);

} // namespace detile
