# SPDX-License-Identifier: BSD-2-Clause
"""Linear layouts, Intel's and NVIDIA's tiles, cut frames and numbered inputs, on every route."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from tiled_video import hm12_to_yuv420p, noise

WIDTH, HEIGHT, FRAMES = 202, 70, 3
SIZE = f"{WIDTH}x{HEIGHT}"
BUFFER_HEIGHT = 128
# A plane's rows and then its bytes are cut into these digits, which are stored in that order.
Y_TILES = (-1, 32, 4, 8, 16), (0, 2, 3, 1, 4)
TILE_4 = (-1, 4, 2, 4, 4, 2, 4, 16), (0, 4, 1, 5, 2, 6, 3, 7)
FOUR_GOBS = (-1, 4, 4, 2, 8, 2, 2, 16), (0, 4, 1, 5, 2, 6, 3, 7)
TILES = {"nv12_y_tiled": Y_TILES, "p010_y_tiled": Y_TILES, "nv12_tile4": TILE_4,
         "p010_tile4": TILE_4, "nv12_block_linear": FOUR_GOBS}
NAMES = ["nv12", "nv21", "yuv420p", "yvu420", "p010", "yuv420p10le", "nv15", *TILES]


def pix_fmt_of(name):
    return "yuv420p10le" if "10" in name or name == "nv15" else "yuv420p"


def random_video(name, width, height):
    samples = FRAMES * (width * height + 2 * -(-width // 2) * -(-height // 2))
    if pix_fmt_of(name) == "yuv420p":
        return np.frombuffer(noise(samples), np.uint8)
    return np.frombuffer(noise(2 * samples), "<u2") & 1023


def plane_bytes(name, samples, stride, rows):
    if name == "nv15":
        bits = (samples[..., None] >> np.arange(10) & 1).astype(np.uint8)
        samples = np.packbits(bits.reshape(len(samples), -1), axis=1, bitorder="little")
    elif name.startswith("p010"):
        samples = samples << 6
    data = np.ascontiguousarray(samples).view(np.uint8)
    data = np.pad(data, ((0, rows - data.shape[0]), (0, stride - data.shape[1])))
    if name in TILES:
        data = data.reshape(TILES[name][0]).transpose(TILES[name][1])
    return data.tobytes()


@dataclass
class Dump:
    """Padded by no rule: wide rows, rows below the picture, a gap before chroma and a trailer."""

    name: str
    geometry: dict
    video: bytes
    data: bytes

    @classmethod
    def make(cls, name):
        stride = 512 if name in TILES else 438
        chroma_offset = stride * BUFFER_HEIGHT + 13
        frame_bytes = chroma_offset + stride * BUFFER_HEIGHT // 2 + 101
        video = random_video(name, WIDTH, HEIGHT)
        data = b""
        for frame in video.reshape(FRAMES, -1):
            chroma = frame[WIDTH * HEIGHT:].reshape(2, HEIGHT // 2, -1)
            chroma = chroma[::-1] if name in ("nv21", "yvu420") else chroma
            if not name.startswith("y"):
                chroma = chroma.transpose(1, 2, 0).reshape(1, HEIGHT // 2, -1)
            luma = frame[:WIDTH * HEIGHT].reshape(HEIGHT, WIDTH)
            buffer = plane_bytes(name, luma, stride, BUFFER_HEIGHT).ljust(chroma_offset, b"\0")
            for plane in chroma:
                buffer += plane_bytes(name, plane, stride // len(chroma), BUFFER_HEIGHT // 2)
            data += buffer.ljust(frame_bytes, b"\0")
        geometry = {
            "stride": stride,
            "buffer_height": BUFFER_HEIGHT,
            "chroma_offset": chroma_offset,
            "frame_bytes": frame_bytes,
        }
        if name == "nv12_block_linear":
            geometry["column_height"] = 32
        Path("dump.bin").write_bytes(data)
        return cls(name, geometry, video.tobytes(), data)

    def options(self, pattern, between=" "):
        fields = {"tiling": self.name, **self.geometry}
        return between.join(pattern.format(name, value) for name, value in fields.items())

    @property
    def rawvideo(self):
        return f"-f rawvideo -pix_fmt {pix_fmt_of(self.name)} -s {SIZE} -i -"


@pytest.fixture(params=NAMES)
def dump(request, in_scratch_folder):
    return Dump.make(request.param)


def test_the_command_goes_both_ways(detile, stock_ffmpeg, dump):
    geometry = (f"--{name.replace('_', '-')} {value}" for name, value in dump.geometry.items())
    options = f"-t {dump.name} -s {SIZE} " + " ".join(geometry)
    detile("convert dump.bin out.yuv", options)
    assert Path("out.yuv").read_bytes() == dump.video
    stock_ffmpeg(dump.rawvideo, "-c:v rawvideo video.nut", stdin=dump.video)
    detile("tile video.nut again.bin", options)
    assert Path("again.bin").read_bytes() == dump.data


def test_ffmpeg_reads_filters_and_writes(ffmpeg, dump):
    options = dump.options("-{} {}")
    result = ffmpeg(f"-f tiledvideo -video_size {SIZE}", options, "-i dump.bin -f rawvideo -")
    assert result.stdout == dump.video

    carrier = f"-f rawvideo -pix_fmt gray -s 2x{dump.geometry['frame_bytes'] // 2} -i dump.bin"
    graph = f"detile=size={SIZE}:" + dump.options("{}={}", ":")
    assert ffmpeg(carrier, "-vf", graph, "-f rawvideo -").stdout == dump.video

    result = ffmpeg(dump.rawvideo, "-c:v tiledvideo", options, "-f rawvideo -", stdin=dump.video)
    assert result.stdout == dump.data


@pytest.mark.parametrize(
    "name, size",
    # At an odd width, libswscale leaves out the last chroma of a row of p010.
    [("p010", (66, 49))]
    + [(name, (203, 71)) for name in ("nv12", "nv21", "yuv420p", "yuv420p10le")],
)
def test_tight_is_ffmpegs_rawvideo(detile, stock_ffmpeg, name, size):
    video = random_video(name, *size).tobytes()
    size_option = "-s {}x{}".format(*size)
    source = f"-f rawvideo -pix_fmt {pix_fmt_of(name)} {size_option} -i -"
    theirs = stock_ffmpeg(source, f"-pix_fmt {name} -f rawvideo -", stdin=video).stdout
    Path("theirs.bin").write_bytes(theirs)
    stock_ffmpeg(source, "-c:v rawvideo video.nut", stdin=video)
    detile(f"convert theirs.bin out.yuv -t {name} {size_option}")
    assert Path("out.yuv").read_bytes() == video
    detile(f"tile video.nut ours.bin -t {name}")
    assert Path("ours.bin").read_bytes() == theirs


def test_a_cut_frame_is_gray_where_it_lacks_colour(detile):
    width, height, size = 64, 48, 64 * 48 * 3 // 2
    data = noise(2 * size)
    Path("cut.bin").write_bytes(data)
    result = detile(f"convert cut.bin out.yuv -t hm12 -s {width}x{height} --frame-bytes {size}")
    assert result.stderr.count("is gray") == 1
    expected = b""
    for start in (0, size):
        frame = data[start:start + size]
        # As a picture of 64 rows, which has whole tiles of chroma.
        whole = frame[:width * height].ljust(width * 64, b"\0") + frame[width * height:]
        planes = hm12_to_yuv420p(whole.ljust(width * 96, b"\x80"), width, 64)
        expected += planes[:width * height] + planes[4096:][:768] + planes[5120:][:768]
    assert Path("out.yuv").read_bytes() == expected


def test_a_stored_layout_keeps_the_height_of_blocks(ffmpeg):
    dump = Dump.make("nv12_block_linear")
    ffmpeg(f"-f tiledvideo -video_size {SIZE}", dump.options("-{} {}"), "-i dump.bin -c copy s.mkv")
    assert ffmpeg("-i s.mkv -f rawvideo -").stdout == dump.video


def numbered_frames(numbers):
    frames = [noise(64 * 32 * 3 // 2, number) for number in numbers]
    for number, frame in zip(numbers, frames):
        Path(f"f{number:03}.hm12").write_bytes(frame)
    return [hm12_to_yuv420p(frame, 64, 32) for frame in frames]


def test_numbered_inputs_are_read_as_one(detile):
    pictures = numbered_frames(range(12))
    assert "warning" not in detile("convert f%03d.hm12 all.yuv -s 64x32").stderr
    assert Path("all.yuv").read_bytes() == b"".join(pictures)
    detile("convert f%03d.hm12 some.yuv -s 64x32 --start 9 --frames 2")
    assert Path("some.yuv").read_bytes() == b"".join(pictures[9:11])
    result = detile("convert -y f%03d.hm12 f007.hm12 --format yuv -s 64x32", status=1)
    assert "is the input too" in result.stderr


def test_a_numbered_input_with_a_gap_or_a_short_file_says_so(detile):
    pictures = numbered_frames([5, 6, 9])
    result = detile("convert f%03d.hm12 out.yuv -s 64x32 --padding tight")
    assert "first at f007.hm12: 2 missing" in result.stderr
    assert Path("out.yuv").read_bytes() == b"".join(pictures)
    Path("f006.hm12").write_bytes(noise(3000))
    result = detile("convert f%03d.hm12 short.yuv -s 64x32 --padding tight", status=1)
    assert "f006.hm12 has 3000 bytes" in result.stderr
