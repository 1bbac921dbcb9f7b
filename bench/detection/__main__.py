# SPDX-License-Identifier: BSD-2-Clause
"""Measures the detection of layouts on a generated set: python3 bench/detection

Fails on any confident wrong answer, and unless each way of asking is right on 98% of the dumps of
ordinary pictures. Those under heavy grain or coarse MPEG-2 are counted apart, and need 70%.
"""

import argparse
import sys
import zlib
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pictures
from dumps import Dump, make_dump
from library import FORMATS, Bytes, Candidate, Layout, Library, Standing, Verdict
from pictures import Clip

TARGET = 0.98
HARSH_TARGET = 0.7
COMMON_SIZES = [(352, 288), (640, 480), (720, 480), (720, 576), (640, 360), (854, 480),
                (1280, 720), (1920, 1080)]
OTHER_SIZES = [(600, 338), (1000, 562)]

AUTO = "size given (auto)"
NAMED = "tiling and size given"
BLIND = "nothing given (probe)"
WRONG_SIZE = "wrong size given"
UNLISTED = "nothing given, uncommon size"
FINE = "pattern of single pixels"
HARSH = ", harsh"
NO_PICTURE = "noise or compressed data"


class Trial:
    def __init__(self, library: Library, verbose: bool) -> None:
        self.library = library
        self.verbose = verbose
        self.is_harsh = False
        self.counts: dict[str, Counter[str]] = defaultdict(Counter)
        self.uses: Counter[tuple[str, str]] = Counter()
        self.rules: set[tuple[str, str]] = set()

    def pick_layouts(self, clip: Clip, count: int, random: np.random.Generator) -> list[Layout]:
        """Those of the rules that have been used least. A probe lists all that there are."""
        blank = np.zeros(8 * (clip.width + 256) * (clip.height + 256), np.uint8)
        _, ranking = self.library.probe(Layout("", clip.width, clip.height), blank, False)

        def rule(candidate: Candidate) -> tuple[str, str]:
            return candidate.layout.name, candidate.producer

        self.rules.update(map(rule, ranking))
        ranking.sort(key=rule)
        chosen = sorted(ranking, key=lambda c: self.uses[rule(c)] + random.random())[:count]
        self.uses.update(map(rule, chosen))
        return [candidate.layout for candidate in chosen]

    def record(self, question: str, answer: Layout | None, is_right: bool, case: str) -> None:
        outcome = "unsure" if answer is None else "right" if is_right else "wrong"
        expects_answer = question in (AUTO, NAMED, BLIND)
        self.counts[question + (HARSH if expects_answer and self.is_harsh else "")][outcome] += 1
        if outcome == "wrong" or (self.verbose and outcome == "unsure" and expects_answer):
            print(f"{outcome}: {question}: {case}; answer: {answer}", flush=True)

    def probe(self, request: Layout, data: Bytes, pipe: bool) -> list[Layout]:
        """The answer and the other sizes that are named with it; or nothing."""
        verdict, ranking = self.library.probe(request, data, pipe)
        if verdict not in (Verdict.TILED, Verdict.LINEAR):
            return []
        return [c.layout for c in ranking if c.standing in (Standing.BEST, Standing.OTHER_SIZE)]

    def ask(self, question: str, request: Layout, dump: Dump, case: str) -> None:
        if question == BLIND or dump.layout.name in FORMATS:
            answers = self.probe(request, dump.data, dump.pipe)
        else:
            chosen = self.library.choose(request, dump.data, dump.pipe)
            answers = [chosen] if chosen else []
        is_right = any(dump.is_read_by(self.library, answer) for answer in answers)
        self.record(question, answers[0] if answers else None, is_right, case)

    def mislead(self, question: str, request: Layout, dump: Dump, case: str) -> None:
        """Another size in the very same buffer is a crop, which no picture can refute."""
        answers = self.probe(request, dump.data, dump.pipe)
        truth = dump.layout
        resized = [replace(answer, width=truth.width, height=truth.height) for answer in answers]
        is_crop = any(
            answer.stride == truth.stride and answer.buffer_height == truth.buffer_height
            and dump.is_read_by(self.library, answer) for answer in resized)
        self.record(question, answers[0] if answers else None, is_crop, case)

    def try_dump(self, clip: Clip, dump: Dump, blind: bool, random: np.random.Generator) -> None:
        truth = dump.layout
        case = f"{clip}, {truth}, {dump.notes}"
        size = (truth.width, truth.height)
        self.is_harsh = clip.treatment in pictures.HARSH
        if clip.source == pictures.FINE_PATTERN:
            self.ask(FINE, Layout("", *size), dump, case)
            return
        self.ask(AUTO, Layout("", *size), dump, case)
        if truth.name not in FORMATS:
            self.ask(NAMED, Layout(truth.name, *size), dump, case)
        if blind and size in COMMON_SIZES:
            self.ask(BLIND, Layout(), dump, case)
        elif blind:
            self.mislead(UNLISTED, Layout(), dump, case)

        near = [(size[0] + x, size[1] + y) for x, y in [(-16, 0), (64, 0), (0, -32), (0, 48)]]
        others = [(width, height) for width, height in [*COMMON_SIZES, *near, size[::-1]]
                  if (width, height) != size and 2 * width * height < dump.data.size]
        if others:
            wrong = others[random.integers(len(others))]
            self.mislead(WRONG_SIZE, Layout("", *wrong), dump, case)

    def try_no_picture(self, clip: Clip, frames: Bytes, random: np.random.Generator) -> None:
        grain = random.normal(128, random.uniform(3, 40), frames.size)
        kinds = {"random bytes": np.frombuffer(random.bytes(frames.size), np.uint8),
                 "grain": grain.clip(0, 255).astype(np.uint8),
                 "deflated": np.resize(np.frombuffer(zlib.compress(frames.tobytes(), 1), np.uint8),
                                       frames.size)}
        for kind, data in kinds.items():
            for request in Layout(), Layout("", clip.width, clip.height):
                answers = self.probe(request, data, False)
                self.record(NO_PICTURE, answers[0] if answers else None, False, f"{clip}, {kind}")

    def report(self) -> bool:
        passed = True
        print(f"{'':30}{'dumps':>7}{'right':>7}{'unsure':>8}{'wrong':>7}")
        targets = {question + kind: target
                   for kind, target in [("", TARGET), (HARSH, HARSH_TARGET)]
                   for question in (AUTO, NAMED, BLIND)}
        for question in *targets, WRONG_SIZE, UNLISTED, FINE, NO_PICTURE:
            count = self.counts[question]
            line = (f"{question:30}{count.total():7}{count['right']:7}{count['unsure']:8}"
                    f"{count['wrong']:7}")
            passed &= count["wrong"] == 0
            if question in targets and count.total() > 0:
                share = count["right"] / count.total()
                passed &= share >= targets[question]
                line += f"{share:9.1%}"
            print(line)
        print(f"{len(self.uses)} of {len(self.rules)} rules and linear formats were covered")
        return passed and len(self.uses) == len(self.rules)


