# SPDX-License-Identifier: BSD-2-Clause
"""detile convert, tile and list, with the distribution's ffmpeg on the other side."""

import json
import os
import resource
import signal
import subprocess
import tty
from pathlib import Path

import pytest
from programs import Program
from tiled_video import Capture, dribble, noise, sample_vectors, sparse_capture

PAL = "-t hm12 -s 720x576"
RAW = "-f rawvideo -"


def files():
    return sorted(os.listdir())


@pytest.mark.parametrize("vector", sample_vectors())
def test_samples(detile, vector):
    options = " ".join(vector.spelled("--{} {}")).replace("_", "-")
    detile("convert", vector.path, f"out.yuv -t {vector.tiling} -s {vector.size} {options}")
    assert Path("out.yuv").read_bytes() == vector.picture


@pytest.mark.parametrize("name", ["out.y4m", "OUT.MKV", "a b:c%d.mkv"])
def test_lossless_formats_keep_pictures_and_tags(detile, stock_ffmpeg, stock_ffprobe, name):
    capture = Capture.make(2)
    assert detile("convert capture.yuv", Path(name), PAL).stderr == ""
    assert stock_ffmpeg("-i", Path(name).resolve(), RAW).stdout == capture.video
    report = json.loads(stock_ffprobe("-of json -show_streams", Path(name).resolve()).text)
    stream = report["streams"][0]
    assert (stream["r_frame_rate"], stream["sample_aspect_ratio"]) == ("25/1", "59:54")
    assert stream["field_order"] in ("tt", "tb") and stream["color_range"] == "tv"


@pytest.mark.parametrize("name", ["out.y4m", "out.mkv"])
@pytest.mark.parametrize("size", ["2x2", "98x33"])
def test_ten_bits_and_odd_sizes(detile, stock_ffmpeg, name, size):
    options = f"-t sand30 -s {size} --buffer-height 48 --frame-bytes 20000"
    detile("convert - out.yuv", options, stdin=noise(40000))
    detile("convert -", name, options, stdin=noise(40000))
    assert stock_ffmpeg("-i", name, RAW).stdout == Path("out.yuv").read_bytes()


@pytest.mark.parametrize("name, frames", [("out.mp4", 5), ("out.png", 1)])
def test_lossy_formats_look_like_the_source(detile, stock_ffmpeg, name, frames):
    stock_ffmpeg("-f lavfi -i testsrc2=s=720x576:d=0.2 source.y4m")
    detile("tile source.y4m capture.yuv -t hm12")
    detile("convert capture.yuv", name, PAL)
    assert len(stock_ffmpeg("-i", name, "-pix_fmt gray", RAW).stdout) == frames * 720 * 576
    graph = "[0]format=yuv420p,setsar=1[a];[a][1]psnr=shortest=1"
    log = stock_ffmpeg("-i", name, "-i source.y4m -lavfi", graph, "-f null -").stderr
    assert float(log.split("PSNR y:")[1].split()[0]) > 35


def test_a_pipe_into_the_distributions_ffmpeg(detile, stock_ffmpeg):
    capture = Capture.make()
    y4m = detile("convert capture.yuv -", PAL).stdout
    assert stock_ffmpeg("-i -", RAW, stdin=y4m).stdout == capture.video


@pytest.mark.parametrize("source", ["capture.yuv", "fifo", "-"])
def test_a_capture_stopped_in_mid_frame(detile, source):
    capture = Capture.make(3, extra=1000)
    data = bytes(70001) + capture.path.read_bytes()
    capture.path.write_bytes(data)
    if source == "fifo":
        dribble("fifo", data)
    stdin = data if source == "-" else b""
    result = detile("convert", source, "out.yuv --skip-bytes 70001", PAL, stdin=stdin)
    assert Path("out.yuv").read_bytes() == capture.video
    assert len(result.stderr.splitlines()) == 1 and "warning" in result.stderr


@pytest.mark.parametrize("source", ["capture.yuv", "-"])
@pytest.mark.parametrize("start, frames", [(0, 2), (3, 1), (2, 100)])
def test_a_range_of_frames(detile, source, start, frames):
    capture = Capture.make()
    stdin = capture.path.read_bytes() if source == "-" else b""
    result = detile("convert", source, f"- --start {start} --frames {frames}", PAL, stdin=stdin)
    assert result.stdout.split(b"FRAME\n")[1:] == capture.pictures[start:start + frames]


def test_a_range_starts_at_time_zero(detile, stock_ffprobe):
    detile("convert", Capture.make().path, "out.mkv --start 3", PAL)
    times = stock_ffprobe("-show_entries packet=pts_time -of csv=p=0 out.mkv").text.split()
    assert times == ["0.000000", "0.040000"]


