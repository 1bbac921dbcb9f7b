# SPDX-License-Identifier: BSD-2-Clause
"""Finding an unknown layout: detile probe, -t auto, and auto in the demuxer and the filter."""

import json
import os
import random
import struct
import subprocess
import sys
from pathlib import Path

import pytest

WIDTH, HEIGHT = 640, 360
SIZE = f"{WIDTH}x{HEIGHT}"
PICTURE_BYTES = WIDTH * HEIGHT * 3 // 2
BLACK, FRAMES = 4, 7
# None is its tiling's first rule.
LAYOUTS = {
    "hm12": "--stride 640 --buffer-height 368",
    "nv12_col128": "--buffer-height 360",
    "mm21": "--frame-bytes 491520",
}


@pytest.fixture(scope="module")
def clip(stock_ffmpeg, tmp_path_factory):
    """A few black frames, then a test pattern."""
    path = tmp_path_factory.mktemp("detect") / "clip.y4m"
    stock_ffmpeg(f"-f lavfi -i testsrc2=s={SIZE} -vf tpad=start={BLACK} -frames:v {FRAMES}", path)
    return path


@pytest.fixture(scope="module")
def pictures(stock_ffmpeg, clip):
    return stock_ffmpeg("-i", clip, "-f rawvideo -").stdout


@pytest.fixture
def capture(detile, clip):
    """Writes dump.bin, which ends in mid-frame."""
    def make(tiling):
        detile("tile", clip, f"dump.bin -y -t {tiling} {LAYOUTS.get(tiling, '')}")
        data = Path("dump.bin").read_bytes()
        Path("dump.bin").write_bytes(data + data[-100_001:])
        return data + data[-100_001:]
    return make


def write_noise():
    Path("noise.bin").write_bytes(random.Random(1).randbytes(3 * PICTURE_BYTES + 1))


def paste(command, program):
    """Runs a printed command in a shell."""
    path = f"{Path(program.words[0]).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["bash", "-c", command], env={**os.environ, "PATH": path}, check=True,
                   stdin=subprocess.DEVNULL, capture_output=True, timeout=300)


@pytest.mark.parametrize("source", ["dump.bin", "-"])
@pytest.mark.parametrize("tiling", LAYOUTS)
def test_convert_finds_the_layout_and_loses_no_frame(detile, capture, pictures, tiling, source):
    data = capture(tiling)
    for asked in "auto", tiling:
        result = detile(f"convert {source} out.yuv -y -t {asked} -s {SIZE}", stdin=data)
        assert Path("out.yuv").read_bytes() == pictures
        assert f"chosen by the picture: --tiling {tiling} " in result.stderr


@pytest.mark.parametrize("source", ["dump.bin", "-"])
def test_demuxer_finds_the_layout(ffmpeg, capture, pictures, source):
    result = ffmpeg(f"-f tiledvideo -tiling auto -video_size {SIZE} -i {source} -f rawvideo -",
                    stdin=capture("nv12_col128"))
    assert result.stdout == pictures
    assert "-tiling nv12_col128 -stride 640 -buffer_height 360" in result.stderr


@pytest.mark.parametrize("source", ["dump.bin", "-"])
def test_filter_holds_black_frames_until_it_knows(detile, ffmpeg, clip, pictures, source):
    detile("tile", clip, "dump.bin -t nv12_32l32")
    result = ffmpeg(f"-f rawvideo -pix_fmt gray -s 640x576 -i {source}",
                    f"-vf detile=auto:size={SIZE} -f rawvideo -",
                    stdin=Path("dump.bin").read_bytes())
    assert result.stdout == pictures
    assert "tiling=nv12_32l32" in result.stderr


def test_noise_fails_auto_and_lists_candidates(detile):
    write_noise()
    result = detile(f"convert noise.bin out.yuv -t auto -s {SIZE}", status=1)
    assert "cannot tell" in result.stderr and result.stderr.count("\n  --tiling ") >= 2
    assert not Path("out.yuv").exists()
    result = detile(f"convert noise.bin out.yuv -t hm12 -s {SIZE}")
    assert "assuming --tiling hm12 --stride 720" in result.stderr


