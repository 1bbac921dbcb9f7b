// SPDX-License-Identifier: BSD-2-Clause
// From a request to the complete layouts that it could mean.
#pragma once

#include "base/error.hpp"
#include "tiling/layout/table.hpp"

#include <detile/layout.h>

#include <array>
#include <vector>

namespace detile {

struct GeometryField {
    const char *name;
    int64_t DetileLayout::*member;
};

inline constexpr std::array<GeometryField, 5> geometry_fields{{
    {"stride", &DetileLayout::stride},
    {"buffer_height", &DetileLayout::buffer_height},
    {"column_height", &DetileLayout::column_height},
    {"chroma_offset", &DetileLayout::chroma_offset},
    {"frame_bytes", &DetileLayout::frame_bytes},
}};

/// A complete, valid layout, and the rule that filled it in.
struct Candidate {
    DetileLayout layout;
    const Rule *rule;
};

void check_picture_size(int width, int height);

/// The distinct layouts that the usual rules make of a request, the default first. If no rule would
/// have chosen the fields that are given, what those imply comes first. Without a tiling, these are
/// the layouts of every tiling; and with a named padding, of that rule alone. Never empty: a
/// request that fits no rule is refused with the reason.
std::vector<Candidate> candidates(const DetileLayout &request, const Log &log);

/// Further guesses, for which the data must speak: the rare rules, and every rule in whole pages.
std::vector<Candidate> rare_candidates(const DetileLayout &request, const Log &log);

/// The padding option that gives this very layout; null if options or pages have changed the rule.
const char *padding_name(const Candidate &candidate);

/// Warns if frame_bytes cuts off chroma. Call it once, when a layout is settled.
void warn_if_cut(const DetileLayout &layout, const Log &log);

/// Refuses a layout that is not complete and possible, or a buffer too small for it.
/// It allocates nothing for those that it accepts.
void check_frame(const DetileLayout &layout, size_t buffer_size, const Log &log);

/// The chroma rows that a complete layout's buffer holds, padding included.
int64_t chroma_buffer_rows(const DetileLayout &layout);

/// The bytes of a row in a plane of chroma: the stride, or half of it where Cb and Cr have a plane
/// each. In linear video of an odd width it grows to hold the row, as in FFmpeg's rawvideo.
int64_t chroma_stride(const DetileLayout &layout);

/// The bytes of all the chroma, padding included.
int64_t chroma_bytes(const DetileLayout &layout);

/// Where the chroma ends, with its padding.
int64_t whole_frame_bytes(const DetileLayout &layout);

/// Whether frame_bytes cuts into the last row of chroma tiles.
bool is_cut(const DetileLayout &layout);

/// Whether it is NV12 or NV21 of an even size, with no rows below the picture.
bool could_be_androids(const DetileLayout &layout);

/// The bytes of chroma up to its last sample, which is left out.
int64_t android_buffer_bytes(const DetileLayout &layout);

/// The buffers of chroma that a frame has in Android's manner, or zero. With one, the last sample
/// is missing. With two, it ends the frame.
int android_buffers(const DetileLayout &layout);

} // namespace detile
