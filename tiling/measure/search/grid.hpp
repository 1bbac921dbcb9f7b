// SPDX-License-Identifier: BSD-2-Clause
// All that the searches know of a tiling. A plane is a run of cells: tiles, the 128-byte rows of
// SAND's columns, or the bytes of plain rows. The pitch joins each cell to one a band further on.
#pragma once

#include "tiling/layout/table.hpp"
#include "tiling/measure/window.hpp"

namespace detile::measure::search {

/// One line of cell after cell, with a segment to spare at its end. Folded at the right length, it
/// is a picture of every band's first line, or its last.
using Ribbon = std::vector<uint8_t>;

enum class Part { luma, chroma };

/// Where a line lies from the first line of a cell.
struct Tap {
    int64_t bytes; ///< To its cell.
    int line;      ///< Within that; -1 is the last.
};

struct Grid {
    explicit Grid(const Tiling &tiling, Part part = Part::luma);
    bool operator==(const Grid &) const = default;

    enum class Kind { plain, woven, columns, tiles, z_order } kind;
    int cell_bytes = 1;
    int width = 1; ///< The bytes that a cell gives to a ribbon.
    int lines = 1; ///< In a cell. Those of SAND run downwards.
    unsigned swizzle = 0;
    bool has_low_bits = false; ///< MediaTek's lie before each four rows; SAND's within its words.

    bool has_cells() const { return cell_bytes > 1; }
    /// The bytes of a band. In Z order it is two rows of tiles, and in M420 three plain rows.
    int64_t band(int64_t pitch) const;
    /// How long so many bytes are in a ribbon.
    int64_t length(int64_t bytes) const { return bytes / cell_bytes * width; }
    /// Where a byte of a line lies in its tile.
    int offset(int line, int byte) const;
    /// The distance at which nearly every byte has a close neighbour.
    int64_t neighbour(int64_t band) const;

    /// What the pitch puts before a cell's first line: one of these two.
    std::array<Tap, 2> joins(int64_t band) const;
    /// The same, with all else that a picture can have there, as when its fields have moved apart.
    std::vector<Tap> before(int64_t band) const;
    std::vector<Tap> after(int64_t band) const;

    /// Of the whole cells in `bytes`, each moved by the tap. What the window lacks is zero.
    Ribbon ribbon(const Window &window, Range bytes, Tap tap = {}) const;
};

/// The bytes from one sample to the next of its kind, along a ribbon of luma or chroma.
int sample_distance(const Tiling &tiling, Part part);

} // namespace detile::measure::search
