# SPDX-License-Identifier: BSD-2-Clause
"""Geometries for the dumps: by the drivers' rules, and by no rule at all."""

from dataclasses import replace

import numpy as np
from library import Layout, Library

# Tilings in which Cr comes first look like their twins, so they must be named.
CR_FIRST = {"nv21", "yvu420"}
LINEAR = {"nv12", "yuv420p", "p010", "yuv420p10le", "nv15", *CR_FIRST}
SHARED_COLUMNS = {"nv12_col128", "nv12_10_col128"}
# The bytes and the rows by which a buffer can grow.
UNITS = {"hm12": (16, 16), "m420": (2, 2), "nv12_4l4": (4, 4), "nv15_4l4": (5, 4),
         "p010_4l4": (8, 4), "nv12_32l32": (32, 32), "nv12mt": (128, 32),
         "nv12mt_16x16": (16, 16), "mm21": (16, 32), "mt2110t": (20, 32), "mt2110r": (20, 32),
         "nv12_8l128": (8, 128), "nv12_10be_8l128": (8, 128), "nv12_y_tiled": (128, 32),
         "p010_y_tiled": (128, 32), "nv12_tile4": (128, 32), "p010_tile4": (128, 32),
         "nv12_block_linear": (64, 128)}


def up(value: int, step: int) -> int:
    return -(-value // step) * step


def by_rule(library: Library, bare: Layout, random: np.random.Generator) -> Layout:
    """The default, or what another of the tiling's producers writes."""
    name, width, height = bare.name, bare.width, bare.height

    def padded(across: int, down: int) -> Layout:
        larger = library.complete(Layout(name, up(width, across), up(height, down)))
        return replace(larger, width=width, height=height)

    first = library.complete(bare)
    rules = [first]
    if name == "hm12":
        rules.append(library.complete(
            replace(bare, stride=up(width, 16), buffer_height=up(height, 16))))
    elif "col128" in name:
        rules += [library.complete(replace(bare, buffer_height=up(height, n))) for n in (8, 16)]
    elif name.endswith("4l4"):
        coded = [padded(8, 32), padded(16, 16), padded(32, 32)]
        vectors = up(width, 8) * up(height, 32) // 16
        rules += [*coded, replace(coded[0], frame_bytes=coded[0].frame_bytes + vectors)]
    elif name in ("mm21", "mt2110t", "mt2110r"):
        rules.append(padded(64, 64))
    elif name.endswith("8l128"):
        rules.append(library.complete(replace(bare, stride=up(first.stride, 256))))
    elif name == "nv12mt":
        offset = up(first.chroma_offset, 8192)
        chroma = up(first.frame_bytes - first.chroma_offset, 8192)
        rules.append(replace(first, chroma_offset=offset, frame_bytes=offset + chroma))
    elif name in LINEAR:
        rules.append(padded(16, 16))
    return rules[random.integers(len(rules))]


def by_no_rule(library: Library, bare: Layout, random: np.random.Generator) -> Layout:
    """More columns, more rows, a gap before chroma and bytes after it, each half of the time."""
    def some(unit: int, most: int) -> int:
        return int(random.integers(2)) * unit * int(random.integers(1, max(most // unit, 2) + 1))

    def odd_bytes(most: int) -> int:
        return some(int(random.choice([1, 64, 4096])), most)

    first = library.complete(bare)
    across, down = UNITS.get(bare.name, (128 if "col128" in bare.name else 4, 2))
    while True:
        layout = replace(bare, stride=first.stride + some(across, 256),
                         buffer_height=first.buffer_height + some(down, 64))
        if bare.name in SHARED_COLUMNS:
            layout = replace(layout, column_height=layout.buffer_height * 3 // 2 + some(1, 64))
        elif bare.name != "m420":
            offset = library.complete(layout).chroma_offset
            layout = replace(layout, chroma_offset=offset + odd_bytes(offset // 8))
        layout = library.complete(layout)
        trailer = odd_bytes(layout.frame_bytes // 3)
        layout = replace(layout, frame_bytes=layout.frame_bytes + trailer)
        if layout != first:
            return layout