@pytest.mark.parametrize("options", [
    f"-f tiledvideo -tiling auto -video_size {SIZE} -i noise.bin",
    f"-f rawvideo -pix_fmt nv12 -s {SIZE} -i noise.bin -vf detile=auto"])
def test_noise_fails_auto_in_ffmpeg(ffmpeg, options):
    write_noise()
    assert "cannot tell the tiling" in ffmpeg(options, "-f null -", status="failure").stderr


@pytest.mark.parametrize("source", ["dump.bin", "-"])
@pytest.mark.parametrize("tiling", ["hm12", "nv12_10_col128"])
def test_probe_needs_nothing(detile, capture, tiling, source):
    data = capture(tiling)
    report = json.loads(detile(f"probe {source} --json", stdin=data).text)
    best = report["best"]
    assert (report["type"], report["verdict"], report["confident"]) == ("dump", "tiled", True)
    assert (best["tiling"], best["width"], best["height"]) == (tiling, WIDTH, HEIGHT)
    assert best["frame_bytes"] == len(data) // FRAMES - 100_001 // FRAMES
    assert best == report["candidates"][0] and best["frame"] >= BLACK


@pytest.mark.parametrize("name", ["it's a $dump; 1.bin", "-cam:0", "two\nlines"])
def test_printed_commands_can_be_pasted(detile, ffmpeg, capture, pictures, name):
    Path(name).write_bytes(b"header" + capture("mm21"))
    lines = detile(f"probe --skip-bytes 6 -s {SIZE} --", Path(name)).text.splitlines()
    assert lines[0].startswith(f"Tiled: mm21 at {SIZE}") and len(lines) < 16
    for program, start in (ffmpeg, "  ffmpeg "), (detile, "  detile "):
        [command] = [line for line in lines if line.startswith(start)]
        paste(command.replace("out.mkv", "out.yuv"), program)
        assert Path("out.yuv").read_bytes() == pictures
        Path("out.yuv").unlink()


@pytest.mark.parametrize("pix_fmt", ["nv12", "yuv420p", "p010le", "yuv420p10le"])
def test_linear_data_is_told(detile, stock_ffmpeg, clip, pix_fmt):
    stock_ffmpeg("-i", clip, f"-vf pad=640:368,fillborders=bottom=8 -pix_fmt {pix_fmt} -f rawvideo",
                 "plain.bin")
    text = detile("probe plain.bin").text
    assert text.startswith(f"Already linear, not tiled: {pix_fmt} at {SIZE}")
    assert f"-pixel_format {pix_fmt} -video_size 640x368 -i plain.bin -vf crop=640:360:0:0" in text
    report = json.loads(detile("probe --json plain.bin").text)
    assert (report["verdict"], report["best"]["tiling"]) == ("linear", None)
    detile(f"convert plain.bin out.yuv -t auto -s {SIZE} --pix-fmt {pix_fmt}")
    # Some versions of FFmpeg fill the spare bits of p010, and detile clears them.
    want = stock_ffmpeg("-i", clip, f"-pix_fmt {pix_fmt} -f rawvideo -").stdout
    top = slice(1, None, 2) if pix_fmt == "p010le" else slice(None)
    assert Path("out.yuv").read_bytes()[top] == want[top]


@pytest.mark.parametrize("source", ["dump.bin", "-"])
def test_no_option_is_needed(detile, ffmpeg, capture, pictures, source):
    data = capture("nv12_32l32")
    result = detile(f"convert {source} out.yuv", stdin=data)
    assert Path("out.yuv").read_bytes() == pictures
    assert f"-s {SIZE} --tiling nv12_32l32" in result.stderr
    result = ffmpeg(f"-f tiledvideo -i {source} -f rawvideo -", stdin=data)
    assert result.stdout == pictures
    assert f"-video_size {SIZE} -tiling nv12_32l32" in result.stderr


