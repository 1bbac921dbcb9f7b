// SPDX-License-Identifier: BSD-2-Clause
// An assertion that stays in optimised builds.
#pragma once

#include <cstdio>
#include <cstdlib>

inline void require(bool holds, const char *what)
{
    if (holds)
        return;
    std::fprintf(stderr, "violated: %s\n", what);
    std::abort();
}
