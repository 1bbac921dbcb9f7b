# SPDX-License-Identifier: BSD-2-Clause
"""detile convert and ffmpeg -f v4l2, on the test driver."""

import json
import re
import signal
from dataclasses import replace
from pathlib import Path

import cards
import pytest
from capturing import Ffmpeg, decoded, described, running, wait_for
from cards import (BRIDGE, BRIDGE_MPLANE, CX18, CX18_6_1, IVTV, UVC, Buffer, Format, hm12, m420,
                   noise, planar, rows_of, video_of)
from programs import Program

M420 = Format("M420", 100, 66, [128], [128 * 99])
YUYV = Format("YUYV", 100, 66, [200], [200 * 66])


def camera_frames(count):
    return [m420(100, 66, seed, 128) for seed in range(count)]


@pytest.fixture(scope="module")
def pal_frames():
    return [hm12(720, 576, seed) for seed in range(3)]


def test_m420_with_padded_rows_by_streaming(capturer, plug_in):
    frames = camera_frames(40)  # More than the queue holds.
    assert capturer.pictures(plug_in(UVC, frames, [M420]).raw, 40) == video_of(frames)


@pytest.mark.parametrize("model", [IVTV, CX18_6_1], ids=["read", "streaming"])
def test_hm12(capturer, plug_in, pal_frames, model):
    assert capturer.pictures(plug_in(model, pal_frames).raw, 3) == video_of(pal_frames)


def test_the_command_needs_no_patched_libraries(detile_as_built, plug_in, ffmpeg, pal_frames):
    result = detile_as_built("convert", plug_in(CX18, pal_frames).raw, "out.mkv --frames 3")
    assert (decoded(ffmpeg, "out.mkv"), result.stderr) == (video_of(pal_frames), "")


def test_size_and_tags_come_from_the_driver(capturer, plug_in, ffmpeg, ffprobe):
    frames = [hm12(352, 224, seed) for seed in range(3)]
    card = plug_in(IVTV, frames, ntsc=True)
    assert "gives 352x224" in capturer(card.raw, "out.mkv", 3, size="352x240").stderr
    stream, times = described(ffprobe, "out.mkv")
    assert (stream["r_frame_rate"], times) == ("30000/1001", [0, 33, 67])
    assert stream["field_order"] in ("bb", "bt") and stream["sample_aspect_ratio"] == "105:121"
    assert (stream["color_space"], stream["color_range"]) == ("smpte170m", "tv")
    assert decoded(ffmpeg, "out.mkv") == video_of(frames)


def test_a_format_and_a_rate_can_be_asked_for(capturer, plug_in, ffmpeg, ffprobe):
    frames = [replace(frame, microseconds=i * 66667) for i, frame in enumerate(camera_frames(3))]
    capturer(plug_in(UVC, frames, [YUYV, M420]).raw, "out.mkv", 3, tiling="m420", rate=15)
    stream, times = described(ffprobe, "out.mkv")
    assert (stream["r_frame_rate"], times) == ("15/1", [0, 67, 133])
    assert stream["field_order"] == "progressive"
    assert decoded(ffmpeg, "out.mkv") == video_of(frames)


def test_the_command_finds_the_format_that_it_can_read(detile, plug_in):
    frames = camera_frames(5)
    card = plug_in(UVC, frames, [YUYV, M420])
    result = detile("convert", card.raw, "out.yuv --start 2 --frames 2")
    assert Path("out.yuv").read_bytes() == video_of(frames[2:4])
    assert "from YUYV to M420" in result.stderr


def test_ffmpeg_sets_the_standard_before_the_size(ffmpeg, plug_in):
    frames = [hm12(720, 480, 1)]
    source = "-f v4l2 -standard NTSC -i", plug_in(IVTV, frames).raw
    assert ffmpeg(*source, "-vframes 1 -f rawvideo -").stdout == video_of(frames)


@pytest.mark.parametrize(
    "model, format, options",
    [
        (BRIDGE, Format("NC30", 200, 64, [112], [3 * 128 * 112]), "--column-height 112"),
        (BRIDGE, Format("HM12", 64, 48, [96], [4608]), "--stride 64 --buffer-height 48"),
        (BRIDGE_MPLANE, Format("MT2T", 64, 64, [64, 64], [5632, 2560]), "--chroma-offset 5632"),
    ],
    ids=["sand", "allwinner", "mediatek"],
)
def test_drivers_that_count_rows_their_own_way(capturer, detile, plug_in, model, format, options):
    planes = [noise(size, size) for size in format.sizeimage]
    options += f" -t {format.fourcc} -s {format.width}x{format.height}"
    dump = b"".join(planes)
    detile(f"convert - dump.yuv {options} --frame-bytes {len(dump)}", stdin=dump)
    card = plug_in(model, [Buffer(planes)], [format])
    assert capturer.pictures(card.raw, 1) == Path("dump.yuv").read_bytes()


