# SPDX-License-Identifier: BSD-2-Clause
"""The kernel's own test driver, vivid: a driver that we did not write."""

import fcntl
import mmap
import os
import re
import struct
import subprocess
from pathlib import Path

import pytest
from cards import noise, planar, rows_of
from programs import Program

SINGLE, MULTI, OUTPUT = "/dev/video50", "/dev/video51", "/dev/video52"
WIDTH, HEIGHT = 320, 180
v4l2_ctl = Program("v4l2-ctl", "-d")


def set_format(node, fourcc, more=""):
    """Colour squares that stand still, without the text that changes from frame to frame."""
    size = f"width={WIDTH},height={HEIGHT}"
    v4l2_ctl(node, "-c osd_text_mode=2,test_pattern=4", f"-v {size},pixelformat={fourcc}{more}")


@pytest.fixture(scope="module")
def picture(tmp_path_factory):
    """As v4l2-ctl captures it without padding."""
    path = tmp_path_factory.mktemp("vivid") / "picture.yuv"
    set_format(SINGLE, "YU12", f",bytesperline={WIDTH}")
    v4l2_ctl(SINGLE, f"--stream-mmap --stream-count=1 --stream-to={path}")
    assert len(set(path.read_bytes())) > 10
    return path.read_bytes()


@pytest.mark.parametrize(
    "node, fourcc",
    [(SINGLE, "NV12"), (SINGLE, "NV21"), (SINGLE, "YV12"), (MULTI, "YU12"), (MULTI, "NM12"),
     (MULTI, "YM21")],
)
def test_padded_linear_formats(detile, picture, node, fourcc):
    set_format(node, fourcc, ",bytesperline=384")
    assert "--stride 384" in detile("convert -v", node, "out.yuv --frames 2").stderr
    assert Path("out.yuv").read_bytes() == picture * 2


@pytest.mark.parametrize("node, name", [(SINGLE, "nv21"), (MULTI, "NM12"), (MULTI, None)])
def test_ffmpeg_on_formats_and_nodes_that_it_lacked(ffmpeg, picture, node, name):
    set_format(node, "YU12")
    source = f"-f v4l2 {f'-input_format {name}' if name else ''} -i {node}"
    assert ffmpeg(source, "-vframes 1 -f rawvideo -").stdout == picture


@pytest.mark.parametrize("options", ["", "-input_format nv12 -video_size 640x360 -framerate 25"])
def test_ffmpegs_packets_are_those_of_the_distributions(ffmpeg, options):
    def packets(program):
        set_format(SINGLE, "YUYV")
        text = program(f"-f v4l2 {options} -i {SINGLE} -vframes 2 -c copy -f framemd5 -").text
        header = re.findall(r"#(?:tb|codec_id|dimensions|sar) .*", text)
        return header, re.findall(r"(\d+, \w{32})\n", text)

    ours = packets(ffmpeg)
    assert ours == packets(Program("ffmpeg", "-nostdin"))
    assert "#codec_id 0: rawvideo" in ours[0] and len(ours[1]) == 2


def test_an_output_is_no_capture_device(capturer):
    assert "it is a video output" in capturer(OUTPUT, "out.mkv", status="failure").stderr


def exported_buffer(node):
    """A dma-buf of the node's first buffer."""
    fcntl.ioctl(node, 0xC0145608, struct.pack("5I", 1, 1, 1, 0, 0))  # VIDIOC_REQBUFS
    request = struct.pack("4Ii11I", 1, 0, 0, os.O_RDWR, *[0] * 12)
    return struct.unpack_from("i", fcntl.ioctl(node, 0xC0405610, request), 16)[0]  # VIDIOC_EXPBUF


@pytest.fixture
def sync_calls():
    """A function that gives the flags and the result of each ioctl that a dma-buf has had."""
    tracing = Path("/sys/kernel/tracing")
    probes = "p:call dma_buf_ioctl flags=+u0($arg3):u64\nr:done dma_buf_ioctl result=$retval:s64\n"
    (tracing / "kprobe_events").write_text(probes)
    (tracing / "events/kprobes/enable").write_text("1")
    yield lambda: re.findall(r"(?:flags|result)=\S+", (tracing / "trace").read_text())
    (tracing / "events/kprobes/enable").write_text("0")


def test_real_dma_bufs_through_the_filter(detile, guest_files, sync_calls):
    def filtered(descriptor, **more):
        command = [guest_files / "drm_graph", "detile", "300", "96", "NV12", *descriptor.split()]
        environment = {**os.environ, "DRM_GRAPH_DIRECT": "1", **more}
        return subprocess.run(command, stdin=fd, capture_output=True, env=environment)

    set_format(SINGLE, "NV12", f",bytesperline={WIDTH}")
    data = noise(WIDTH * 96 * 2)
    with open(SINGLE, "r+b", buffering=0) as node, open(exported_buffer(node), "r+b", 0) as fd:
        with mmap.mmap(fd.fileno(), len(data)) as memory:
            memory[:] = data
        planes = "0 0 320 0 30720 320"
        linear, tiled = filtered(f"0 {planes}"), filtered(f"{0x09 << 56 | 1} {planes}")
        too_far = filtered("0 0 0 320 0 90000 320")
        pooled = filtered(f"0 {planes}", DRM_GRAPH_POOL="1")

    rows = rows_of(data, 0, 320, 300, 96), rows_of(data, 30720, 320, 300, 48)
    assert (linear.stdout, linear.stderr) == (planar(*rows), b"")
    assert (pooled.stdout, pooled.stderr) == (planar(*rows), b"0 1 1 1 1 0 ")
    geometry = "--stride 320 --buffer-height 96 --chroma-offset 30720 --frame-bytes 51200"
    detile("convert - out.yuv -t nv12_32l32 -s 300x96", geometry, stdin=data[:51200])
    assert tiled.stdout == Path("out.yuv").read_bytes()
    assert too_far.returncode == 1 and b"has 90112" in too_far.stderr
    # DMA_BUF_SYNC_READ, and then that with DMA_BUF_SYNC_END, for each frame that was not refused.
    assert sync_calls() == ["flags=1", "result=0", "flags=5", "result=0"] * 7