@pytest.mark.parametrize("source", ["dump.bin", "-"])
def test_a_wrong_tiling_is_obeyed_and_pointed_out(detile, ffmpeg, clip, source):
    detile("tile", clip, "dump.bin -t nv12_4l4")
    data = Path("dump.bin").read_bytes()
    results = [
        detile(f"convert {source} out.yuv -t m420 -s {SIZE}", stdin=data),
        ffmpeg(f"-f tiledvideo -tiling m420 -video_size {SIZE} -i {source} -f rawvideo -",
               stdin=data),
        ffmpeg(f"-f rawvideo -pix_fmt nv12 -s {SIZE} -i {source} -vf detile=m420 -f rawvideo -",
               stdin=data)]
    for result in results:
        assert result.stderr.count(f"the data is nv12_4l4 at {SIZE}") == 1, result.stderr
    as_told = detile(f"convert dump.bin - -t m420 -s {SIZE}").stdout
    detile("tile - again.bin -t m420", stdin=as_told)
    assert Path("again.bin").read_bytes() == data
    assert results[1].stdout == results[2].stdout == Path("out.yuv").read_bytes()


def test_a_header_is_found(detile, capture, pictures):
    Path("dump.bin").write_bytes(bytes(24) + capture("nv12_32l32"))
    result = detile(f"convert dump.bin out.yuv -s {SIZE} --skip-bytes 16")
    assert "--skip-bytes 24" in result.stderr
    assert Path("out.yuv").read_bytes() == pictures
    assert json.loads(detile("probe --json dump.bin").text)["best"]["skip_bytes"] == 24


@pytest.mark.parametrize("source", ["dump.bin", "-"])
def test_lost_bytes(detile, ffmpeg, stock_ffmpeg, source):
    stock_ffmpeg("-f lavfi -i testsrc2=s=720x480 -frames:v 12 clip.y4m")
    pictures = stock_ffmpeg("-i clip.y4m -f rawvideo -").stdout
    detile("tile clip.y4m dump.bin -t hm12")
    frame = 518400
    data = Path("dump.bin").read_bytes()
    data = data[:5 * frame + 100_000] + data[5 * frame + 100_000 + (128 << 10):]
    Path("dump.bin").write_bytes(data)
    demuxer = f"-f tiledvideo -tiling hm12 -video_size 720x480 -i {source}"

    told = detile(f"convert {source} out.yuv -t hm12 -s 720x480", stdin=data).stderr
    assert told.count("in frame 5,") == 1 and "--resync" in told
    assert "-resync 1" in ffmpeg(demuxer, "-f null -", stdin=data).stderr

    detile(f"convert {source} out.yuv -y -t hm12 -s 720x480 --resync", stdin=data)
    assert Path("out.yuv").read_bytes() == pictures[:5 * frame] + pictures[6 * frame:]
    packets = ffmpeg("-resync 1", demuxer, "-c copy -f framecrc -", stdin=data).text.splitlines()
    stamps = [int(line.split(",")[2]) for line in packets if not line.startswith("#")]
    assert stamps == [0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 11]


@pytest.mark.parametrize("name, expected", [
    ("film.mkv", "Matroska"), ("film.mp4", "QuickTime"), ("film.ts", "MPEG-TS"),
    ("film.y4m", "YUV4MPEG"), ("film.avi", "AVI")])
def test_probe_names_a_known_file(detile, stock_ffmpeg, clip, name, expected):
    stock_ffmpeg("-i", clip, name)
    os.rename(name, "unnamed")
    for options in "", f"-s {SIZE}":
        text = detile("probe unnamed", options).text
        assert expected in text and "tiling" not in text
    report = json.loads(detile("probe --json unnamed").text)
    assert (report["type"], report["confident"], report["candidates"]) == ("container", False, [])


def test_probe_says_when_it_cannot_tell(detile):
    write_noise()
    Path("zeros.bin").write_bytes(bytes(PICTURE_BYTES))
    for name, verdict in ("noise.bin", "unsure"), ("zeros.bin", "flat"):
        assert detile("probe", name).text.startswith("Cannot tell")
        report = json.loads(detile("probe --json", name).text)
        assert (report["verdict"], report["confident"], report["best"]) == (verdict, False, None)
        assert report["candidates"]
    assert "less than one frame" in detile("probe -", stdin=b"short", status=1).stderr


def test_probe_of_a_huge_file(detile, capture):
    capture("nv12_4l4")
    os.truncate("dump.bin", 64 << 30)
    assert detile("probe dump.bin").text.startswith(f"Tiled: nv12_4l4 at {SIZE}")


