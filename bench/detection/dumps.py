# SPDX-License-Identifier: BSD-2-Clause
"""Clips as hardware would have written them, and whether an answer reads one correctly."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from library import FORMATS, Bytes, Layout, Library
from numpy.typing import NDArray

PADDINGS = ("zero", "junk", "edge")


def planes_of(samples: NDArray[Any], width: int, height: int) -> list[NDArray[Any]]:
    chroma = samples[width * height:].reshape(2, (height + 1) // 2, (width + 1) // 2)
    return [samples[:width * height].reshape(height, width), *chroma]


def extend(samples: NDArray[Any], layout: Layout, width: int, height: int) -> list[NDArray[Any]]:
    """The planes at a larger size, their last row and column repeated."""
    shapes = [(height, width)] + 2 * [((height + 1) // 2, (width + 1) // 2)]
    planes = planes_of(samples, layout.width, layout.height)
    return [np.pad(plane, [(0, rows - plane.shape[0]), (0, columns - plane.shape[1])], "edge")
            for plane, (rows, columns) in zip(planes, shapes)]


def linear_frame(layout: Layout, samples: NDArray[Any]) -> Bytes:
    luma, cb, cr = extend(samples, layout, layout.stride // samples.itemsize, layout.buffer_height)
    chroma = np.stack([cb, cr], axis=0 if layout.name.startswith("yuv") else 2)
    frame: NDArray[Any] = np.concatenate([luma.ravel(), chroma.ravel()])
    if layout.name == "p010le":
        frame <<= 6
    return frame.view(np.uint8)


def buffer_width(library: Library, layout: Layout) -> int:
    """The samples that a row of the buffer holds."""
    if library.depth(layout.name) == 8:
        return layout.stride
    bits = 32 / 3 if "col128" in layout.name else 16 if "p010" in layout.name else 10
    return int(layout.stride * 8 / bits + 1e-6) // 2 * 2


def tiled_frame(library: Library, layout: Layout, samples: NDArray[Any], padding: str,
                random: np.random.Generator) -> Bytes:
    if padding == "edge":
        whole = replace(layout, width=buffer_width(library, layout), height=layout.buffer_height)
        planes = extend(samples, layout, whole.width, whole.height)
        return library.tile(whole, np.concatenate([plane.ravel() for plane in planes]))
    frame = library.tile(layout, samples)
    if padding == "junk":
        used = library.tile(layout, np.full_like(samples, 2 ** library.depth(layout.name) - 1))
        frame |= np.frombuffer(random.bytes(frame.size), np.uint8) & ~used
    return frame


@dataclass
class Dump:
    layout: Layout
    data: Bytes
    pipe: bool
    notes: str

    def is_read_by(self, library: Library, answer: Layout) -> bool:
        """Whether `answer` gives every picture that the true layout gives."""
        truth = self.layout
        if answer == truth:
            return True
        if (answer.width, answer.height) != (truth.width, truth.height):
            return False
        frames = self.data.size // truth.frame_bytes
        if self.data.size // answer.frame_bytes != frames:
            return False
        if truth.name in FORMATS or answer.name in FORMATS:
            # Without colour, planar and interleaved chroma are the same bytes.
            chroma = self.data[:frames * truth.frame_bytes].reshape(frames, -1)
            return ({truth.name, answer.name} == {"nv12", "yuv420p"}
                    and replace(answer, name=truth.name) == truth
                    and bool((chroma[:, truth.chroma_offset:] == 128).all()))
        return all(np.array_equal(library.untile(truth, self.data[i * truth.frame_bytes:]),
                                  library.untile(answer, self.data[i * answer.frame_bytes:]))
                   for i in range(frames))


def make_dump(library: Library, layout: Layout, clip: NDArray[Any],
              random: np.random.Generator) -> Dump:
    """Chance picks the padding, the length, a black lead-in, a cut last frame, and file or pipe."""
    padding = PADDINGS[random.integers(len(PADDINGS))]
    black = np.full_like(clip[0], 512)
    black[:layout.width * layout.height] = 64
    lead_in = int(random.choice([0, 0, 0, 1, 5]))
    count = int(random.choice([1, 2, 3, 3]))

    frames = []
    for samples in [black] * lead_in + list(clip[:count]):
        if library.depth(layout.name) == 8:
            samples = np.minimum((samples + 2) >> 2, 255).astype(np.uint8)
        frames.append(linear_frame(layout, samples) if layout.name in FORMATS
                      else tiled_frame(library, layout, samples, padding, random))
    cut = int(random.integers(1, layout.frame_bytes)) if random.random() < 0.6 else 0
    pipe = random.random() < 0.4
    notes = (f"{padding} padding, {lead_in} black + {count} frames + {cut} bytes, "
             f"{'pipe' if pipe else 'file'}")
    return Dump(layout, np.concatenate([*frames, frames[-1][:cut]]), pipe, notes)
