# SPDX-License-Identifier: BSD-2-Clause
"""An extension that is a tiling's name, in the patched ffmpeg, in mpv and in the command."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from programs import Program
from tiled_video import Capture, dribble

RAW = "-f rawvideo -"
WIDTH, HEIGHT = 320, 192
# The levels of a plain sky that FFmpeg takes for sound.
CHANCE_MATCHES = [(214, "gsm"), (21, "amrnb"), (77, "amrwb")]


@pytest.fixture(scope="module")
def video(stock_ffmpeg):
    source = f"-f lavfi -i mandelbrot=size={WIDTH}x{HEIGHT}:start_scale=0.4"
    return stock_ffmpeg(source, "-frames:v 3 -pix_fmt yuv420p", RAW).stdout


def as_hm12(video):
    def tiles(plane):
        return plane.reshape(-1, 16, WIDTH // 16, 16).transpose(0, 2, 1, 3).tobytes()

    frames = np.frombuffer(video, np.uint8).reshape(-1, WIDTH * HEIGHT * 3 // 2)
    return b"".join(
        tiles(frame[: WIDTH * HEIGHT]) + tiles(frame[WIDTH * HEIGHT:].reshape(2, -1).T)
        for frame in frames
    )


def under_a_sky(video, level):
    frames = np.frombuffer(video, np.uint8).reshape(-1, HEIGHT * 3 // 2, WIDTH).copy()
    sky = np.random.default_rng(1).integers(level - 1, level + 2, (64, WIDTH))
    fade = np.clip((np.arange(64) - 16) / 48, 0, 1)[:, None]
    frames[:, :64] = sky * (1 - fade) + frames[:, :64] * fade
    return frames.tobytes()


def format_of(ffprobe, name):
    return ffprobe("-show_entries format=format_name -of csv=p=0", name).text.strip()


def need_demuxer(ffmpeg, name):
    if name not in ffmpeg("-demuxers").text.split():
        pytest.skip(f"this FFmpeg has no {name} demuxer")


@pytest.fixture
def play(ffmpeg_prefix, stock_ffmpeg):
    libraries = ffmpeg_prefix / "lib"
    needed = Program("ldd", shutil.which("mpv"))().text
    if not any(library.name + " " in needed for library in libraries.glob("libavcodec.so.*")):
        pytest.skip("mpv was not built for this release's shared libraries")

    def pictures_of(name):
        environment = {**os.environ, "LD_LIBRARY_PATH": str(libraries)}
        Program("mpv", "--no-config")("--o=played.nut --ovc=rawvideo", name, env=environment)
        return stock_ffmpeg("-i played.nut", RAW).stdout

    return pictures_of


@pytest.mark.parametrize("name", ["capture.hm12", "CAPTURE.HM12", "a.b.nv12_16l16"])
def test_the_extension_is_enough(ffmpeg, video, name):
    Path(name).write_bytes(as_hm12(video))
    result = ffmpeg("-i", name, RAW)
    assert result.stdout == video and "low score" not in result.stderr


def test_a_fifo_has_a_name_too(ffmpeg, video):
    dribble("live.hm12", as_hm12(video))
    assert ffmpeg("-i live.hm12", RAW).stdout == video


def test_the_name_tells_what_noise_cannot(ffmpeg, detile):
    capture = Capture.make(2, name="snow.hm12")
    result = ffmpeg("-video_size 720x576 -i snow.hm12", RAW)
    assert result.stdout == capture.video and "low score" not in result.stderr
    detile("convert snow.hm12 out.yuv -s 720x576")
    assert Path("out.yuv").read_bytes() == capture.video


def test_the_name_tells_which_chroma_comes_first(ffmpeg, detile, stock_ffmpeg, video):
    stock_ffmpeg(f"-f rawvideo -s {WIDTH}x{HEIGHT} -i - -pix_fmt nv21 -f rawvideo phone.nv21",
                 stdin=video)
    assert ffmpeg("-i phone.nv21", RAW).stdout == video
    detile("convert phone.nv21 out.yuv")
    assert Path("out.yuv").read_bytes() == video


def test_a_given_tiling_is_obeyed(ffmpeg, detile):
    capture = Capture.make(2, name="snow.m420")
    assert ffmpeg("-tiling hm12 -video_size 720x576 -i snow.m420", RAW).stdout == capture.video
    detile("convert snow.m420 out.yuv -t hm12 -s 720x576")
    assert Path("out.yuv").read_bytes() == capture.video
    result = ffmpeg("-tiling auto -video_size 720x576 -i snow.m420", RAW, status="failure")
    assert "cannot tell the tiling" in result.stderr
    result = detile("convert snow.m420 auto.yuv -t auto -s 720x576", status=1)
    assert "cannot tell the tiling" in result.stderr


@pytest.mark.parametrize("name", ["decoded.nv12", "decoded.mm21"])
def test_a_clear_picture_overrules_the_name(ffmpeg, detile, video, name):
    Path(name).write_bytes(as_hm12(video))
    result = ffmpeg("-i", name, RAW)
    assert result.stdout == video and "but its picture is hm12" in result.stderr
    assert "but its picture is hm12" in detile("convert", name, "out.yuv").stderr
    assert Path("out.yuv").read_bytes() == video


@pytest.mark.parametrize("name", ["capture.bin", "capture.auto", "hm12", "hm12.d/capture"])
def test_other_names_are_left_alone(ffmpeg, video, name):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(as_hm12(video))
    assert "tiledvideo" not in ffmpeg("-i", name, "-f null -", status=None).stderr


@pytest.mark.parametrize("cut", [0, 1001])
@pytest.mark.parametrize("muxer", ["vob", "mpegts -muxrate 20M", "mpeg2video"])
def test_an_mpeg_stream_stays_one(ffprobe, stock_ffmpeg, muxer, cut):
    data = stock_ffmpeg("-f lavfi -i testsrc2=d=3 -c:v mpeg2video -f", muxer, "-").stdout[cut:]
    for name in ("x.hm12", "x.unknown"):
        Path(name).write_bytes(data)
    assert format_of(ffprobe, "x.hm12") == format_of(ffprobe, "x.unknown")


@pytest.mark.parametrize(
    "muxer, name",
    [("yuv4mpegpipe", "yuv4mpegpipe"), ("nut -c:v rawvideo", "nut"),
     ("image2pipe -c:v pgm", "pgm_pipe")],
)
def test_a_flat_picture_behind_a_header_stays_what_it_is(ffprobe, stock_ffmpeg, muxer, name):
    need_demuxer(ffprobe, name)
    stock_ffmpeg("-f lavfi -i color=gray -frames:v 2 -f", muxer, "x.hm12")
    assert format_of(ffprobe, "x.hm12") == name


@pytest.mark.parametrize("level, rival", CHANCE_MATCHES)
def test_the_name_beats_a_chance_match(ffmpeg, ffprobe, video, level, rival):
    need_demuxer(ffmpeg, rival)
    video = under_a_sky(video, level)
    for name in ("sky.hm12", "sky.unknown"):
        Path(name).write_bytes(as_hm12(video))
    assert format_of(ffprobe, "sky.unknown") == rival
    assert ffmpeg("-i sky.hm12", RAW).stdout == video


def test_real_gsm_is_not_taken_for_a_picture(ffprobe):
    need_demuxer(ffprobe, "gsm")
    frames = np.random.default_rng(1).integers(0, 256, (500, 33), np.uint8)
    frames[:, 0] = frames[:, 0] & 0x0F | 0xD0
    Path("speech.hm12").write_bytes(frames.tobytes())
    assert format_of(ffprobe, "speech.hm12") == "gsm"


@pytest.mark.parametrize("level", [128] + [level for level, _ in CHANCE_MATCHES])
def test_mpv_needs_no_option(play, video, level):
    video = under_a_sky(video, level)
    Path("capture.hm12").write_bytes(as_hm12(video))
    assert play("capture.hm12") == video


@pytest.mark.parametrize(
    "name, muxer, advice",
    [("recording.mpg", "vob", "detile vbi"), ("x.hm12", "vob", "detile vbi"),
     ("film.mkv", "matroska", "ffmpeg reads it")],
)
def test_convert_says_what_a_coded_file_is(detile, stock_ffmpeg, name, muxer, advice):
    stock_ffmpeg("-f lavfi -i testsrc2=d=1 -c:v mpeg2video -f", muxer, name)
    assert advice in detile("convert", name, "out.mkv", status=1).stderr.splitlines()[-1]


def test_tile_takes_the_outputs_extension(detile, video):
    Path("in.hm12").write_bytes(as_hm12(video))
    y4m = detile("convert in.hm12 -").stdout
    detile("tile - out.yuv420p", stdin=y4m)
    assert Path("out.yuv420p").read_bytes() == video
    assert "--tiling" in detile("tile - out.bin", stdin=y4m, status=2).stderr


def test_tile_reads_tiled_frames_too(detile, video):
    Path("in.hm12").write_bytes(as_hm12(video))
    detile("tile in.hm12 out.yuv420p")
    assert Path("out.yuv420p").read_bytes() == video
