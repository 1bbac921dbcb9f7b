# SPDX-License-Identifier: BSD-2-Clause
"""Times the command and the patched ffmpeg as whole programs, and weighs their memory."""

import argparse
import os
import shlex
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from photograph import panning_frames
from table import SIZES, Row, print_table

# Whole rows of tiles, so that the same file can be read as plain yuv420p.
HEIGHTS = {"720x576": 576, "1920x1080": 1088, "3840x2160": 2176}
STOCK = "ffmpeg -v error -nostdin"
# Enough frames for the layout to be checked, which is part of the opening.
OPENING_FRAMES = 8


class Dump:
    """A file of hm12 frames that lies in the page cache and has no disk to be written back to."""

    def __init__(self, detile: str, size: str, descriptor: int) -> None:
        width, height = int(size.split("x")[0]), HEIGHTS[size]
        self.size = f"{width}x{height}"
        self.frame_bytes = width * height * 3 // 2
        self.path = f"/proc/{os.getpid()}/fd/{descriptor}"
        self.clip = subprocess.check_output(
            f"{detile} tile -q - - -t hm12", shell=True, input=panning_frames(width, height))

    def resize(self, gigabytes: float) -> None:
        wanted = int(gigabytes * 1e9) // self.frame_bytes * self.frame_bytes
        with open(self.path, "ab") as file:
            while file.tell() < wanted:
                file.write(self.clip[file.tell() % len(self.clip):])
            file.truncate(wanted)


@contextmanager
def dump_of(detile: str, size: str) -> Iterator[Dump]:
    with open(os.memfd_create("dump"), "wb") as file:
        yield Dump(detile, size, file.fileno())


def run(command: str) -> str:
    """Gives what it wrote to standard error."""
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], text=True,
                          stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode != 0:
        raise SystemExit(f"{command} failed:\n{done.stderr}")
    return done.stderr


def seconds(command: str) -> float:
    start = time.perf_counter()
    run(command)
    return time.perf_counter() - start


def ratios(times: list[list[float]]) -> list[float]:
    """For each command after the first, the median over the rounds of its ratio to the first."""
    return [statistics.median(taken[index] / taken[0] for taken in times)
            for index in range(1, len(times[0]))]


def patched_ratios(ffmpeg: str, dump: Dump, rounds: int) -> list[float]:
    """To plain yuv420p: hm12, hm12 on one thread, plain nv12, and yuv420p copied once."""
    def after_opening(options: str, filters: str = "null") -> float:
        start = (f"{ffmpeg} {options} -video_size {dump.size} -i {dump.path} -vf {filters} "
                 "-pix_fmt yuv420p")
        return (seconds(f"{start} -f null -")
                - seconds(f"{start} -frames:v {OPENING_FRAMES} -f null -"))

    tiled = "-f tiledvideo -tiling hm12"
    inputs = ["-f rawvideo", tiled, f"-threads 1 {tiled}", "-f rawvideo -pixel_format nv12"]
    return ratios([[*map(after_opening, inputs), after_opening(inputs[0], "copy")]
                   for _ in range(rounds)])


def pipe_ratios(detile: str, dump: Dump, formats: list[str], rounds: int) -> list[float]:
    commands = [f"cat {dump.path} | {STOCK} -f rawvideo -video_size {dump.size} -i - -f null -"]
    commands += [f"{detile} convert -q {dump.path} - -t hm12 -s {dump.size} --format {name} | "
                 f"{STOCK} -i - -f null -" for name in formats]
    return ratios([[seconds(command) for command in commands] for _ in range(rounds)])


def peak_memory(detile: str, ffmpeg: str, dump: Dump) -> list[int]:
    """In KiB. Through time(1), because a child of ours would count our memory."""
    weigh = "/usr/bin/time -f %M"
    layout = f"-t hm12 -s {dump.size}"
    commands = [
        f"{weigh} {ffmpeg} -f tiledvideo -tiling hm12 -video_size {dump.size} -i {dump.path} "
        "-f null -",
        f"{weigh} {detile} convert -q {dump.path} /dev/null {layout} --format rawmkv",
        f"cat {dump.path} | {weigh} {detile} convert -q - /dev/null {layout} --resync --format nut",
        f"cat {dump.path} | {weigh} {detile} convert -q - /dev/null",
    ]
    return [int(run(command).split()[-1]) for command in commands]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--detile", type=Path, required=True, help="the detile command")
    parser.add_argument("--ffmpeg", type=Path, required=True, help="a patched FFmpeg's prefix")
    parser.add_argument("--size", choices=SIZES, action="append", help="only this one")
    parser.add_argument("--gigabytes", type=float, default=4,
                        help="of input; the pipes are timed on a quarter")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    detile = shlex.quote(str(options.detile.resolve()))
    ffmpeg = shlex.quote(str(options.ffmpeg.resolve() / "bin/ffmpeg")) + " -v error -nostdin"

    patched = [Row("The patched ffmpeg on `hm12`, against plain yuv420p", 1.4),
               Row("The same with `-threads 1`"), Row("The same ffmpeg on plain `nv12`"),
               Row("The same ffmpeg on plain yuv420p with `-vf copy`")]
    pipes = {name: Row(f"`--format {name}` into stock ffmpeg, against `cat`", (None, limit, None))
             for name, limit in [("rawmkv", 1.3), ("nut", 1.3), ("y4m", None)]}
    growth = Row("Peak memory at ten times the input", 1.05)
    on_pipe = Row("Peak memory of the command when it measures a pipe, in MiB")
    for size in options.size or SIZES:
        with dump_of(detile, size) as dump:
            dump.resize(options.gigabytes)
            for row, ratio in zip(patched, patched_ratios(ffmpeg, dump, options.rounds)):
                row.add(size, ratio)
            large = peak_memory(detile, ffmpeg, dump)
            dump.resize(options.gigabytes / 4)
            for name, ratio in zip(pipes, pipe_ratios(detile, dump, list(pipes), options.rounds)):
                pipes[name].add(size, ratio)
            dump.resize(options.gigabytes / 10)
            for more, less in zip(large, peak_memory(detile, ffmpeg, dump)):
                growth.add(size, more / less)
            on_pipe.add(size, large[-1] / 1024)
    print_table([*patched, *pipes.values(), growth, on_pipe])


if __name__ == "__main__":
    main()