def make_clips(arguments: argparse.Namespace, random: np.random.Generator) -> list[Clip]:
    if arguments.quick:
        return [Clip("chelsea.png", "plain", 352, 288), Clip("rocket.jpg", "mpeg2", 640, 360),
                Clip("testsrc2", "interlaced", 600, 338), Clip("coins.png", "noisy", 352, 288),
                Clip("motorcycle_left.png", "letterboxed", 640, 360)]
    everything = [*pictures.TUNING, *pictures.HELD_OUT, pictures.FINE_PATTERN]
    sources = {"tuning": pictures.TUNING, "held-out": pictures.HELD_OUT,
               "all": everything}[arguments.pictures]
    sizes = COMMON_SIZES + OTHER_SIZES
    return [Clip(source, treatment, *sizes[random.integers(len(sizes))])
            for source in sources for treatment in pictures.TREATMENTS]


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/detection", description=__doc__)
    parser.add_argument("--library", type=Path,
                        default=Path(__file__).resolve().parents[2] / "build/libdetile.so")
    parser.add_argument("--pictures", choices=["all", "tuning", "held-out"], default="all")
    parser.add_argument("--quick", action="store_true", help="a few seconds' worth, for the tests")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="list the undecided dumps too")
    arguments = parser.parse_args()
    if not arguments.library.exists():
        parser.error(f"{arguments.library} is missing: build it, or give --library")

    trial = Trial(Library(arguments.library.resolve()), arguments.verbose)
    random = np.random.default_rng(arguments.seed)
    for number, clip in enumerate(make_clips(arguments, random)):
        frames = pictures.render(clip)
        layouts = trial.pick_layouts(clip, 14 if arguments.quick else 4, random)
        for index, layout in enumerate(layouts):
            dump = make_dump(trial.library, layout, frames, random)
            trial.try_dump(clip, dump, index == 0, random)
        if number % 7 == 0:
            trial.try_no_picture(clip, frames.view(np.uint8), random)
    return 0 if trial.report() else 1


if __name__ == "__main__":
    sys.exit(main())
