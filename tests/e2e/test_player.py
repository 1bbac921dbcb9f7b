# SPDX-License-Identifier: BSD-2-Clause
"""The distribution's mpv, on the libraries of a --shared build."""

import os
import shutil

import pytest
from programs import Program
from tiled_video import Capture


def test_mpv_plays_and_seeks_a_tiled_file(ffmpeg_prefix, stock_ffmpeg):
    libraries = ffmpeg_prefix / "lib"
    needed = Program("ldd", shutil.which("mpv"))().text
    if not any(library.name + " " in needed for library in libraries.glob("libavcodec.so.*")):
        pytest.skip("mpv was not built for this release's shared libraries")
    capture = Capture.make(8)
    Program("mpv", "--no-config")(
        "--demuxer-lavf-format=tiledvideo --demuxer-lavf-o=tiling=hm12,video_size=720x576",
        "--start=0.2 --o=played.nut --ovc=rawvideo capture.yuv",
        env={**os.environ, "LD_LIBRARY_PATH": str(libraries)},
    )
    assert stock_ffmpeg("-i played.nut -f rawvideo -").stdout == b"".join(capture.pictures[5:])


def test_ffmpeg_loads_its_own_libraries(ffmpeg_prefix):
    loaded = Program("ldd")(ffmpeg_prefix / "bin/ffmpeg").text.splitlines()
    ours = [line for line in loaded if line.split()[0].startswith(("libav", "libsw", "libdetile"))]
    assert ours and all(str(ffmpeg_prefix) in line for line in ours)
