/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * All of libdetile-av, which works with an unpatched FFmpeg. Its functions that return int give
 * zero or a negative AVERROR code, and write the cause of a failure to their log.
 */
#ifndef DETILE_AV_H
#define DETILE_AV_H

#include <detile/av/config.h>
#include <detile/av/decoder.h>
#include <detile/av/filter.h>
#include <detile/av/input.h>
#include <detile/av/reader.h>
#include <detile/av/recording.h>

#endif
