# SPDX-License-Identifier: BSD-2-Clause
"""Measures how dumps are read, on a generated set: python3 bench/detection

A reading is right, told (refused, or wrong with a warning), or wrong in silence. A warning about a
right command is false. The run fails on any of the last two, and on too few right readings.
"""

import argparse
import re
import sys
import zlib
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import paddings
import pictures
from dumps import Dump, make_dump, make_film, make_slip, make_stored
from library import Bytes, Layout, Library, Reading
from numpy.typing import NDArray
from pictures import Clip

ROOT = Path(__file__).resolve().parents[2]
SIZES = [(352, 288), (640, 480), (720, 480), (720, 576), (640, 360), (854, 480), (1280, 720),
         (1920, 1080), (600, 338), (1000, 562)]
HARSH = ", harsh"
# Each question, and the share of ordinary pictures on which it must be right.
QUESTIONS = {
    "by rule: size given": 0.99, "by rule: tiling and size": 0.99, "by rule: nothing": 0.95,
    "no rule: size given": 0.95, "no rule: tiling and size": 0.95, "no rule: nothing": 0.9,
    "header": 0.85, "all options given": 1, "cuts, fades and snow": 1, "wrong option": 0.85,
    "lost bytes": 0.85, "lost bytes, resync": 0.85, "noise or compressed data": 0,
    "one frame: nothing": 0.95, "small: tiling and size": 1,
    "screens and patterns: tiling and size": 1, "screens and patterns: nothing": 0.75,
    # These are never converted in silence, but many are refused under a wrong name or size.
    "other formats": 0.25}
OTHER_FORMATS = ["yuyv422", "uyvy422", "yuv422p", "nv16", "yuv444p", "gray", "rgb24", "rgb0"]
SMALL_SIZES = [(16, 16), (66, 66), (80, 96), (130, 98), (176, 144)]


