# SPDX-License-Identifier: BSD-2-Clause
"""--format, pictures and numbered files, read back by the distribution's ffmpeg."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from tiled_video import Capture, noise

PAL = "-t hm12 -s 720x576"
SMALL = "-t hm12 -s 64x32 --stride 64 --buffer-height 32 --frame-bytes 3072"
RAW = "-f rawvideo -"


def files():
    return sorted(set(os.listdir()) - {"capture.yuv"})


@pytest.mark.parametrize("name", ["y4m", "nut", "rawmkv", "mkv"])
def test_a_pipe_keeps_pictures_and_tags_or_says_what_it_loses(detile, stock_ffmpeg, name):
    capture = Capture.make(3)
    sent = detile("convert capture.yuv - -r 30000/1001 --format", name, PAL)
    got = stock_ffmpeg("-i - -vf showinfo", RAW, stdin=sent.stdout)
    assert got.stdout == capture.video
    assert "frame_rate: 30000/1001" in got.stderr and "sar:59/54" in got.stderr
    if name == "nut":
        assert "interlaced" in sent.stderr and "--format rawmkv" in sent.stderr
    else:
        assert sent.stderr == "" and " i:T " in got.stderr


def test_piped_matroska_has_the_packets_of_ffmpegs_muxer(detile, stock_ffprobe):
    options = "--format rawmkv -r 30000/1001 -t sand30 -s 99x33 --frame-bytes 20000"
    detile("convert - file.mkv", options, stdin=noise(80000))
    Path("pipe.mkv").write_bytes(detile("convert - -", options, stdin=noise(80000)).stdout)
    shown = "-v warning -show_data_hash md5 -show_entries packet=pts,duration,flags,data_hash"
    piped, muxed = stock_ffprobe(shown, "pipe.mkv"), stock_ffprobe(shown, "file.mkv")
    assert (piped.text, piped.stderr) == (muxed.text, "") and "pts=100\n" in piped.text


@pytest.mark.parametrize("output", ["out.nut", "out.bin --format rawmkv"])
@pytest.mark.parametrize("pixels", ["yuv420p", "nv12", "yuv420p10le"])
@pytest.mark.parametrize("size", ["99x33", "128x32"], ids=["padded", "packed"])
def test_raw_frames_in_containers(detile, stock_ffmpeg, output, pixels, size):
    options = f"-t sand30 -s {size} --buffer-height 48 --frame-bytes 20000 --pix-fmt {pixels}"
    detile("convert - out.yuv", options, stdin=noise(40000))
    detile("convert -", output, options, stdin=noise(40000))
    assert stock_ffmpeg("-i", output.split()[0], RAW).stdout == Path("out.yuv").read_bytes()


@pytest.mark.parametrize("name", ["y4m", "nut", "rawmkv", "yuv"])
def test_a_frame_does_not_wait_for_the_next(detile, name):
    capture = Capture.make(1, 64, 32)
    command = detile.command("convert -q - - --format", name, SMALL)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        os.write(process.stdin.fileno(), capture.path.read_bytes())
        seen = b""
        while not seen.endswith(capture.video):
            more = os.read(process.stdout.fileno(), 65536)
            assert more
            seen += more
        process.communicate()


@pytest.mark.parametrize("extension", ["png", "jpg", "bmp", "tiff", "ppm"])
def test_each_picture_has_its_frames_colour(detile, stock_ffmpeg, extension):
    """Red, green and blue in BT.709, which untagged HD is taken for, and which JPEG never is."""
    size = 16 * 720
    colours = [(63, 102, 240), (173, 42, 26), (32, 240, 118)]
    frames = [bytes([y] * size + [u] * (size // 4) + [v] * (size // 4)) for y, u, v in colours]
    Path("capture.yuv").write_bytes(b"".join(frames))
    result = detile(f"convert capture.yuv f%03d.{extension} -t yuv420p -s 16x720")
    assert files() == [f"f00{n}.{extension}" for n in (1, 2, 3)]
    assert result.stderr.count("\n") == 1 and "a guess: --matrix bt709" in result.stderr
    rgb = stock_ffmpeg(f"-i f%03d.{extension} -pix_fmt rgb24", RAW).stdout
    means = np.frombuffer(rgb, np.uint8).reshape(3, size, 3).mean(axis=1)
    assert np.abs(means - 255 * np.eye(3)).max() < 5


@pytest.mark.parametrize("source", ["capture.yuv", "-"])
@pytest.mark.parametrize(
    "name, first",
    [("%d.yuv", "1.yuv"), ("f%3d.yuv", "f001.yuv"), ("5%%-%010d.yuv", "5%-0000000001.yuv"),
     ("a%20day%d.yuv", "a%20day1.yuv")],
)
def test_numbered_files(detile, source, name, first):
    capture = Capture.make(5, 64, 32)
    detile("convert", source, name, "--start 1 --frames 3", SMALL, stdin=capture.path.read_bytes())
    assert files()[0] == first
    assert [Path(file).read_bytes() for file in files()] == capture.pictures[1:4]


@pytest.mark.parametrize(
    "arguments, words",
    [("capture.yuv out.png", "first of 5 frames"), ("capture.yuv out.png --start 2", "first of 3"),
     ("- out.png", "only the first frame"), ("capture.yuv out.png --frames 1", None),
     ("capture.yuv out.png --start 4", None)],
)
def test_one_picture_of_many_is_not_taken_in_silence(detile, arguments, words):
    stdin = Capture.make(5, 64, 32).path.read_bytes()
    said = detile("convert", arguments, SMALL, "--matrix bt601", stdin=stdin).stderr
    assert files() == ["out.png"]
    assert ("warning" in said and words in said and "out%03d.png" in said) if words else said == ""


def test_pictures_follow_one_another_on_standard_output(detile):
    Capture.make(3, 64, 32)
    assert detile("convert capture.yuv - --format png", SMALL).stdout.count(b"\x89PNG\r\n") == 3


@pytest.mark.parametrize("source", ["capture.yuv", "-"])
def test_numbered_files_that_exist(detile, source):
    capture = Capture.make(3, 64, 32)
    stdin = capture.path.read_bytes()
    for name in "f3.yuv", "f7.yuv", "f02.yuv":
        Path(name).write_text("precious")
    refusal = detile("convert", source, "f%d.yuv", SMALL, stdin=stdin, status=1).stderr
    assert "f3.yuv exists" in refusal and files() == ["f02.yuv", "f3.yuv", "f7.yuv"]
    said = detile("convert -y", source, "f%d.yuv", SMALL, stdin=stdin).stderr
    assert "f7.yuv from before" in said
    assert Path("f3.yuv").read_bytes() == capture.pictures[2]
    assert Path("f7.yuv").read_text() == Path("f02.yuv").read_text() == "precious"


def test_a_numbered_file_is_never_the_input(detile):
    data = Capture.make(3, 64, 32, name="f2.yuv").path.read_bytes()
    assert "is the input" in detile("convert -y f2.yuv f%d.yuv", SMALL, status=1).stderr
    assert Path("f2.yuv").read_bytes() == data


def test_a_failure_half_way_says_which_files_were_written(detile):
    capture = Capture.make(5, 64, 32)
    os.symlink("/dev/full", "f3.yuv")
    said = detile("convert -y capture.yuv f%d.yuv", SMALL, status=1).stderr
    assert "only f1.yuv to f2.yuv were written" in said and "f3.yuv: No space left" in said
    assert files() == ["f1.yuv", "f2.yuv", "f3.yuv"]
    assert Path("f2.yuv").read_bytes() == capture.pictures[1]


@pytest.mark.parametrize(
    "arguments, status, words",
    [("%d-%d.png", 2, "two places"), ("nowhere/%d.png", 1, "nowhere/1.png"),
     ("- --format avi", 2, "y4m, yuv, nut"), ("- --format nut --pix-fmt p010le", 2, "cannot hold"),
     ("out", 2, "--format")],
)
def test_refusals(detile, arguments, status, words):
    Capture.make(1, 64, 32)
    result = detile("convert capture.yuv", arguments, SMALL, status=status)
    assert words in result.stderr and (files(), result.stdout) == ([], b"")


@pytest.mark.parametrize("options, green", [("--matrix bt601", 190), ("--matrix bt709", 161),
                                            ("", 161), ("--matrix bt601 --range full", 180)])
def test_a_picture_is_made_by_the_matrix_and_range_given(detile, stock_ffmpeg, options, green):
    stock_ffmpeg("-f lavfi -i smptebars=s=1280x720 -frames:v 1 -pix_fmt nv12 -f rawvideo bars.bin")
    messages = detile("convert bars.bin bars.ppm -t nv12 -s 1280x720", options).stderr
    rgb = Path("bars.ppm").read_bytes()[-1280 * 720 * 3:]
    assert abs(rgb[(100 * 1280 + 640) * 3 + 1] - green) < 4
    assert ("a guess: --matrix bt709 --range limited" in messages) == (options == "")


def test_matrix_and_range_tag_a_video(detile, stock_ffprobe):
    Path("frame.bin").write_bytes(bytes(64 * 96))
    detile("convert frame.bin out.mkv -t nv12 -s 64x64 --matrix bt2020 --range full")
    tags = stock_ffprobe("-show_entries stream=color_range,color_space -of csv=p=0 out.mkv").text
    assert tags.strip() == "pc,bt2020nc"
