# SPDX-License-Identifier: BSD-2-Clause
"""The photograph that the benchmarks of tiled video show, from Debian's mate-backgrounds."""

import subprocess
import sys

SOURCE = "/usr/share/backgrounds/mate/nature/Dune.jpg"
# As bench/photograph.hpp has it.
SCALED = "scale=4096:2304,format=yuv420p"
PAN_FRAMES = 24


def rendered(filters: str, frames: int, container: str) -> bytes:
    return subprocess.check_output(["ffmpeg", "-v", "error", "-nostdin", "-i", SOURCE, "-vf",
                                    filters, "-frames:v", str(frames), "-f", container, "-"])


def whole_photograph() -> bytes:
    return rendered(SCALED, 1, "rawvideo")


def panning_frames(width: int, height: int) -> bytes:
    """Y4M of a pan that ends where it began, so that it can be repeated."""
    travel = f"2*abs(n-{PAN_FRAMES // 2})"
    window = f"crop={width}:{height}:(iw-ow)/2+{travel}:(ih-oh)/2+{travel}"
    return rendered(f"{SCALED},loop=-1:1,setpts=N/25/TB,{window}", PAN_FRAMES, "yuv4mpegpipe")


if __name__ == "__main__":
    sys.stdout.buffer.write(whole_photograph())