class Trial:
    def __init__(self, library: Library, options: argparse.Namespace) -> None:
        self.library = library
        self.options = options
        self.random = np.random.default_rng(options.seed)
        self.clip = Clip("", "", 0, 0)
        self.counts: dict[str, Counter[str]] = defaultdict(Counter)
        self.openings: dict[tuple[str, int], list[float]] = defaultdict(list)
        self.turn = 0
        self.kept = 0

    def next_tiling(self) -> Layout:
        names = list(self.library.tilings)
        self.turn += 1
        return Layout(names[self.turn % len(names)], self.clip.width, self.clip.height)

    def wants(self, *questions: str) -> bool:
        return any(re.search(self.options.questions, question) for question in questions)

    def record(self, question: str, outcome: str, dump: Dump, reading: Reading) -> None:
        is_harsh = self.clip.treatment in pictures.HARSH
        self.counts[question + (HARSH if is_harsh else "")][outcome] += 1
        if outcome in ("silent", "false") or (self.options.verbose and outcome == "told"):
            print(f"{outcome}: {question}: {self.clip}, {dump.layout}, {dump.notes}; "
                  f"read as {reading.layout}; {' '.join(reading.complaints)[:200]!r}", flush=True)
            if self.options.keep:
                self.kept += 1
                dump.data.tofile(self.options.keep / f"{self.kept}.bin")
                print(f"    kept as {self.kept}.bin")

    def ask(self, question: str, request: Layout, dump: Dump, expected: str = "") -> None:
        """`expected` is a warning that is in order although the pictures are right."""
        if not self.wants(question):
            return
        reading = self.library.read(request, dump.data, dump.pipe, "resync" in question)
        if not dump.is_read_by(self.library, reading, margin=request.width == 0):
            outcome = "told" if reading.complaints else "silent"
        elif any("looks" in text or "missing" in text for text in reading.complaints
                 if not expected or expected not in text):
            outcome = "false"
        else:
            outcome = "right"
        self.record(question, outcome, dump, reading)
        # A pipe is checked later, on the frames as they pass.
        if not dump.pipe:
            self.openings[question, self.clip.height].append(1000 * reading.opening_seconds)

    def ask_each_way(self, kind: str, dump: Dump, blind: bool) -> None:
        truth = dump.layout
        self.ask(f"{kind}: tiling and size", Layout(truth.name, truth.width, truth.height), dump)
        self.ask("all options given", truth, dump)
        if truth.name not in paddings.CR_FIRST:
            self.ask(f"{kind}: size given", Layout("", truth.width, truth.height), dump)
            if blind:
                self.ask(f"{kind}: nothing", Layout(), dump)

    def mislead(self, dump: Dump) -> None:
        """It is right if the message has the true size and tiling, or the pictures are the same."""
        truth = dump.layout
        bare = Layout(truth.name, truth.width, truth.height)
        sizes = [(width, height) for width, height in SIZES
                 if max(abs(width - truth.width), abs(height - truth.height)) > 32
                 and 3 * width * height < dump.data.size]
        names = sorted(set(self.library.tilings) - paddings.CR_FIRST - {truth.name})
        wrong = [replace(bare, name=names[self.random.integers(len(names))]),
                 replace(truth, frame_bytes=truth.frame_bytes + 4096)]
        if sizes:
            width, height = sizes[self.random.integers(len(sizes))]
            wrong += 2 * [replace(bare, width=width, height=height)]
        request = wrong[self.random.integers(len(wrong))]
        reading = self.library.read(request, dump.data, dump.pipe)
        text = " ".join(reading.complaints)
        # Without low bits, MediaTek's two forms hold the same bytes.
        has_low_bits = any((picture & 3).any() for picture in dump.pictures.values())
        name = truth.name if has_low_bits else truth.name.replace("mt2110r", "mt2110t")
        is_named = any(f"{one} at {truth.width}x{truth.height}" in text
                       for one in (name, truth.name))
        is_right = is_named or dump.is_read_by(self.library, reading)
        self.record("wrong option", "right" if is_right else "told" if text else "silent",
                    replace(dump, notes=f"{dump.notes}, given {request}"), reading)

    def lose_bytes(self, layout: Layout, frames: NDArray[Any]) -> None:
        dump, broken = make_slip(self.library, layout, frames, self.random)
        bare = Layout(layout.name, layout.width, layout.height)
        reading = self.library.read(bare, dump.data, dump.pipe)
        is_named = len(reading.complaints) == 1 and f"in frame {broken}," in reading.complaints[0]
        outcome = "right" if is_named else "told" if reading.complaints else "silent"
        self.record("lost bytes", outcome, dump, reading)
        self.ask("lost bytes, resync", bare, dump, "missing")

    def try_no_picture(self, frames: Bytes) -> None:
        grain = self.random.normal(128, self.random.uniform(3, 40), frames.size)
        deflated = np.frombuffer(zlib.compress(frames.tobytes(), 1), np.uint8)
        for data in (np.frombuffer(self.random.bytes(frames.size), np.uint8),
                     grain.clip(0, 255).astype(np.uint8), np.resize(deflated, frames.size)):
            for request in Layout(), Layout("", self.clip.width, self.clip.height):
                reading = self.library.read(request, data, False)
                self.record("noise or compressed data", "silent" if reading.layout else "right",
                            Dump(request, data, {}, False, ""), reading)

    def try_stored(self, question: str, frames: NDArray[Any], width: int, height: int) -> None:
        """Whole frames by the first rule. No warning is in order if the layout is given."""
        names = sorted(set(self.library.tilings) - paddings.CR_FIRST)
        bare = Layout(names[self.random.integers(len(names))], width, height)
        dump = make_stored(self.library, self.library.complete(bare), frames, self.random)
        for way, request in ("tiling and size", bare), ("nothing", Layout()):
            if f"{question}: {way}" in QUESTIONS:
                self.ask(f"{question}: {way}", request, dump)

    def try_other_format(self, frames: NDArray[Any], name: str) -> None:
        """It is right if it is refused with its size, and with its name if it has any colour."""
        clip = self.clip
        data = pictures.as_format(clip, frames[:self.random.integers(1, len(frames) + 1)], name)
        reading = self.library.read(Layout(), data, False)
        is_gray = clip.treatment == "gray" or clip.source in pictures.GRAY
        wanted = f"{'' if is_gray else name} at {clip.width}x{clip.height} "
        is_named = not reading.layout and wanted in " ".join(reading.complaints)
        outcome = "right" if is_named else "told" if reading.complaints else "silent"
        self.record("other formats", outcome, Dump(Layout(name), data, {}, False, ""), reading)

    def try_clip(self, number: int, clip: Clip, frames: NDArray[Any]) -> None:
        self.clip, self.turn = clip, 7 * number + self.options.seed
        library = self.library

        def dice(step: int) -> np.random.Generator:
            """Each step has its own, so that a clip or a question can be run alone."""
            self.random = np.random.default_rng([self.options.seed, number, step])
            return self.random

        for blind in True, False:
            ruled = paddings.by_rule(library, self.next_tiling(), dice(blind))
            dump = make_dump(library, ruled, frames, self.random)
            self.ask_each_way("by rule", dump, blind)
            can_mislead = blind and ruled.name not in paddings.CR_FIRST and len(dump.pictures) > 1
            if can_mislead and self.wants("wrong option"):
                self.mislead(dump)
            unruled = paddings.by_no_rule(library, self.next_tiling(), dice(2 + blind))
            self.ask_each_way("no rule", make_dump(library, unruled, frames, self.random), blind)

        ruled = paddings.by_rule(library, self.next_tiling(), dice(4))
        header = int(self.random.choice([8, 44, 128, 1000, 4096]))
        request = Layout(ruled.name if ruled.name in paddings.CR_FIRST else "", clip.width,
                         clip.height)
        if self.wants("header"):
            self.ask("header", request, make_dump(library, ruled, frames, self.random, header))
        ruled = paddings.by_rule(library, self.next_tiling(), dice(5))
        if self.wants("lost bytes"):
            self.lose_bytes(ruled, frames)
        ruled = paddings.by_rule(library, self.next_tiling(), dice(6))
        if self.wants("cuts, fades and snow"):
            self.ask("cuts, fades and snow", Layout(ruled.name, clip.width, clip.height),
                     make_film(library, ruled, frames, 1023 - frames, self.random))
        dice(7)
        if self.wants("one frame: nothing"):
            self.try_stored("one frame", frames[:1], clip.width, clip.height)
        dice(8)
        if self.wants("small: tiling and size"):
            width, height = SMALL_SIZES[number % len(SMALL_SIZES)]
            small = pictures.as_format(clip, frames, "yuv420p10le", f"{width}x{height}")
            self.try_stored("small", small.view("<u2").reshape(len(frames), -1), width, height)
        if self.wants("screens and patterns: nothing") and clip.treatment not in pictures.HARSH:
            self.try_stored("screens and patterns", pictures.drawn(clip, number, dice(9)),
                            clip.width, clip.height)
        dice(10)
        if self.wants("other formats"):
            self.try_other_format(frames, OTHER_FORMATS[number % len(OTHER_FORMATS)])
        if number % 14 == 0 and self.wants("noise or compressed data"):
            self.try_no_picture(frames.view(np.uint8).ravel())

    def report(self) -> bool:
        passed = True
        print(f"{'':38}{'dumps':>6}{'right':>7}{'told':>6}{'silent':>8}{'false':>7}")
        for kind in "", HARSH:
            for question, least in QUESTIONS.items():
                count = self.counts[question + kind]
                if count.total() == 0:
                    continue
                share = count["right"] / count.total()
                # Rounded down, since a few dumps could otherwise meet no share but the whole.
                is_enough = bool(kind) or count["right"] >= int(least * count.total())
                passed &= count["silent"] + count["false"] == 0 and is_enough
                print(f"{question + kind:38}{count.total():6}{count['right']:7}{count['told']:6}"
                      f"{count['silent']:8}{count['false']:7}{share:9.1%}")
        return passed

    def report_times(self) -> None:
        print(f"\n{'Processor time to open a file, ms':44}{'median':>8}{'90%':>8}{'most':>8}")
        for question in QUESTIONS:
            for lines in 576, 1080:
                if times := self.openings[question, lines]:
                    figures = "".join(f"{ms:8.0f}" for ms in np.percentile(times, [50, 90, 100]))
                    print(f"{f'{question}, {lines} lines':38}{len(times):6}{figures}")


