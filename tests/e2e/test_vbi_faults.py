# SPDX-License-Identifier: BSD-2-Clause
"""Damaged recordings, through each way in: what is whole comes out, at the right time."""

from pathlib import Path

import pytest
from vbi_checks import assert_cues, packets, parse_srt, read_cues
from vbi_recordings import CAPTIONS, NTSC, captioned, encode, shifted, vbi_pack

CUES = CAPTIONS["cc1"]


@pytest.fixture(params=["ffmpeg", "ffmpeg from a pipe", "detile"])
def extract(request):
    """Gives the cues, and the warnings about the VBI."""
    program = request.getfixturevalue(request.param.split()[0])

    def run(data):
        Path("in.mpg").write_bytes(data)
        if request.param == "detile":
            result = program("vbi in.mpg -")
        elif request.param == "ffmpeg":
            result = program("-i in.mpg -f srt -")
        else:
            result = program("-i - -f srt -", stdin=data)
        warnings = [line for line in result.stderr.splitlines() if "VBI" in line]
        return parse_srt(result.text), warnings

    return run


def idle(frame):
    return 100 <= frame < 110


FAULTS = {
    "10 damaged packets: truncated":
        lambda f, stamp, data: vbi_pack(stamp, data[:7] if idle(f) else data),
    "10 damaged packets: oversized":
        lambda f, stamp, data: vbi_pack(stamp, data + b"\x44" * 3000 * idle(f)),
    "10 damaged packets: wrong mask":
        lambda f, stamp, data: vbi_pack(stamp, data[:4] + b"\xff" + data[5:] if idle(f) else data),
    "10 missing packets": lambda f, stamp, data: b"" if idle(f) else vbi_pack(stamp, data),
    "300 repaired time stamps: zero": lambda f, stamp, data: vbi_pack(0, data),
    "200 repaired time stamps: repeated":
        lambda f, stamp, data: vbi_pack(stamp - f % 3 * NTSC, data),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_counted_in_one_warning(extract, fault):
    cues, warnings = extract(captioned().bytes(FAULTS[fault]))
    assert_cues(cues, CUES)
    assert len(warnings) == 1
    assert warnings[0].endswith("the VBI data has faults: " + fault.split(":")[0])


@pytest.mark.parametrize("offset", [0, 47717, 50000, 95439])
def test_wrapping_clocks_are_no_fault(extract, offset):
    cues, warnings = extract(captioned(offset=offset).bytes())
    assert_cues(cues, CUES)
    assert not warnings


def test_old_driver_without_pack_headers(extract):
    cues, _ = extract(captioned().bytes(lambda f, stamp, data: vbi_pack(stamp, data)[16:]))
    assert_cues(cues, CUES)


def test_starts_and_ends_in_mid_packet(extract, stock_ffprobe):
    data = captioned().bytes()
    cues, _ = extract(data[9000:-1000])
    start_time = "-v error -show_entries format=start_time -of csv=p=0 -"
    whole, cut = (float(stock_ffprobe(start_time, stdin=part).text) for part in (data, data[9000:]))
    assert_cues(cues, CUES, origin=whole - cut)


@pytest.mark.parametrize("offsets", [(0, 0), (0, 5000), (5000, 0)])
def test_joined_recordings(extract, offsets):
    cues, warnings = extract(b"".join(captioned(offset=offset).bytes() for offset in offsets))
    assert_cues(cues, CUES + shifted(CUES, 300))
    assert len(warnings) == 1 and "1 clock jump" in warnings[0]


@pytest.mark.parametrize("streams", ["-map 0", "-map 0:v -map 0:s", "-map 0:a -map 0:s"])
@pytest.mark.parametrize("source", ["in.mpg", "-"])
def test_joined_recordings_keep_in_step_with_what_ffmpeg_repairs(ffmpeg, streams, source):
    first, second = captioned(offset=100), captioned()
    first.caption(285, None, "CUT OFF")
    second.caption(8, 12, "UP")
    data = first.bytes() + second.bytes()
    Path("in.mpg").write_bytes(data)
    ffmpeg(f"-i {source} {streams} -c:v mpeg4 -c:a copy out.mkv", stdin=data)
    expected = CUES + [(285, 300, "CUT OFF"), (308, 312, "UP")] + shifted(CUES, 300)
    assert_cues(read_cues(ffmpeg, "out.mkv"), expected, frames=1.5)


def test_magic_inside_video_is_not_vbi(detile, ffprobe):
    data = bytearray(encode(NTSC))
    likeness = vbi_pack(50000, captioned().payload(30)) + vbi_pack(53003, b"itv0" + bytes(8))
    data[500:500 + len(likeness)] = likeness
    Path("in.mpg").write_bytes(data)
    assert "has no IVTV VBI data" in detile("vbi in.mpg out.srt", status=1).stderr
    assert {p["codec_type"] for p in packets(ffprobe, "in.mpg")} == {"video", "audio"}
