/* SPDX-License-Identifier: BSD-2-Clause */
/* All of libdetile, which does not depend on FFmpeg. */
#ifndef DETILE_DETILE_H
#define DETILE_DETILE_H

#include <detile/common.h>
#include <detile/convert.h>
#include <detile/drm.h>
#include <detile/file.h>
#include <detile/host.h>
#include <detile/layout.h>
#include <detile/probe.h>
#include <detile/reader.h>
#include <detile/tiling.h>
#include <detile/v4l2.h>
#include <detile/vbi.h>

#endif
