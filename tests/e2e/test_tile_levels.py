# SPDX-License-Identifier: BSD-2-Clause
"""detile tile writes limited range, whatever the input's range, format and size."""

from pathlib import Path

import numpy as np
import pytest

LEVELS = np.array([0, 64, 128, 255])


def bands(lumas, width, height):
    return np.repeat(lumas, width * height // len(lumas)).astype(np.uint8).tobytes()


def write_y4m(tag, lumas=LEVELS):
    head = f"YUV4MPEG2 W64 H64 F25:1 C420jpeg {tag}\nFRAME\n".encode()
    Path("in.y4m").write_bytes(head + bands(lumas, 64, 64) + bytes([255]) * 2048)


def middles(name, size, kind="u1"):
    """The luma in the middle of each band, and a chroma sample, of a linear frame."""
    samples = np.fromfile(name, kind).astype(int)
    return samples[size * size // 8:size * size:size * size // 4], samples[-1]


@pytest.mark.parametrize("tiling, kind, scale", [("nv12", "u1", 1), ("yuv420p10le", "<u2", 4)])
@pytest.mark.parametrize("option, size", [("", 64), ("-s 64x64", 64), ("-s 128x128", 128)])
def test_full_range_is_converted_at_any_size(detile, tiling, kind, scale, option, size):
    write_y4m("XCOLORRANGE=FULL")
    assert "limited range" in detile(f"tile in.y4m out.{tiling}", option).stderr
    luma, chroma = middles(f"out.{tiling}", size, kind)
    assert np.abs(luma / scale - (16 + LEVELS * 219 / 255)).max() <= 1
    assert abs(chroma / scale - 240) <= 1


@pytest.mark.parametrize("tag", ["", "XCOLORRANGE=LIMITED"])
@pytest.mark.parametrize("option, size", [("", 64), ("-s 128x128", 128)])
def test_other_levels_are_kept(detile, tag, option, size):
    write_y4m(tag)
    assert detile("tile in.y4m out.nv12", option).stderr == ""
    luma, chroma = middles("out.nv12", size)
    assert (list(luma), chroma) == (list(LEVELS), 255)


@pytest.mark.parametrize("name", ["in.pgm", "in.png"])
def test_gray_pictures_have_full_range(detile, stock_ffmpeg, name):
    stock_ffmpeg("-f rawvideo -pix_fmt gray -s 64x64 -i -", name, stdin=bands(LEVELS, 64, 64))
    detile("tile", name, "out.nv12")
    luma, chroma = middles("out.nv12", 64)
    assert np.abs(luma - (16 + LEVELS * 219 / 255)).max() <= 1 and chroma == 128