@pytest.mark.parametrize("source", ["capture.yuv", "-"])
def test_a_start_past_the_end(detile, source):
    stdin = Capture.make(2).path.read_bytes()
    result = detile("convert", source, "out.y4m --start 2", PAL, stdin=stdin, status=1)
    assert "--start 2 is past the last frame" in result.stderr and files() == ["capture.yuv"]


def test_an_endless_input_stops_after_the_frames_asked_for(detile):
    detile("convert /dev/zero out.yuv --frames 3", PAL)
    assert Path("out.yuv").read_bytes() == bytes(3 * 622080)


def test_past_four_gibibytes(detile):
    capture = Capture.make(1)
    last = sparse_capture(capture.path.read_bytes())
    detile(f"convert huge.yuv out.yuv --skip-bytes {last * 622080}", PAL)
    assert Path("out.yuv").read_bytes() == capture.video


def test_the_largest_picture(detile):
    side = 16384
    with open("huge.yuv", "wb") as file:
        file.seek(side * side * 3 // 2 - 2)
        file.write(b"uv")
    command = detile.command(f"convert huge.yuv - -t hm12 -s {side}x{side}")
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        end = subprocess.run(["tail", "-c", "2"], stdin=process.stdout, capture_output=True)
    assert (process.returncode, end.stdout) == (0, b"\0v")


@pytest.mark.parametrize(
    "arguments, status, words",
    [
        (f"convert short.yuv out.mkv {PAL}", 1, ["1000 bytes", "622080"]),
        (f"convert missing.yuv out.mkv {PAL}", 1, ["missing.yuv", "No such file"]),
        (f"convert . out.mkv {PAL}", 1, ["directory"]),
        (f"convert short.yuv nowhere/out.mkv {PAL}", 1, ["nowhere/out.mkv"]),
        (f"convert short.yuv out.mkv {PAL} --skip-bytes 1001", 1, ["--skip-bytes 1001", "1000"]),
        ("convert short.yuv short.yuv -y -t m420 -s 2x2", 1, ["is the input"]),
        ("convert short.yuv out.mkv -t hm13 -s 720x576", 2, ["hm13", "hm12, m420"]),
        ("convert short.yuv out.mkv -t hm12", 1, ["cannot tell the size", "too short"]),
        ("convert short.yuv out.mkv -t hm12 -s 720", 2, ["--size", "'720'"]),
        ("convert short.yuv out.mkv -t hm12 -s 20000x2", 2, ["20000x2", "16384"]),
        (f"convert short.yuv out.mkv {PAL} --stride 704", 2, ["--stride 704", "--stride 720"]),
        (f"convert short.yuv out.mkv {PAL} --stride -1", 2, ["--stride"]),
        (f"convert short.yuv out.mkv {PAL} --frames 0", 2, ["--frames"]),
        (f"convert short.yuv out.mkv {PAL} -r 0", 2, ["--rate"]),
        (f"convert short.yuv out.yuv {PAL} --pix-fmt p010le", 2, ["8 bits"]),
        (f"convert short.yuv out.y4m {PAL} --pix-fmt nv12", 2, ["nv12", ".yuv"]),
        (f"convert short.yuv out.avi {PAL}", 2, [".mkv, .mp4"]),
        ("tile short.yuv out.bin -t hm12", 1, ["short.yuv"]),
        ("tile short.yuv out.bin -t auto", 2, ["auto"]),
        ("untile", 2, ["--help"]),
        ("", 2, ["convert"]),
    ],
)
def test_refusals_name_their_cause_and_leave_nothing(detile, arguments, status, words):
    Path("short.yuv").write_bytes(bytes(1000))
    result = detile(arguments, status=status)
    assert all(word in result.stderr for word in words), result.stderr
    assert (files(), result.stdout) == (["short.yuv"], b"")


def test_an_existing_file_is_replaced_only_with_y_and_on_success(detile):
    capture = Capture.make(1)
    Path("out.yuv").write_text("precious")
    assert "-y" in detile("convert capture.yuv out.yuv", PAL, status=1).stderr
    detile("convert capture.yuv out.yuv -y -t hm12 -s 1920x1080", status=1)
    assert Path("out.yuv").read_text() == "precious"
    detile("convert capture.yuv out.yuv -y", PAL)
    assert Path("out.yuv").read_bytes() == capture.video


@pytest.mark.parametrize("name", ["out.yuv", "out.mkv", "out.mp4", "out.png"])
def test_a_full_disk(detile, name):
    Capture.make(2)
    os.symlink("/dev/full", name)
    assert "No space left" in detile("convert capture.yuv", name, PAL, status=1).stderr

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50000, 50000))

    os.remove(name)
    Path(name).write_text("precious")
    detile("convert -y capture.yuv", name, PAL, status=1, preexec_fn=limit)
    assert (files(), Path(name).read_text()) == (["capture.yuv", name], "precious")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_interrupting_a_live_capture_finishes_the_file(detile, stock_ffmpeg, stop):
    capture = Capture.make(3, extra=300000)
    command = detile.command("convert - out.mkv", PAL)
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        # A pipe holds less than the extra bytes, so the whole frames have been read after this.
        process.stdin.write(capture.path.read_bytes())
        process.stdin.flush()
        process.send_signal(stop)
        assert process.wait(60) == 0
    result = stock_ffmpeg("-i out.mkv", RAW)
    assert result.stdout == capture.video and "Duration: 00:00:00.12" in result.stderr


