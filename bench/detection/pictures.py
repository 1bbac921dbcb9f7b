# SPDX-License-Identifier: BSD-2-Clause
"""Short clips, made by FFmpeg from photographs that pan, and from test patterns."""

import importlib.util
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FRAMES = 3

PATTERNS = {
    "testsrc2": "testsrc2=s={size}",
    "smptebars": "smptebars=s={size}",
    "mandelbrot": "mandelbrot=s={size}:maxiter=200",
    "gradients": "gradients=s={size}:c0=navy:c1=orange:x0=10:y0=20:x1={right}:y1={bottom}",
    "testsrc": "testsrc=s={size}",
    "smptehdbars": "smptehdbars=s={size}",
    "rgbtestsrc": "rgbtestsrc=s={size}",
    "sierpinski": "sierpinski=s={size}:seed=1:jump=3",
}

# The detector's thresholds are set with these and with wallpapers(), and checked with held_out().
TUNING = ["astronaut.png", "coffee.png", "camera.png", "page.png", "hubble_deep_field.jpg",
          "grass.png", "ihc.png", "retina.jpg", "coins.png", "moon.png", "brick.png",
          "clock_motion.png", "gravel.png", "chelsea.png", "rocket.jpg", "motorcycle_left.png",
          "logo.png", "text.png", "cell.png", "color.png", "phantom.png", "testsrc2", "smptebars",
          "mandelbrot", "gradients", "testsrc", "smptehdbars", "rgbtestsrc"]
# Single pixels in a regular pattern look like bits in the wrong order, so no answer is expected.
FINE_PATTERN = "sierpinski"
GRAY = {"camera.png", "page.png", "grass.png", "coins.png", "moon.png", "brick.png", "gravel.png",
        "text.png", "clock_motion.png", "cell.png", "phantom.png", "sierpinski"}

FILTERS = {
    "plain": "null",
    "gray": "hue=s=0",
    "letterboxed": "crop=iw:trunc(ih*3/8)*2,pad=iw:{height}:0:trunc(oh/16)*2",
    "pillarboxed": "crop=trunc(iw*3/8)*2:ih,pad={width}:ih:trunc(ow/16)*2:0",
    "noisy": "noise={grain}s=14:{grain}f=t",
    "dark": "lutyuv=y=16+(val-16)/6:u=128+(val-128)/6:v=128+(val-128)/6,"
            "noise={grain}s=2:{grain}f=t",
    "interlaced": "tinterlace=interleave_top",
}
CODECS = {
    "mpeg2": "-c:v mpeg2video -q:v 14 -f mpeg2video",
    "h264": "-c:v libx264 -preset veryfast -crf 34 -f h264",
}
TREATMENTS = [*FILTERS, *CODECS]
# These leave little or nothing of a smooth picture's edges.
HARSH = {"noisy", "mpeg2"}


@dataclass(frozen=True)
class Clip:
    source: str
    treatment: str
    width: int
    height: int

    def __str__(self) -> str:
        path = Path(self.source)
        # Plasma names the folder for the picture, and the file for its size.
        name = path.parents[2].name if path.parent.name == "images" else path.name
        return f"{name} {self.treatment}"


def photographs() -> Path:
    package = importlib.util.find_spec("skimage")
    if not package or not package.origin:
        raise SystemExit("the photographs are missing: install python3-skimage")
    return Path(package.origin).parent / "data"


def installed(package: str, pattern: str) -> list[str]:
    listed = subprocess.run(["dpkg", "--listfiles", package], capture_output=True, text=True)
    paths = [Path(line) for line in sorted(listed.stdout.splitlines())]
    found = [str(path) for path in paths if path.match(pattern) and not path.is_symlink()]
    if not found:
        raise SystemExit(f"some photographs are missing: install {package}")
    return found


def wallpapers() -> list[str]:
    return (installed("mate-backgrounds", "nature/*.jpg")
            + installed("plasma-workspace-wallpapers", "images/2560x1600.jpg")
            + installed("lomiri-wallpapers-16.04", "*.jpg"))


def held_out() -> list[str]:
    return installed("lomiri-wallpapers-20.04", "*.jpg") + installed("ukui-wallpapers", "*.jpg")


