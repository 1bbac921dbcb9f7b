# SPDX-License-Identifier: BSD-2-Clause
"""The tiledvideo demuxer, decoder and encoder in the patched ffmpeg."""

import json
import platform
from pathlib import Path

import numpy as np
import pytest
from tiled_video import Capture, dribble, hm12_to_yuv420p, noise, sparse_capture

PAL = "-f tiledvideo -tiling hm12 -video_size 720x576"
RAW = "-f rawvideo -"


def stream_of(ffprobe, *arguments):
    return json.loads(ffprobe("-of json -show_streams", *arguments).text)["streams"][0]


@pytest.mark.parametrize(
    "height, rate, order, aspect, seconds",
    [(576, "25/1", "tt", "59:54", 0.2), (480, "30000/1001", "bb", "10:11", 0.166833)],
)
def test_a_cards_capture_is_tagged(ffprobe, height, rate, order, aspect, seconds):
    capture = Capture.make(5, 720, height)
    source = f"-f tiledvideo -tiling hm12 -video_size 720x{height}", capture.path
    stream = stream_of(ffprobe, *source)
    assert stream["codec_name"] == "tiledvideo"
    assert (stream["r_frame_rate"], stream["field_order"]) == (rate, order)
    assert (stream["sample_aspect_ratio"], float(stream["duration"])) == (aspect, seconds)
    assert (stream["color_range"], stream["color_space"]) == ("tv", "smpte170m")

    frame = json.loads(ffprobe("-of json -show_frames", *source).text)["frames"][0]
    assert (frame["interlaced_frame"], frame["top_field_first"]) == (1, order == "tt")


def test_framerate_is_obeyed(ffprobe):
    assert stream_of(ffprobe, PAL, "-framerate 50", Capture.make().path)["duration"] == "0.100000"


def test_transcoding_keeps_every_picture(ffmpeg, stock_ffmpeg):
    capture = Capture.make()
    ffmpeg(PAL, "-i capture.yuv -c:v ffv1 out.mkv")
    assert stock_ffmpeg("-i out.mkv", RAW).stdout == capture.video


def test_seeking_is_exact(ffmpeg):
    capture = Capture.make()
    assert ffmpeg(PAL, "-ss 0.12 -i capture.yuv", RAW).stdout == b"".join(capture.pictures[3:])
    assert ffmpeg(PAL, "-sseof -0.04 -i capture.yuv", RAW).stdout == capture.pictures[4]
    assert ffmpeg(PAL, "-stream_loop 1 -i capture.yuv", RAW).stdout == capture.video * 2


def test_past_four_gibibytes(ffmpeg):
    capture = Capture.make(1)
    last = sparse_capture(capture.path.read_bytes())
    assert ffmpeg(PAL, f"-ss {last / 25} -i huge.yuv", RAW).stdout == capture.video


def test_skipped_bytes(ffmpeg):
    capture = Capture.make()
    capture.path.write_bytes(bytes(777) + capture.path.read_bytes())
    result = ffmpeg(PAL, "-skip_initial_bytes 777 -ss 0.04 -i capture.yuv", RAW)
    assert result.stdout == b"".join(capture.pictures[1:])


@pytest.mark.parametrize("source", ["capture.yuv", "fifo", "-"])
def test_a_capture_stopped_in_mid_frame(ffmpeg, source):
    capture = Capture.make(3, extra=1000)
    data = capture.path.read_bytes()
    if source == "fifo":
        dribble("fifo", data)
    result = ffmpeg("-v warning", PAL, "-i", source, RAW, stdin=data if source == "-" else b"")
    assert result.stdout == capture.video
    assert len(result.stderr.splitlines()) == 1 and "last 1000 bytes" in result.stderr


def test_a_device(ffmpeg):
    assert ffmpeg(PAL, "-i /dev/zero -frames:v 2", RAW).stdout == bytes(2 * 622080)


@pytest.mark.parametrize(
    "options, words",
    [
        (PAL, ["1000 bytes", "622080"]),
        ("-f tiledvideo -tiling hm13 -video_size 16x16", ["hm13", "hm12, m420, nv12_col128"]),
        ("-f tiledvideo -tiling hm12", ["cannot tell the size"]),
        (PAL + " -stride 704", ["-stride 704", "-stride 720"]),
        ("-f tiledvideo -tiling m420 -video_size 16386x2", ["16386x2", "16384"]),
        ("-f tiledvideo -tiling m420 -video_size 16384x16384", ["detile convert"]),
        ("-f tiledvideo -tiling m420 -video_size 16x16 -pixel_format p010le", ["8 bits"]),
        ("-f tiledvideo -tiling m420 -video_size 16x16 -pixel_format rgb24", ["yuv420p, nv12"]),
        ("-f tiledvideo -tiling m420 -video_size 16x16 -framerate fast", ["-framerate fast"]),
    ],
)
def test_refusals_name_their_cause(ffmpeg, options, words):
    Path("short.yuv").write_bytes(bytes(1000))
    result = ffmpeg(options, "-i short.yuv -f null -", status="failure")
    assert all(word in result.stderr for word in words), result.stderr


def test_the_size_of_the_file_picks_the_producer(ffmpeg):
    tight = Capture.make(2, 640, 480)
    result = ffmpeg("-f tiledvideo -tiling hm12 -video_size 640x480 -i capture.yuv", RAW)
    assert result.stdout == tight.video
    assert "-stride 640" in result.stderr and "cannot tell" not in result.stderr