def test_three_planes_with_headers_and_strides_of_their_own(capturer, plug_in):
    planes = [noise(128 * 66, 1), noise(80 * 33, 2), noise(52 * 33, 3)]
    format = Format("YM12", 100, 66, [128, 80, 52], [len(plane) + 64 for plane in planes])
    card = plug_in(BRIDGE_MPLANE, [Buffer(planes, data_offset=64)], [format])
    shapes = (128, 100, 66), (80, 50, 33), (52, 50, 33)
    picture = b"".join(rows_of(plane, 0, *shape) for plane, shape in zip(planes, shapes))
    assert capturer.pictures(card.raw, 1) == picture


@pytest.mark.parametrize("stride, trailer", [(128, 0), (100, 4096)], ids=["padded", "trailer"])
def test_nv12_that_stock_ffmpeg_drops(capturer, plug_in, stride, trailer):
    data = noise(stride * 99 + trailer)
    card = plug_in(UVC, [Buffer([data])] * 2, [Format("NV12", 100, 66, [stride], [len(data)])])
    capturer(card.raw, "-pix_fmt yuv420p out.yuv" if capturer.is_ffmpeg else "out.yuv", 2)
    luma, pairs = rows_of(data, 0, stride, 100, 66), rows_of(data, 66 * stride, stride, 100, 33)
    assert Path("out.yuv").read_bytes() == planar(luma, pairs) * 2


def with_faults():
    """Slot 2 is damaged, 4 is short, and 6 to 8 are lost. Also returns the good frames."""
    frames = [replace(f, slot=s) for f, s in zip(camera_frames(8), [0, 1, 2, 3, 4, 5, 9, 10])]
    frames[2].state = cards.DAMAGED
    frames[4].planes = [frames[4].planes[0][:-1]]
    return frames, [frame for frame in frames if frame.slot not in (2, 4)]


def test_faults_are_counted_and_later_times_are_right(capturer, plug_in, ffmpeg, ffprobe):
    frames, good = with_faults()
    log = capturer(plug_in(UVC, frames, [M420]).raw, "out.mkv", 6).stderr
    assert "skipped 2 damaged buffers; the driver lost 3 frames" in log
    assert described(ffprobe, "out.mkv")[1] == [0, 33, 100, 167, 300, 333]
    assert decoded(ffmpeg, "out.mkv") == video_of(good)


def test_y4m_repeats_a_picture_for_each_that_is_missing(detile, plug_in):
    frames, good = with_faults()
    result = detile("convert", plug_in(BRIDGE, frames, [M420]).raw, "- --frames 6 -r 30")
    assert "skipped 1 damaged buffer; skipped 1 short buffer" in result.stderr
    shown = [good[i].picture for i in (0, 1, 1, 2, 2, 3, 3, 3, 3, 4, 5)]
    assert result.stdout.split(b"FRAME\n")[1:] == shown


def test_a_camera_that_is_slower_than_its_rate(detile, plug_in, ffprobe):
    frames = [replace(frame, microseconds=i * 200_000) for i, frame in enumerate(camera_frames(6))]
    node = plug_in(UVC, frames, [M420]).raw
    assert detile("convert", node, "out.mp4 --frames 6").stderr == ""
    assert described(ffprobe, "out.mp4")[1] == [0, 200, 400, 600, 800, 1000]
    assert "about 5 a second" in detile("convert", node, "out.y4m --frames 6").stderr


@pytest.fixture(params=[IVTV, UVC], ids=["read", "streaming"])
def model_and_frames(request, pal_frames):
    return request.param, pal_frames if request.param == IVTV else camera_frames(20)


def test_ctrl_c_ends_the_command_with_every_frame(detile, plug_in, ffmpeg, model_and_frames):
    model, frames = model_and_frames
    card = plug_in(model, frames, [M420], falls_silent=True)
    with running(detile, f"convert {card.raw} out.mkv") as process:
        card.wait_until_drained()
        process.send_signal(signal.SIGINT)
        assert process.wait(600) == 0
    assert decoded(ffmpeg, "out.mkv") == video_of(frames)