def ffmpeg(arguments: list[str], data: bytes = b"") -> bytes:
    command = ["ffmpeg", "-v", "error", "-filter_threads", "1", *arguments, "-threads", "1", "-"]
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def render(clip: Clip) -> NDArray[Any]:
    """Frames of yuv420p10le, one a row. Only plain photographs have more than 8 bits to give."""
    width, height = clip.width, clip.height
    names = {"size": f"{width}x{height}", "width": width, "height": height,
             "right": width - 9,
             "bottom": height - 9}
    if clip.source in PATTERNS:
        source, pan = ["-f", "lavfi", "-i", PATTERNS[clip.source].format(**names)], "null"
    else:
        source = ["-i", str(photographs() / clip.source)]
        pan = (f"scale={width + 48}:{height + 16}:force_original_aspect_ratio=increase,"
               f"format=yuv444p10le,loop=-1:1,crop={width}:{height}:6*n:(ih-oh)/2+n")
    # Grain on chroma that shows nothing else would make layouts differ by that grain alone.
    grain = "c0" if clip.source in GRAY else "all"
    deep = clip.treatment in ("plain", "letterboxed")
    treatment = FILTERS.get(clip.treatment, "null").format(grain=grain, **names)
    colour = "hue=s=0" if clip.source in GRAY else "null"
    graph = f"{pan},format={'yuv420p10le' if deep else 'yuv420p'},{colour},{treatment}"
    source += ["-vf", graph, "-frames:v", str(FRAMES)]
    raw = ["-f", "rawvideo", "-pix_fmt", "yuv420p10le"]
    if clip.treatment in CODECS:
        data = ffmpeg(["-i", "-", *raw], ffmpeg(source + CODECS[clip.treatment].split()))
    else:
        data = ffmpeg(source + raw)
    return np.frombuffer(data, "<u2").reshape(FRAMES, -1)


def as_format(clip: Clip, frames: NDArray[Any], name: str, size: str = "") -> NDArray[np.uint8]:
    """The frames as FFmpeg writes them in a pixel format, and at another size if one is given."""
    own = f"{clip.width}x{clip.height}"
    # swscale reads semi-planar 4:2:2, but not every release writes it.
    planar = "yuv422p" if name == "nv16" else name
    data = np.frombuffer(ffmpeg(["-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s", own, "-i", "-",
                                 "-s", size or own, "-f", "rawvideo", "-pix_fmt", planar],
                                frames.tobytes()), np.uint8)
    if name != "nv16":
        return data
    halves = data.reshape(len(frames), 2, -1).copy()
    halves[:, 1] = halves[:, 1].reshape(len(frames), 2, -1).swapaxes(1, 2).reshape(len(frames), -1)
    return halves.ravel()


def drawn(clip: Clip, number: int, random: np.random.Generator) -> NDArray[Any]:
    """In turn a test pattern, and a screen with a title bar, lines of print and a few buttons."""
    if number % 2 == 0:
        names = sorted(set(PATTERNS) - {FINE_PATTERN})
        return render(Clip(names[number // 2 % len(names)], "plain", clip.width, clip.height))
    planes = np.full((3, clip.height, clip.width), 512, "<u2")
    planes[0] = 940
    planes[:, :clip.height // 14] = random.integers(75, 175, (3, 1, 1)) * 4
    for top in range(clip.height // 8, clip.height - 16, 20):
        length = int(random.integers(clip.width // 4, clip.width - 40))
        strokes = (random.random((3, length)) < 0.25).repeat(3, 0)
        planes[0, top:top + 9, 20:20 + length][strokes] = 120
    for left, top in random.integers(0, (clip.width - 90, clip.height - 24), (4, 2)):
        planes[:, top:top + 24, left:left + 90] = random.integers(70, 190, (3, 1, 1)) * 4
    return np.tile(np.concatenate([planes[0].ravel(), planes[1:, ::2, ::2].ravel()]), (2, 1))


def cached(clip: Clip, folder: Path) -> NDArray[Any]:
    path = folder / f"{clip} {clip.width}x{clip.height}.npy"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        np.save(path, render(clip))
    frames: NDArray[Any] = np.load(path)
    return frames
