# SPDX-License-Identifier: BSD-2-Clause
"""The detile filter in the patched ffmpeg."""

import os
import subprocess
from pathlib import Path

import pytest
from programs import Program, major_version
from tiled_video import Capture, noise

RAW = "-f rawvideo -"


@pytest.mark.parametrize(
    "carrier, size",
    [("nv12 -s 720x576", ""), ("yuv420p -s 720x576", ""), ("gray -s 720x864", ":size=pal")],
)
@pytest.mark.parametrize("before", ["", "copy,"], ids=["packed", "padded"])
def test_each_carrier(ffmpeg, carrier, size, before):
    capture = Capture.make(3)
    source = f"-f rawvideo -pix_fmt {carrier} -i capture.yuv"
    result = ffmpeg(source, f"-vf {before}detile=hm12{size}", RAW)
    assert result.stdout == capture.video


def test_slice_threads(ffmpeg):
    capture = Capture.make(2, 3840, 2176)
    source = "-filter_threads 3 -f rawvideo -s 3840x2176 -i capture.yuv"
    assert ffmpeg(source, "-vf detile=hm12", RAW).stdout == capture.video


def frame_notes(ffmpeg, carrier, filters):
    return ffmpeg(f"-f rawvideo -pix_fmt {carrier} -i capture.yuv -vf {filters},showinfo -f null -")


def test_time_stamps_and_properties_are_kept(ffmpeg):
    Capture.make(2)
    tags = "setpts=PTS*3+7,setsar=4/3,setparams=field_mode=bff:range=pc:colorspace=bt709"
    log = frame_notes(ffmpeg, "nv12 -s 720x576", f"{tags},detile=hm12").stderr
    for word in ["pts:      7", "pts:     10", "sar:4/3", "i:B", "range:pc", "space:bt709"]:
        assert word in log


def test_a_gray_carriers_range_is_not_inherited(ffmpeg):
    Capture.make(1)
    log = frame_notes(ffmpeg, "gray -s 720x864", "setparams=range=pc,detile=hm12:pal").stderr
    assert "color_range:unknown" in log and "color_range:pc" not in log


@pytest.mark.parametrize("carrier", ["gray -s 720x864", "nv12 -s 720x576 -color_range pc"])
def test_nothing_converts_the_carrier_for_an_encoders_sake(ffmpeg, carrier):
    """MPEG-4 wants limited range, and from 7.1 FFmpeg negotiates that up the graph."""
    capture = Capture.make(1)
    graph = "-filter_complex detile=hm12:pal,split[raw][encoded]"
    outputs = "-map [encoded] -c:v mpeg4 -f null /dev/null -map [raw]"
    source = f"-f rawvideo -pix_fmt {carrier} -i capture.yuv"
    result = ffmpeg("-v verbose", source, graph, outputs, RAW)
    assert "and the filter 'Parsed_detile" not in result.stderr
    if "gray" in carrier:
        assert result.stdout == capture.video


def test_nothing_converts_the_carrier_for_a_filter_written_before(ffmpeg):
    if major_version(ffmpeg) < 7:
        pytest.skip("this FFmpeg does not negotiate ranges")
    Capture.make(1)
    graph = "-filter_complex [a]format=color_ranges=pc;[0]detile=hm12[a]"
    result = ffmpeg("-v verbose -f rawvideo -pix_fmt nv12 -s 720x576 -i capture.yuv", graph, RAW)
    assert "and the filter 'Parsed_format" in result.stderr
    assert "and the filter 'Parsed_detile" not in result.stderr


def test_ten_bits_are_kept_unless_format_says(ffmpeg):
    Path("capture.yuv").write_bytes(noise(128 * 96))
    filters = "detile=sand30:size=192x32"
    assert "fmt:yuv420p10le" in frame_notes(ffmpeg, "gray -s 128x96", filters).stderr
    assert "fmt:nv12" in frame_notes(ffmpeg, "gray -s 128x96", filters + ":format=nv12").stderr