@pytest.mark.parametrize("command", ["convert - out.yuv -s 64x2", "tile - out.yuv"])
def test_a_live_input_that_fails_leaves_what_was_captured(detile, command):
    frame = bytes(range(128)) + bytes([128] * 64)  # The same as m420 and as yuv420p.
    y4m = b"YUV4MPEG2 W64 H2 F25:1\n" + (b"FRAME\n" + frame) * 100
    ours, theirs = os.openpty()
    tty.setraw(ours)
    with subprocess.Popen(detile.command(command, "-t m420"), stdin=ours) as process:
        with open(theirs, "wb") as device:  # Once it is closed, reading the other end fails.
            device.write(y4m if "tile" in command else frame * 100)
        assert process.wait(60) == 1
    assert (files(), Path("out.partial1.yuv").read_bytes()) == (["out.partial1.yuv"], frame * 100)


def test_progress_goes_to_a_terminal(detile):
    Capture.make(2)
    ours, theirs = os.openpty()
    subprocess.run(detile.command("convert capture.yuv out.yuv", PAL), stderr=theirs, check=True)
    assert b"1 of 2 frames" in os.read(ours, 1000)


def test_tile_writes_what_a_card_would(detile, stock_ffmpeg):
    capture = Capture.make(3)
    stock_ffmpeg("-f rawvideo -s 720x576 -i - -c:v ffv1 film.mkv", stdin=capture.video)
    detile("tile film.mkv out.hm12 -t hm12")
    assert Path("out.hm12").read_bytes() == capture.path.read_bytes()
    piped = detile("tile - - -t hm12", stdin=Path("film.mkv").read_bytes())
    assert piped.stdout == capture.path.read_bytes()


def test_tile_converts_and_scales_other_pictures(detile, stock_ffmpeg):
    stock_ffmpeg("-f lavfi -i color=white:s=100x100:d=0.08 frame%d.png")
    assert detile("tile frame%d.png - -t m420 -s 4x2").stdout == bytes([235] * 8 + [128] * 4) * 2


@pytest.mark.parametrize("size, luma", [("2x576", 81), ("2x720", 63)], ids=["bt601", "bt709"])
def test_tile_gives_rgb_the_matrix_of_the_new_size(detile, stock_ffmpeg, size, luma):
    stock_ffmpeg("-f rawvideo -pix_fmt rgb24 -s 8x8 -i - red.png", stdin=b"\xff\0\0" * 64)
    assert detile("tile red.png - -t m420 -s", size).stdout[0] == pytest.approx(luma, abs=1)


def test_tile_passes_over_a_damaged_packet(detile, stock_ffmpeg):
    stock_ffmpeg("-f lavfi -i color=white:s=64x64:d=1 -c:v mjpeg film.nut")
    # A 64x64 picture of nine components, for which the decoder's error code is -1.
    damaged = Path("film.nut").read_bytes().replace(b"\x08\0@\0@\x03", b"\x08\0@\0@\x09", 1)
    result = detile("tile - - -t m420 -s 2x2", stdin=damaged)
    assert len(result.stdout) == 24 * 6 and "1 damaged" in result.stderr


@pytest.mark.parametrize("job", ["convert a.hm12 - -s 720x576", "tile a.hm12 - -t m420"])
def test_standard_output_may_not_append_to_the_input(detile, job):
    before = Capture.make(2, name="a.hm12").path.read_bytes()
    result = Program("sh", "-c", '"$@" >> a.hm12', "sh", *detile.command(job))(status=1)
    assert "standard output is the input too" in result.stderr
    assert Path("a.hm12").read_bytes() == before