def test_sheet_shows_the_best_first(detile, stock_ffmpeg, capture):
    data = capture("hm12")
    detile(f"probe - -s {SIZE} --sheet sheet.png", stdin=data)
    width, height = struct.unpack(">II", Path("sheet.png").read_bytes()[16:24])
    rgb = stock_ffmpeg("-i sheet.png -pix_fmt rgb24 -f rawvideo -").stdout

    def panel(index, rows):
        left = 12 + 492 * index
        return b"".join(rgb[3 * (y * width + left):3 * (y * width + left + 480)] for y in rows)

    assert width == 12 + 4 * 492 and height > 270
    assert len({panel(i, range(12, 78)) for i in range(4)}) == 4, "each has its own label"
    # The pattern's first bar is red from top to bottom only if the layout is right.
    reds = [all(pixel[0] > 200 and pixel[1] < 60
                for pixel in (panel(i, [y])[3 * 40:] for y in range(240, 346))) for i in range(4)]
    assert reds[0] and not all(reds)


def test_sheet_replaces_nothing_unasked(detile, capture):
    capture("hm12")
    Path("sheet.png").write_text("mine")
    assert "-y" in detile("probe dump.bin --sheet sheet.png", status=1).stderr
    detile("probe - --sheet sheet.png -y", stdin=b"short", status=1)
    assert Path("sheet.png").read_text() == "mine"
    assert ".png" in detile("probe dump.bin --sheet sheet.jpg", status=2).stderr


def test_probe_of_the_real_mm21_frame(detile, samples):
    report = json.loads(detile("probe --json", samples / "mm21/puppets-480x288.mm21").text)
    best = report["best"]
    # Its last 18 rows are zero padding.
    assert (best["tiling"], best["width"], best["height"]) == ("mm21", 480, 270)
    assert report["other_sizes"] == ["480x288"]


def test_the_real_mm21_frame_needs_no_tiling(detile, ffmpeg, samples):
    frame = samples / "mm21/puppets-480x288.mm21"
    picture = (samples / "mm21/puppets-480x288.yuv").read_bytes()
    detile("convert", frame, "out.yuv -s 480x288")
    assert Path("out.yuv").read_bytes() == picture
    assert ffmpeg("-f tiledvideo -video_size 480x288 -i", frame, "-f rawvideo -").stdout == picture


def test_a_smooth_frame_of_words_is_no_tracker_module(detile):
    luma = b"".join(bytes([0, 47 + (x + y) // 60]) for y in range(338) for x in range(600))
    Path("dump").write_bytes(luma + b"\0\x80" * (600 * 169))
    assert json.loads(detile("probe --json dump").text)["best"]["layout"] == "p010"


def test_a_part_of_the_accuracy_set(detile):
    pytest.importorskip("skimage")
    bench = Path(__file__).resolve().parents[2] / "bench/detection"
    library = Path(detile.words[0]).parent / "libdetile.so"
    if not library.exists():
        pytest.skip("there is no libdetile.so beside the command")
    if b"__asan_init" in library.read_bytes():
        pytest.skip("Python cannot load a library that was built with ASan")
    command = [sys.executable, "-B", bench, "--pictures", "quick", "--verbose",
               "--cache", "clips", "--library", library]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("pix_fmt", ["yuyv422", "uyvy422", "yuv422p", "yuv444p", "gray", "rgb24"])
def test_other_raw_video_is_named_with_the_command_that_reads_it(detile, stock_ffmpeg, pix_fmt):
    stock_ffmpeg(f"-f lavfi -i mandelbrot=s=352x288 -frames:v 3 -pix_fmt {pix_fmt} -f rawvideo",
                 Path("a dump"))
    messages = detile("convert 'a dump' out.mkv", status=1).stderr
    assert f"{pix_fmt} at 352x288" in messages
    report = json.loads(detile("probe --json 'a dump'").text)
    raw = report["raw_video"]
    assert (report["confident"], raw["pixel_format"], raw["width"]) == (False, pix_fmt, 352)
    assert raw["ffmpeg"] in messages and raw["ffmpeg"] in detile("probe 'a dump'").text
    stock_ffmpeg(raw["ffmpeg"].removeprefix("ffmpeg").replace("out.mkv", "-f rawvideo again"))
    assert Path("again").read_bytes() == Path("a dump").read_bytes()