def test_ctrl_c_leaves_ffmpeg_a_file_that_plays(plug_in, ffmpeg):
    frames = [hm12(64, 32, seed) for seed in range(3)]
    with Ffmpeg(ffmpeg).start(plug_in(IVTV, frames).raw, "out.mkv", size="64x32") as process:
        wait_for(lambda: re.search(r"frame= *[1-9]", Path("log").read_text()))
        process.send_signal(signal.SIGINT)
        assert process.wait(600) == 255
    video = decoded(ffmpeg, "out.mkv")
    repeats = len(video) // len(frames[0].picture)
    assert video and video_of(frames + frames[-1:] * repeats).startswith(video)


def test_unplugging_keeps_what_was_captured(capturer, plug_in, ffmpeg, model_and_frames):
    model, frames = model_and_frames
    card = plug_in(model, frames, [M420], falls_silent=True)
    with capturer.start(card.raw, "out.mkv") as process:
        card.wait_until_drained()
        card.unplug()
        assert process.wait(600) == 1 or capturer.is_ffmpeg
    assert "was unplugged" in Path("log").read_text()
    name = "out.mkv" if capturer.is_ffmpeg else "out.partial1.mkv"
    assert decoded(ffmpeg, name) == video_of(frames)


@pytest.mark.parametrize("model", [IVTV, UVC], ids=["read", "streaming"])
def test_a_busy_node(capturer, plug_in, model):
    card = plug_in(model, formats=[M420])
    with cards.hold(card.raw, streaming=model == UVC):
        assert f"{card.raw} is busy" in capturer(card.raw, "out.mkv", status="failure").stderr
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    "model, formats, node, tiling, cause",
    [
        (UVC, [M420], "other", None, "not a video capture device: it is a node for metadata"),
        (IVTV, [], "vbi", None, "not a video capture device: it is a VBI node"),
        (IVTV, [], "mpeg", None, "gives MPEG"),
        (UVC, [replace(M420, fourcc="MT21")], "raw", None, "none of detile's layouts: .* MT21"),
        (UVC, [YUYV, M420], "raw", "hm12", "does not offer hm12: it has only YUYV, M420"),
        (UVC, [replace(M420, sizeimage=[999])], "raw", None, "sizeimage 999.* too small"),
        (UVC, [replace(M420, fields=cards.FIELD_AFTER_FIELD)], "raw", None, "one field after"),
    ],
    ids=["metadata", "vbi", "mpeg", "unknown", "not-offered", "sizeimage", "fields"],
)
def test_refusals_name_their_cause(capturer, plug_in, model, formats, node, tiling, cause):
    path = getattr(plug_in(model, formats=formats), node)
    assert re.search(cause, capturer(path, "out.mkv", tiling=tiling, status="failure").stderr)
    assert list(Path().iterdir()) == []


def test_a_node_as_standard_input_is_only_read(detile, plug_in, pal_frames):
    command = detile.command("convert - out.yuv -t hm12 -s 720x576 --stride 720 --frames 1")
    Program("sh", "-c", f'"$@" < {plug_in(IVTV, pal_frames).raw}', "sh", *command)()
    assert Path("out.yuv").read_bytes() == pal_frames[0].picture


def test_ffmpeg_lists_the_layouts(ffmpeg, plug_in):
    two_planes = Format("MM21", 64, 64, [64, 64], [4096, 2048])
    for card, name in (plug_in(IVTV), "hm12"), (plug_in(BRIDGE_MPLANE, [], [two_planes]), "mm21"):
        log = ffmpeg("-f v4l2 -list_formats all -i", card.raw, status=None).stderr
        assert re.search(f"Raw +: +{name} :", log), log


def test_a_copy_keeps_the_drivers_bytes(ffmpeg, plug_in):
    frames = camera_frames(3)
    ffmpeg("-f v4l2 -i", plug_in(UVC, frames, [M420]).raw, "-vframes 3 -c copy out.mkv")
    stored = ffmpeg("-i out.mkv -c copy -f rawvideo -").stdout
    assert stored == b"".join(frame.planes[0] for frame in frames)
    assert decoded(ffmpeg, "out.mkv") == video_of(frames)


def test_probe_tells_what_a_node_offers_even_when_it_is_busy(detile, plug_in):
    card = plug_in(UVC, formats=[M420, YUYV])
    with cards.hold(card.raw, streaming=True):
        text = detile("probe", card.raw).text
        report = json.loads(detile("probe --json", card.raw).text)
    assert re.search(r"M420 +m420 .* 100x66\nYUYV +- ", text) and "--stride 128" in text
    offers = [(offer["fourcc"], offer["tiling"]) for offer in report["formats"]]
    assert offers == [("M420", "m420"), ("YUYV", None)]
    assert (report["current"]["stride"], report["current"]["rate"]) == (128, "30")
    assert (report["type"], report["methods"]) == ("device", ["streaming"])
