// SPDX-License-Identifier: BSD-2-Clause
// What the JSON of `detile vbi` and of `detile probe` spell alike.
#pragma once

#include <detile/vbi.h>

#include <nlohmann/json.hpp>

#include <cmath>

namespace detile::cli {

using Json = nlohmann::ordered_json;

inline Json text_or_null(const char *text)
{
    return text && *text ? Json(text) : Json();
}

/// To the millisecond.
inline double json_seconds(int64_t time)
{
    return std::round(static_cast<double>(time) * 1000 / DETILE_VBI_TICKS_PER_SECOND) / 1000;
}

} // namespace detile::cli