def test_a_warning_names_the_other_producers_option(ffmpeg):
    Path("dump.bin").write_bytes(noise(3133440 + 5))
    result = ffmpeg("-v warning -f tiledvideo -tiling sand8 -video_size 1920x1080 -i dump.bin", RAW)
    assert "give -buffer_height 1080" in result.stderr


def test_ten_bits_go_straight_to_each_format(ffmpeg):
    Path("dump.bin").write_bytes(noise(2 * 128 * 48))
    source = "-v verbose -f tiledvideo -tiling sand30 -video_size 192x32"

    def luma(option, kind):
        result = ffmpeg(source, option, "-i dump.bin", RAW)
        assert "auto_scale" not in result.stderr
        return np.frombuffer(result.stdout, kind)[: 192 * 32].astype(int)

    planar = luma("", "<u2")
    assert planar.max() == 1023
    assert (luma("-pixel_format p010le", "<u2") == planar << 6).all()
    for name in ("yuv420p", "nv12"):
        assert (luma(f"-pixel_format {name}", "u1") == np.minimum(255, (planar + 2) >> 2)).all()


def test_slice_threads_in_both_directions(ffmpeg):
    capture = Capture.make(2, 3840, 2176)
    source = "-threads 3 -f tiledvideo -tiling hm12 -video_size 3840x2176 -i capture.yuv"
    assert ffmpeg(source, RAW).stdout == capture.video
    again = ffmpeg(source, "-threads 3 -c:v tiledvideo -tiling hm12", RAW)
    assert again.stdout == capture.path.read_bytes()


@pytest.mark.skipif(platform.machine() != "x86_64", reason="these flags are x86's")
@pytest.mark.parametrize("flags, level", [("0", "scalar"), ("sse2", "sse2"), ("ssse3", "ssse3")])
def test_cpuflags_cap_the_kernels(ffmpeg, flags, level):
    capture = Capture.make(1)
    result = ffmpeg("-v verbose -cpuflags", flags, PAL, "-i capture.yuv", RAW)
    assert f"{level} kernels" in result.stderr
    assert result.stdout == capture.video


def test_the_decoder_takes_packets_from_another_demuxer(ffmpeg):
    capture = Capture.make(2)
    source = "-f rawvideo -s 720x576 -c:v tiledvideo -tiling hm12 -i capture.yuv"
    assert ffmpeg(source, RAW).stdout == capture.video


def times_of(ffprobe, name):
    text = ffprobe("-show_entries frame=best_effort_timestamp_time -of csv=p=0", name).text
    return [float(time.strip(",")) for time in text.split()]


@pytest.mark.parametrize("name", ["out.mkv", "out.nut", "out.avi"])
@pytest.mark.parametrize(
    "layout",
    # The first one's text has an odd length, which two of the containers pad.
    ["hm12 -stride 96 -frame_bytes 20000", "sand30 -column_height 100 -frame_bytes 20000"],
)
def test_a_copy_keeps_frames_layout_and_times(ffmpeg, ffprobe, name, layout):
    Path("dump.bin").write_bytes(noise(3 * 20000))
    source = f"-f tiledvideo -video_size 70x34 -framerate 10 -tiling {layout} -i dump.bin"
    ffmpeg(source, "-c copy", name)
    assert ffmpeg("-i", name, "-c copy", RAW).stdout == Path("dump.bin").read_bytes()
    assert ffmpeg("-i", name, "-fps_mode passthrough", RAW).stdout == ffmpeg(source, RAW).stdout
    assert times_of(ffprobe, name) == [0, 0.1, 0.2]


@pytest.mark.parametrize("name", ["tiled.mkv", "tiled.nut", "tiled.avi"])
def test_files_that_were_stored_still_open(ffmpeg, ffprobe, stock_ffprobe, name):
    """Never make these afresh: users have files like them."""
    path = Path(__file__).with_name("stored") / name
    frames = [bytes((i * step) % 251 for i in range(1536)) for step in (1, 2, 3)]
    pictures = b"".join(hm12_to_yuv420p(frame, 32, 32) for frame in frames)
    assert ffmpeg("-i", path, "-fps_mode passthrough", RAW).stdout == pictures
    assert times_of(ffprobe, path) == [0, 0.04, 0.2]
    assert stream_of(stock_ffprobe, path)["codec_tag_string"] == "DTIL"


def test_the_encoder_needs_a_tiling(ffmpeg):
    result = ffmpeg("-f lavfi -i testsrc2=d=0.04 -c:v tiledvideo", RAW, status="failure")
    assert "Give -tiling" in result.stderr


@pytest.mark.parametrize(
    "topic", ["demuxer=tiledvideo", "decoder=tiledvideo", "encoder=tiledvideo", "filter=detile"]
)
def test_help_has_every_tiling_and_option(ffmpeg, detile, topic):
    text = ffmpeg("-h", topic).text
    names = [line.split()[0] for line in detile("list").text.splitlines()[1:]]
    assert {"hm12", "nv12_block_linear", "nv15"} <= set(names)
    options = ["stride", "buffer_height", "column_height", "chroma_offset", "frame_bytes"]
    for word in names + options:
        assert word in text
