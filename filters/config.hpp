// SPDX-License-Identifier: BSD-2-Clause
#pragma once

#include <detile/av/config.h>

namespace detile::av {

inline DetileAvConfig config_or_default(const DetileAvConfig *config)
{
    DetileAvConfig defaults;
    detile_av_config_init(&defaults);
    return config ? *config : defaults;
}

} // namespace detile::av
