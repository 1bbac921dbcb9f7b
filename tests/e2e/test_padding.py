# SPDX-License-Identifier: BSD-2-Clause
"""Named padding rules, and reading without a look at the picture."""

import os
from pathlib import Path

import pytest
from tiled_video import noise

# With the bytes of a frame, worked out from the drivers' formulas.
RULES = [("hm12", "640x480", "cx2341x", 518400), ("hm12", "640x480", "tight", 460800),
         ("mm21", "1280x720", "mediatek", 1474560), ("nv12_8l128", "66x66", "amphion", 65536),
         ("hm12", "720x480", "pages_4k", 520192)]


def pictures(size):
    width, height = map(int, size.split("x"))
    return noise(3 * width * height * 3 // 2)


@pytest.mark.parametrize("tiling, size, rule, frame_bytes", RULES)
def test_a_named_rule_writes_and_reads_noise(detile, stock_ffmpeg, tiling, size, rule, frame_bytes):
    video = pictures(size)
    stock_ffmpeg(f"-f rawvideo -s {size} -i - in.y4m", stdin=video)
    detile(f"tile in.y4m dump.bin -t {tiling} --padding {rule}")
    data = Path("dump.bin").read_bytes()
    assert len(data) == 3 * frame_bytes
    for source in "dump.bin", "-":
        result = detile(f"convert {source} - --format yuv -t {tiling} -s {size} --padding {rule}",
                        stdin=data)
        assert result.stdout == video and result.stderr == ""


def test_ffmpeg_takes_a_rule_in_every_component(ffmpeg):
    video = pictures("640x480")
    data = ffmpeg("-f rawvideo -s 640x480 -i - -c:v tiledvideo -tiling hm12 -padding tight",
                  "-f rawvideo -", stdin=video).stdout
    assert len(data) == len(video)
    for reading in ("-f tiledvideo -tiling hm12 -video_size 640x480 -padding tight -check 0 -i -",
                    "-f rawvideo -s 640x480 -i - -vf detile=hm12:padding=tight:check=0"):
        assert ffmpeg(reading, "-f rawvideo -", stdin=data).stdout == video


def test_every_listed_rule_can_be_named(detile, stock_ffmpeg):
    rows = [line.split()[:2] for line in detile("list --paddings").text.splitlines()[1:]]
    assert rows[:2] == [["hm12", "cx2341x"], ["hm12", "tight"]]
    stock_ffmpeg("-f lavfi -i testsrc2=s=96x64 -frames:v 1 in.y4m")
    for rule, tiling in {rule: tiling for tiling, rule in rows}.items():
        # Android's buffers lack the last sample.
        assert len(detile(f"tile in.y4m - -t {tiling} --padding {rule}").stdout) >= 96 * 96 - 1


@pytest.mark.parametrize("options, cause", [
    ("-t hm12 -s 64x64 --padding wide", "detile list --paddings"),
    ("-t hm12 -s 64x64 --padding amphion", "its rules are cx2341x, tight"),
    ("-t hm12 -s 800x600 --padding cx2341x", "wider than 720"),
    ("-t hm12 --no-check", "the size would have to be measured"),
    ("-s 64x64 --no-check", "the tiling would have to be measured"),
    ("-t hm12 -s 64x64 --no-check --resync", "excludes")])
def test_what_cannot_be_obeyed_is_refused(detile, options, cause):
    assert cause in detile("convert - out.yuv", options, status=2).stderr


@pytest.mark.parametrize("source", ["dump.bin", "-"])
def test_no_check_says_nothing_of_the_picture(detile, stock_ffmpeg, source):
    stock_ffmpeg("-f lavfi -i testsrc2=s=320x192 -frames:v 4 in.y4m")
    detile("tile in.y4m dump.bin -t nv12_4l4")
    data = Path("dump.bin").read_bytes()
    command = f"convert {source} - -t m420 -s 320x192"
    checked, unchecked = detile(command, stdin=data), detile(command, "--no-check", stdin=data)
    assert "looks wrong" in checked.stderr and unchecked.stderr == ""
    assert checked.stdout == unchecked.stdout


def test_a_pipe_that_cannot_be_measured_is_kept(detile):
    data = noise(1 << 20)
    assert "is in out.partial1.raw" in detile("convert - out.mkv", stdin=data, status=1).stderr
    assert os.listdir() == ["out.partial1.raw"] and Path("out.partial1.raw").read_bytes() == data
