#!/usr/bin/env python3
# SPDX-License-Identifier: BSD-2-Clause
"""Times caption extraction, and the cost of the VBI hook, on a large recording.

With --worn, counts instead the words that survive tape damage.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import worn_tapes

MAKE_SAMPLE = Path(__file__).resolve().parent.parent / "scripts/make-caption-sample"

Command = list[str | Path]


def demux(ffmpeg: str | Path, recording: Path, *options: str) -> Command:
    return [ffmpeg, "-nostdin", "-v", "error", *options, "-i", recording,
            "-c", "copy", "-f", "null", "-"]


def measure(commands: dict[str, Command], rounds: int) -> dict[str, list[float]]:
    """Each round's seconds. The commands take turns, so that a busy spell weighs on all alike."""
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(rounds + 1):
        for name, command in commands.items():
            start = time.perf_counter()
            done = subprocess.run(command, capture_output=True, text=True)
            times[name].append(time.perf_counter() - start)
            if done.returncode != 0:
                sys.exit(f"{name} failed:\n{done.stderr}")
    # The first round fills the page cache.
    return {name: seconds[1:] for name, seconds in times.items()}


def judge(what: str, times: list[float], against: list[float], limit: float) -> bool:
    ratio = statistics.median(one / other for one, other in zip(times, against))
    print(f"{what:52} {ratio:5.2f}  at most {limit:.2f}  {'pass' if ratio <= limit else 'miss'}")
    return ratio <= limit


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--detile", type=Path, required=True, help="the detile command")
    parser.add_argument("--ffmpeg", type=Path, required=True, help="a patched FFmpeg's prefix")
    parser.add_argument("--megabytes", type=int, default=250)
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--worn", type=Path, metavar="SAMPLES",
                        help="the folder with vbi/ntsc-broadcast.mpg and vbi/pal-broadcast.mpg")
    parser.add_argument("--seeds", type=int, default=50, help="for each strength of damage")
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    detile, patched = arguments.detile.resolve(), arguments.ffmpeg.resolve() / "bin/ffmpeg"
    for program in detile, patched, "ffmpeg":
        if not shutil.which(program):
            parser.error(f"cannot run {program}")
    if min(arguments.rounds, arguments.seeds) < 1:
        parser.error("--rounds and --seeds must be at least 1")
    if arguments.worn:
        if not (arguments.worn / "vbi").is_dir():
            parser.error(f"{arguments.worn} has no folder vbi")
        seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
        sys.exit(0 if worn_tapes.report(detile, patched, arguments.worn, seeds) else 1)

    with tempfile.TemporaryDirectory() as folder:
        recording, subtitles = Path(folder, "recording.mpg"), Path(folder, "out.srt")
        subprocess.run([sys.executable, MAKE_SAMPLE, recording,
                        f"--megabytes={arguments.megabytes}"], check=True)
        seconds = measure({
            "detile vbi to .srt": [detile, "vbi", "-y", recording, subtitles],
            "stock ffmpeg": demux("ffmpeg", recording),
            "patched ffmpeg": demux(patched, recording),
            "patched ffmpeg, -vbi_streams none": demux(patched, recording, "-vbi_streams", "none"),
        }, arguments.rounds)
        cues = subtitles.read_text().count(" --> ")
        print(f"{recording.stat().st_size / 1e6:.0f} MB, {cues} cues, "
              f"median of {arguments.rounds} rounds")

    for name, value in seconds.items():
        print(f"{name:52} {statistics.median(value) * 1000:5.0f} ms")
    extraction, stock, hooked, unhooked = seconds.values()
    # The hook is measured against its own build: the distribution's ffmpeg loads many more
    # libraries, and would flatter it.
    passed = [judge("detile vbi / stock ffmpeg -c copy -f null", extraction, stock, 0.25),
              judge("with the hook / without, subtitles not mapped", hooked, unhooked, 1.10)]
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
