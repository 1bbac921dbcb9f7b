// SPDX-License-Identifier: BSD-2-Clause
#include <detile/av/config.h>
#include <detile/avutil.h>

void detile_av_config_init(DetileAvConfig *config)
{
    if (!config)
        return;
    *config = {.format = AV_PIX_FMT_NONE,
               .frame_rate = {0, 1},
               .threads = 1,
               .log = detile_av_log(nullptr, DETILE_OPTIONS_KEY_VALUE)};
}