@pytest.mark.parametrize(
    "carrier, options, words",
    [
        ("gray -s 720x576", "hm12", ["414720 bytes", "needs 622080"]),
        ("nv12 -s 720x576", "hm12:stride=730", ["stride=730", "stride=736"]),
        ("nv12 -s 720x576", "tiles", ["unknown tiling 'tiles'", "m420"]),
        ("nv12 -s 720x576", "hm12:format=p010le", ["8 bits"]),
        ("rgb24 -s 720x288", "hm12", ["gray, nv12, yuv420p or drm_prime"]),
    ],
)
def test_refusals_name_their_cause(ffmpeg, carrier, options, words):
    Capture.make(1)
    command = f"-f rawvideo -pix_fmt {carrier} -i capture.yuv -vf detile={options} -f null -"
    result = ffmpeg(command, status="failure")
    assert all(word in result.stderr for word in words), result.stderr


@pytest.fixture(scope="module")
def drm_graph(ffmpeg_prefix, tmp_path_factory):
    program = tmp_path_factory.mktemp("drm") / "drm_graph"
    environment = {**os.environ, "PKG_CONFIG_PATH": str(ffmpeg_prefix / "lib/pkgconfig")}
    query = "--cflags --libs --static libavfilter libavutil"
    flags = Program("pkg-config")(query, env=environment).text.split()
    source = Path(__file__).with_name("drm_graph.c")
    runpath = f"-Wl,-rpath,{ffmpeg_prefix}/lib"
    subprocess.run(["cc", "-Wall", "-Werror", source, "-o", program, runpath, *flags], check=True)
    return Program(program)


SAND128 = 0x07 << 56 | 4


@pytest.mark.parametrize(
    "tiling, descriptor, depth",
    [
        # format, modifier, then each plane's object, offset and pitch
        ("NC12", f"NV12 {SAND128 | 1632 << 8} 0 0 0 0 139264 0", ""),
        ("NC30", f"P030 {SAND128 | 1632 << 8} 0 0 0 0 139264 0", "10le"),
        ("Nc12", f"NV12 {SAND128} 0 0 1088 1 2088960 544", ""),
        ("nv12_32l32", f"NV12 {0x09 << 56 | 1} 0 0 1920 0 2088960 1920", ""),
        ("mt2110r", f"NV15 {0x0b00000000020001} 0 0 2400 1 2611200 2400", "10le"),
    ],
)
def test_drm_frames_through_a_graph(drm_graph, detile, tiling, descriptor, depth):
    data = noise(4177920)
    detile(f"convert - out.yuv -s 1920x1088 -t {tiling} --frame-bytes 4177920", stdin=data)
    result = drm_graph(f"detile=format=yuv420p{depth} 1920 1088 {descriptor}", stdin=data)
    assert result.stdout == Path("out.yuv").read_bytes()
    assert result.stderr == ""


def test_a_pools_buffer_stays_mapped_until_the_end(drm_graph):
    data = noise(6144)
    result = drm_graph("detile=format=nv12 64 64 NV12 0 0 0 64 0 4096 64", stdin=data,
                       env={**os.environ, "DRM_GRAPH_POOL": "1"})
    assert (result.stdout, result.stderr) == (data, "0 1 1 1 1 0 ")


def test_ten_bit_drm_frames_warn_when_cut(drm_graph):
    result = drm_graph(f"detile 96 32 P030 {SAND128 | 48 << 8} 0 0 0 0 4096 0", stdin=noise(6144))
    assert len(result.stdout) == 96 * 48
    assert "format=yuv420p10le" in result.stderr


@pytest.mark.parametrize(
    "descriptor, cause",
    [(f"NV12 {0x08 << 56 | 1} 0 0 64 0 4096 64", "AFBC"), ("NV12 0 0 0 64 0 4097 64", "has 6144")],
)
def test_bad_drm_frames_are_refused(drm_graph, descriptor, cause):
    assert cause in drm_graph("detile 64 64", descriptor, stdin=noise(6144), status=1).stderr
