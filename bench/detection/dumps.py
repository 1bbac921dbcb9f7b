# SPDX-License-Identifier: BSD-2-Clause
"""Clips as hardware would have written them, and whether a reading of one is right."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from library import Bytes, Layout, Library, Reading
from numpy.typing import NDArray

FILLERS = ("zero", "junk", "edge")


def planes_of(samples: NDArray[Any], width: int, height: int) -> list[NDArray[Any]]:
    chroma = samples[width * height:].reshape(2, (height + 1) // 2, (width + 1) // 2)
    return [samples[:width * height].reshape(height, width), *chroma]


def extend(samples: NDArray[Any], layout: Layout, width: int, height: int) -> NDArray[Any]:
    """The picture at a larger size, its last row and column repeated."""
    shapes = [(height, width)] + 2 * [((height + 1) // 2, (width + 1) // 2)]
    planes = planes_of(samples, layout.width, layout.height)
    return np.concatenate([
        np.pad(plane, [(0, rows - plane.shape[0]), (0, columns - plane.shape[1])], "edge").ravel()
        for plane, (rows, columns) in zip(planes, shapes)])


def buffer_width(library: Library, layout: Layout) -> int:
    """The samples that a row of the buffer holds."""
    if library.depth(layout.name) == 8:
        return layout.stride
    has_words = "p010" in layout.name or layout.name == "yuv420p10le"
    bits = 32 / 3 if "col128" in layout.name else 16 if has_words else 10
    return int(layout.stride * 8 / bits + 1e-6) // 2 * 2


def tiled_frame(library: Library, layout: Layout, samples: NDArray[Any], filler: str,
                random: np.random.Generator) -> Bytes:
    if filler == "edge":
        whole = replace(layout, width=buffer_width(library, layout), height=layout.buffer_height)
        return library.tile(whole, extend(samples, layout, whole.width, whole.height))
    frame = library.tile(layout, samples)
    if filler == "junk":
        used = library.tile(layout, np.full_like(samples, 2 ** library.depth(layout.name) - 1))
        junk = np.frombuffer(random.bytes(frame.size), np.uint8)
        # No producer leaves junk in the spare bits of a 16-bit sample.
        has_words = "p010" in layout.name or layout.name == "yuv420p10le"
        frame |= junk * (used == 0) if has_words else junk & ~used
    return frame


@dataclass
class Dump:
    layout: Layout
    data: Bytes
    pictures: dict[int, NDArray[Any]]
    pipe: bool
    notes: str

    def is_read_by(self, library: Library, reading: Reading, margin: bool = False) -> bool:
        """Whether every frame is right. With `margin`, padding may show beside the picture."""
        answer, truth = reading.layout, self.layout
        if not answer or reading.frames.keys() != self.pictures.keys():
            return False
        if margin and answer.width >= truth.width and answer.height >= truth.height:
            answer = replace(answer, width=truth.width, height=truth.height)
        return all(np.array_equal(library.untile(answer, frame), self.pictures[index])
                   for index, frame in reading.frames.items())


def at_depth(library: Library, layout: Layout, samples: NDArray[Any]) -> NDArray[Any]:
    if library.depth(layout.name) == 10:
        return samples
    narrow: NDArray[Any] = np.minimum((samples + 2) >> 2, 255).astype(np.uint8)
    return narrow


def make_dump(library: Library, layout: Layout, clip: NDArray[Any], random: np.random.Generator,
              header: int = 0) -> Dump:
    """Chance picks the filler, the length, a black lead-in, a cut last frame, and file or pipe."""
    filler = FILLERS[random.integers(len(FILLERS))]
    black = np.full_like(clip[0], 512)
    black[:layout.width * layout.height] = 64
    lead_in = 0 if header else int(random.choice([0, 0, 0, 1, 5]))
    count = int(random.choice([1, 2, 3, 3]))

    pictures = [at_depth(library, layout, samples)
                for samples in [black] * lead_in + list(clip[:count])]
    frames = [tiled_frame(library, layout, samples, filler, random) for samples in pictures]
    cut = int(random.integers(1, layout.frame_bytes // 2)) if random.random() < 0.6 else 0
    pipe = random.random() < 0.4
    start = np.frombuffer(random.bytes(header) if filler == "junk" else bytes(header), np.uint8)
    notes = (f"{filler}, {header} + {lead_in} black + {count} frames + {cut} bytes, "
             f"{'pipe' if pipe else 'file'}")
    return Dump(layout, np.concatenate([start, *frames, frames[-1][:cut]]),
                dict(enumerate(pictures)), pipe, notes)


def make_stored(library: Library, layout: Layout, clip: NDArray[Any],
                random: np.random.Generator) -> Dump:
    """Whole frames with zeros for padding, as `detile tile` writes them."""
    pictures = [at_depth(library, layout, samples) for samples in clip]
    pipe = random.random() < 0.4
    return Dump(layout, np.concatenate([library.tile(layout, samples) for samples in pictures]),
                dict(enumerate(pictures)), pipe, "pipe" if pipe else "file")


def make_film(library: Library, layout: Layout, clip: NDArray[Any], other: NDArray[Any],
              random: np.random.Generator) -> Dump:
    """A pan, a cut, a fade to black, snow, and the pan again: nothing here is out of step."""
    luma = layout.width * layout.height
    black = np.concatenate([np.full(luma, 64), np.full(clip[0].size - luma, 512)])
    fade = [(other[2] * share + black * (1 - share)).astype(clip.dtype) for share in (.6, .2, 0)]
    snow = random.integers(0, 1024, clip[0].size, clip.dtype)
    gray_snow = np.concatenate([snow[:luma], black[luma:]]).astype(clip.dtype)
    scenes = [*clip, *other, *fade, gray_snow, snow, *clip[::-1]]
    pictures = [at_depth(library, layout, samples) for samples in scenes]
    frames = [tiled_frame(library, layout, samples, "zero", random) for samples in pictures]
    pipe = random.random() < 0.4
    return Dump(layout, np.concatenate(frames), dict(enumerate(pictures)), pipe,
                "pipe" if pipe else "file")


def make_slip(library: Library, layout: Layout, clip: NDArray[Any],
              random: np.random.Generator) -> tuple[Dump, int]:
    """Eight frames, from one of which bytes are lost; and that frame's number."""
    pictures = dict(enumerate(at_depth(library, layout, clip[i]) for i in (0, 1, 2, 1) * 2))
    frames = [tiled_frame(library, layout, samples, "zero", random)
              for samples in pictures.values()]
    broken = int(random.integers(3, 6))
    size = min(int(random.choice([188, 4096, 32768, 131072])), layout.frame_bytes // 2)
    start = int(random.integers(1, layout.frame_bytes - size))
    frames[broken] = np.delete(frames[broken], np.s_[start:start + size])
    del pictures[broken]
    pipe = random.random() < 0.4
    notes = f"{size} bytes lost at {start} of frame {broken}, {'pipe' if pipe else 'file'}"
    return Dump(layout, np.concatenate(frames), pictures, pipe, notes), broken
