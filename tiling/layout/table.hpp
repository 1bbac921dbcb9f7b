// SPDX-License-Identifier: BSD-2-Clause
// The table of tilings, as the library sees it.
#pragma once

#include "asm/packings.hpp"

#include <detile/layout.h>

#include <span>
#include <string_view>
#include <vector>

namespace detile {

/// The order of the tiles in a buffer.
enum class Arrangement {
    rows,           ///< Left to right, then downwards; luma's plane, then chroma's.
    z_order,        ///< Two planes, each in groups of 2x2 tiles that alternate Z and mirrored Z.
    shared_columns, ///< Columns, each with its luma and then its chroma.
    plane_columns,  ///< Two planes, each of columns.
    interleaved,    ///< No tiles: two rows of luma, then one of chroma.
    linear,         ///< No tiles: the rows of luma, then rows of chroma pairs.
    planar,         ///< No tiles: the rows of luma, then two planes of chroma at half the stride.
};

/// How one producer pads its buffers. Every rule also pads to whole tiles.
struct Rule {
    const char *name; ///< What the padding option takes.
    const char *producer;
    int width_multiple = 1; ///< In samples.
    int height_multiple = 1;
    int stride_multiple = 1; ///< In bytes.
    int fixed_stride = 0;    ///< If set, the rule holds only for pictures that fit it.
    int plane_multiple = 1;  ///< Each plane's bytes.
    enum class Trailer {
        none,
        hevc_vectors, ///< Hantro's motion vectors, for each of three codecs.
        vp9_vectors,
        av1_vectors,
        low_bits,    ///< Cedrus's two further bits of each sample.
        double_luma, ///< Whatever makes the frame twice the luma plane.
    } trailer = Trailer::none;
    int chroma_height_multiple = 1;
    int frame_multiple = 1;
    bool has_margins = false; ///< Each plane has the room of a slightly larger picture.
    int block_rows = 0;       ///< For a tiling that has_blocks().
    /// Android's planes end at their last sample, and it gives the pairs of chroma as one or two
    /// buffers: one without the last sample, and one without the first.
    int android_buffers = 0;

    bool is_called(std::string_view word) const { return word == name; }
};

struct Tiling : DetileTiling {
    Packing packing;
    Arrangement arrangement;
    int luma_tile_rows;
    int chroma_tile_rows;
    std::span<const Rule> rules; ///< The first that applies is the default.
    /// What names this tiling in a DRM descriptor; zero for none. SAND's modifiers carry a
    /// parameter, and tiling/drm/layout.cpp reads those.
    uint64_t drm_modifier = 0;
    /// Rules that are never assumed: the frame's size or the data must speak for them.
    std::span<const Rule> rare_rules = {};
    int macrotile_bytes = 0; ///< The width of a group of tiles that a row cannot end within.
    bool cr_first = false;   ///< In each pair, or of the two planes.

    const Shape &shape() const { return shape_of(packing); }
    bool has_columns() const
    {
        return arrangement == Arrangement::shared_columns ||
               arrangement == Arrangement::plane_columns;
    }
    /// Whether chroma follows all of luma, and is not woven into it.
    bool has_chroma_plane() const
    {
        return arrangement != Arrangement::shared_columns &&
               arrangement != Arrangement::interleaved;
    }
    /// Whether its tiles have the height that a layout's column_height gives. Each height has a row
    /// of its own, but a layout always points to the one that has the name.
    bool has_blocks() const { return packing == Packing::gob; }
    /// What asks for this very row.
    DetileLayout request() const;
    bool is_linear() const
    {
        return arrangement == Arrangement::linear || arrangement == Arrangement::planar;
    }
    /// Linear, or M420.
    bool has_plain_rows() const { return is_linear() || arrangement == Arrangement::interleaved; }
    /// Every stride is a multiple of this.
    int stride_unit() const;
    /// The least stride that holds `width` pixels.
    int64_t least_stride(int64_t width) const;
    /// What a program adds to any other rule by writing its buffers at their mapped length.
    std::span<const Rule> page_rules() const;
    /// Every rule that the padding option can name, the default first.
    std::vector<const Rule *> named_rules() const;
};

/// The width of a SAND column in V4L2.
constexpr int column_bytes = 128;

/// One for each name.
std::span<const Tiling> tilings();
/// Those, and then the other heights of blocks.
std::span<const Tiling> all_rows();

/// Null for "auto"; throws for an unknown name.
const Tiling *find_tiling(std::string_view name);

/// The table's own copy of a rule's name; throws if no tiling has such a rule.
const char *find_padding(std::string_view name);

/// The row that a caller's pointer stands for; throws if it is not one of ours.
const Tiling &tiling_of(const DetileTiling *tiling);
/// The same, but with the layout's height of blocks, if that is a possible one.
const Tiling &tiling_of(const DetileLayout &layout);

} // namespace detile
