# SPDX-License-Identifier: BSD-2-Clause
"""Runs bench_frames, and prints its ratios, each with its limit if it has one."""

import argparse
import json
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from chart import Bar, write_chart
from photograph import whole_photograph
from table import Limits, Row, print_table

FIRST_FOUR = ["hm12", "m420", "nv12_col128", "nv12_10_col128"]
NARROW = ["nv12_4l4", "nv15_4l4", "p010_4l4", "nv12_8l128", "nv12_10be_8l128", "mt2110t", "mt2110r"]
DESKTOP = ["nv12_y_tiled", "p010_y_tiled", "nv12_tile4", "p010_tile4", "nv12_block_linear"]
LINEAR = ["nv12", "nv21", "yuv420p", "yvu420", "p010", "yuv420p10le"]
USUAL = (f"^(cold|tile|pool|threads|watch|input)/|^(read|hot)/({'|'.join(FIRST_FOUR)})/"
         "|^stores-(read|fetched)/hm12/")


@dataclass
class Result:
    """One benchmark of bench_frames; the counters are ratios."""

    measure: str
    tiling: str
    format: str
    size: str
    counters: dict[str, float]


def parse_results(report: str) -> list[Result]:
    results = []
    for entry in json.loads(report)["benchmarks"]:
        measure, tiling, pixel_format, size = entry["name"].split("/")[:4]
        counters = {name: value for name, value in entry.items() if isinstance(value, float)}
        results.append(Result(measure, tiling, pixel_format, size, counters))
    return results


def frame_rows(results: list[Result], ours: str) -> Iterator[Row]:
    def row(title: str, limits: Limits, measure: str,
            wanted: Callable[[str], bool] = lambda _: True, counter: str = ours) -> Row:
        made = Row(title, limits)
        for result in results:
            if result.measure == measure and wanted(result.tiling) and counter in result.counters:
                made.add(result.size, result.counters[counter])
        return made

    def named(*names: str) -> Callable[[str], bool]:
        return lambda tiling: tiling in names

    def is_wide(tiling: str) -> bool:
        return tiling not in [*NARROW, *LINEAR, "nv15"]

    for measure, use, limit in [("cold", "cold", 1.1), ("read", "read afterwards", 1.1),
                                ("hot", "in the cache", 1.15)]:
        made = Row(f"The first four at their own depth, {use}, against plain rows", limit)
        for result in results:
            # Plain rows of 8 bits are a smaller source than 10-bit tiles.
            keeps_depth = ("10" in result.tiling) == ("10" in result.format)
            if (result.measure == measure and result.tiling in FIRST_FOUR
                    and "rows" in result.counters and keeps_depth):
                made.add(result.size, result.counters[ours] / result.counters["rows"])
        yield made

    for name in FIRST_FOUR:
        yield row(f"Untiling `{name}` and reading it", (None, 1.15, None), "read", named(name))
    yield row("The same, `hm12` by libyuv", None, "read", named("hm12"), "libyuv")
    for measure, source in [("stores-read", "the cache"), ("stores-fetched", "memory")]:
        for stores in "cached", "streaming":
            title = f"The same, `hm12` from {source}, with {stores} stores"
            yield row(title, None, measure, named("hm12"), stores)

    groups: list[tuple[str, Limits, Callable[[str], bool]]] = [
        ("`hm12`", None, named("hm12")),
        ("Intel's and NVIDIA's", None, named(*DESKTOP)),
        ("wide tilings", (1.1, 1.0, 1.0), is_wide),
        ("narrow tiles and MediaTek's 10 bits", (None, 1.1, 1.1), named(*NARROW)),
        ("`nv15`", 1.1, named("nv15")),
        ("the other linear layouts", 1.1, named(*LINEAR)),
    ]
    for name, limits, wanted in groups:
        yield row(f"Cold, {name}", limits, "cold", wanted)
        yield row(f"Cold, {name}, with streaming stores", limits, "cold", wanted, "streaming")
        yield row(f"Cold, {name}, by GStreamer", None, "cold", wanted, "gstreamer")
    yield row("Cold, `hm12` by libyuv", None, "cold", named("hm12"), "libyuv")

    written = [*FIRST_FOUR, *DESKTOP, *LINEAR, "nv15"]
    yield row("Writing the first four", (None, 1.3, None), "tile", named(*FIRST_FOUR))
    yield row("Writing Intel's and NVIDIA's", (None, 1.3, None), "tile", named(*DESKTOP))
    yield row("Writing `nv15`", 1.1, "tile", named("nv15"))
    yield row("Writing the other linear layouts", 1.3, "tile", named(*LINEAR))
    yield row("Writing the rest", None, "tile", lambda tiling: tiling not in written)

    yield row("The filter on a pool of DRM frames, against mapped ones", (None, 1.25, None), "pool")
    yield row("Mapping each frame afresh, the same", None, "pool", counter="mapped_afresh")
    yield row("A player's input, against read() alone", (None, 1.3, 1.15), "input")
    # Where no thread is started, both sides do the same, and differ by the noise.
    yield row("With slice threads, against one thread", 1.03, "threads")
    yield row("Watching for lost bytes, against plain reads", 1.03, "watch")
    yield row("With resync, the same", None, "watch", counter="resync")


def chart_bars(results: list[Result]) -> Iterator[Bar]:
    """Cold 1080p to the semi-planar format of each depth, which every peer can make."""
    cases = {r.tiling: r for r in results if r.measure == "cold" and r.size == "1920x1080"}
    for tiling, result in cases.items():
        peers = {"libyuv": "libyuv", "gstreamer": "GStreamer"}
        ratios = result.counters
        notes = [f"with streaming stores {ratios['streaming']:.2f}"]
        notes += [f"{peers[key]} {ratios[key]:.1f}" for key in peers if key in ratios]
        yield Bar(tiling, ratios["detile"], ", ".join(notes))


def cpu_name() -> str:
    fields = json.loads(subprocess.check_output(["lscpu", "--json"]))["lscpu"]
    found = {field["field"]: field["data"] for field in fields}
    family = f" (family {found['CPU family:']})" if "CPU family:" in found else ""
    return f"{found.get('Model name:', 'unknown CPU')}{family}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="has bench/bench_frames")
    parser.add_argument("--chart", type=Path, help="an SVG file to draw")
    parser.add_argument("--filter", default=USUAL, help="of benchmark names")
    parser.add_argument("--best", action="store_true", help="compare fastest passes, not medians")
    options = parser.parse_args()

    photograph = options.build / "bench/photograph.yuv"
    if not photograph.exists():
        photograph.write_bytes(whole_photograph())
    command = [options.build / "bench/bench_frames", photograph, "--benchmark_format=json"]
    report = subprocess.check_output([*command, f"--benchmark_filter={options.filter}"], text=True)
    (options.build / "bench/frames.json").write_text(report)
    results = parse_results(report)

    machine = f"{cpu_name()}, {json.loads(report)['context']['kernels']} kernels"
    print(machine + ". A time is against memcpy's unless the row says otherwise.")
    print_table(list(frame_rows(results, "best" if options.best else "detile")))
    if options.chart:
        title = f"Untiling 1920x1080, cold: time against memcpy ({machine})"
        write_chart(options.chart, title, list(chart_bars(results)))


if __name__ == "__main__":
    main()