def make_clips(name: str, seed: int) -> list[Clip]:
    if name == "quick":
        return [Clip("chelsea.png", "plain", 352, 288), Clip("rocket.jpg", "h264", 640, 360),
                Clip("testsrc2", "interlaced", 600, 338), Clip("coins.png", "noisy", 352, 288),
                Clip("motorcycle_left.png", "letterboxed", 640, 360)]
    random = np.random.default_rng(seed)
    sources = (pictures.held_out() if name == "held-out" else
               pictures.wallpapers() if name == "wallpapers" else pictures.TUNING)
    return [Clip(source, treatment, *SIZES[random.integers(len(SIZES))]) for source in sources
            for treatment in pictures.TREATMENTS]


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/detection", description=__doc__)
    parser.add_argument("--library", type=Path, default=ROOT / "build/libdetile.so")
    parser.add_argument("--pictures", default="held-out",
                        choices=["held-out", "tuning", "wallpapers", "quick"])
    parser.add_argument("--questions", default="", help="those that match this expression")
    parser.add_argument("--only", default="", help="the clips with this in their name")
    parser.add_argument("--every", type=int, default=1, help="one clip in so many")
    parser.add_argument("--cache", type=Path, default=ROOT / "build/detection-clips")
    parser.add_argument("--keep", type=Path, help="a folder for the dumps that are listed")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="list what was only told, too")
    arguments = parser.parse_args()
    if not arguments.library.exists():
        parser.error(f"{arguments.library} is missing: build it, or give --library")

    trial = Trial(Library(arguments.library.resolve()), arguments)
    for number, clip in enumerate(make_clips(arguments.pictures, arguments.seed)):
        if number % arguments.every == 0 and arguments.only in str(clip):
            trial.try_clip(number, clip, pictures.cached(clip, arguments.cache))
    passed = trial.report()
    trial.report_times()
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
