# SPDX-License-Identifier: BSD-2-Clause
"""Pictures and captures for the tests of tiled video."""

import csv
import os
import threading
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest


def noise(size, seed=1):
    return np.random.default_rng(seed).bytes(size)


def hm12_to_yuv420p(frame, width, height):
    """For sizes without padding, written apart from the library."""

    def untile(plane, rows):
        tiles = np.frombuffer(plane, np.uint8).reshape(rows // 16, width // 16, 16, 16)
        return tiles.transpose(0, 2, 1, 3).reshape(rows, width)

    luma = untile(frame[: width * height], height)
    chroma = untile(frame[width * height:], height // 2)
    return luma.tobytes() + chroma[:, 0::2].tobytes() + chroma[:, 1::2].tobytes()


@dataclass
class Capture:
    """HM12 noise, as a PVR card would write it."""

    path: Path
    pictures: list

    @classmethod
    def make(cls, frames=5, width=720, height=576, extra=0, name="capture.yuv"):
        size = width * height * 3 // 2
        data = noise(frames * size + extra)
        Path(name).write_bytes(data)
        whole = [data[i * size:(i + 1) * size] for i in range(frames)]
        return cls(Path(name), [hm12_to_yuv420p(frame, width, height) for frame in whole])

    @property
    def video(self):
        return b"".join(self.pictures)


def dribble(path, data):
    """Makes a FIFO that gives `data` in small uneven pieces."""

    def write():
        with open(path, "wb", buffering=0) as fifo:
            for start in range(0, len(data), 3001):
                fifo.write(data[start:start + 3001])

    os.mkfifo(path)
    threading.Thread(target=write, daemon=True).start()


def sparse_capture(last_frame):
    """A file of 720x576 frames that is past 4 GiB. Returns the number of its last one."""
    index = 7000
    with open("huge.yuv", "wb") as file:
        file.seek(index * 622080)
        file.write(last_frame)
    return index


@dataclass
class Vector:
    path: Path
    tiling: str
    options: list
    size: str
    picture: bytes

    def spelled(self, pattern):
        return [pattern.format(name, value) for name, value in self.options]


def sample_vectors():
    """Parameters for a test: one for each sample, or one that is skipped."""
    if not os.environ.get("DETILE_SAMPLES"):
        return [pytest.param(None, marks=pytest.mark.skip(reason="DETILE_SAMPLES is not set"))]
    samples = Path(os.environ["DETILE_SAMPLES"]).resolve()
    puppets = samples / "mm21/puppets-480x288.mm21"
    vectors = [Vector(puppets, "mm21", [], "480x288", puppets.with_suffix(".yuv").read_bytes())]
    with open(samples / "tiled/vectors.tsv") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            deep = any(mark in row["tiling"] for mark in ("10", "nv15"))
            picture = samples / f"tiled/picture-{10 if deep else 8}bit.yuv"
            options = [option.split("=") for option in row["options"].split(":") if option != "-"]
            path = samples / "tiled" / row["file"]
            vectors.append(Vector(path, row["tiling"], options, "202x70", picture.read_bytes()))
    return [pytest.param(vector, id=vector.path.stem) for vector in vectors]
