# SPDX-License-Identifier: BSD-2-Clause
"""libdetile-av's recording reader, and the example player. They are built beside the command."""

import os
import re
from pathlib import Path

import pytest
from programs import Program
from vbi_checks import packets, probe, titles
from vbi_recordings import CAPTIONS, NTSC, captioned, subtitled

TEXT, ALL_KINDS, UPSTREAM = 1, 15, 1 << 30


def built(detile, name):
    path = Path(detile.words[0]).parent / "tests/vbi" / name
    if not path.exists():
        pytest.skip(f"{name} was not built")
    return Program(path)


@pytest.fixture
def listing(detile):
    """Gives the format's times, the streams, and the packets."""
    def run(arguments, **options):
        text = built(detile, "vbi_list_packets")(arguments, **options).text
        rows = [line.split(" ", 1) for line in text.splitlines()]
        [times] = ([int(n) for n in rest.split()] for kind, rest in rows if kind == "format")
        found = [rest.split() for kind, rest in rows if kind == "packet"]
        return (times, [rest.strip() for kind, rest in rows if kind == "stream"],
                [(*map(int, packet[:4]), packet[4]) for packet in found])

    return run


def of_stream(found, index):
    return [packet for packet in found if packet[0] == index]


@pytest.mark.parametrize(
    "recording", [subtitled(), captioned(offset=50000), captioned(offset=95439)])
def test_same_streams_as_the_patched_ffmpeg(listing, ffprobe, recording):
    option = "-vbi_streams text+cc+teletext+data"
    description = probe(ffprobe, recording.save(), option)
    times, streams, found = listing(f"in.mpg {ALL_KINDS}")
    assert times == [round(float(description["format"][key]) * 1e6)
                     for key in ("start_time", "duration")]
    assert streams == [f"{stream['codec_name']} {title or ''}".strip()
                       for stream, title in zip(description["streams"], titles(description))]
    theirs = [(p["stream_index"], p.get("pts", -2**63), p["data_hash"].split(":")[1])
              for p in packets(ffprobe, "in.mpg", option)]
    ours = [(index, pts, checksum) for index, pts, _, _, checksum in found]
    for index in range(len(streams)):
        assert of_stream(ours, index) == of_stream(theirs, index)


def test_cue_comes_before_its_picture(listing):
    captioned().save()
    found = listing(f"in.mpg {TEXT}")[2]
    assert len(of_stream(found, 2)) == 3
    for cue in of_stream(found, 2):
        assert all(picture[1] < cue[1] for picture in of_stream(found[:found.index(cue)], 0))


def test_pipe(listing):
    data = subtitled().save().read_bytes()
    _, streams, found = listing(f"in.mpg {ALL_KINDS}")
    _, piped_streams, piped = listing(f"pipe: {ALL_KINDS}", stdin=data)
    assert piped_streams == streams
    assert sorted(piped) == sorted(found)


@pytest.mark.parametrize("seconds, first_cue", [(0, 0), (2.5, 0), (4.2, 1), (5.5, 1), (99, 3)])
def test_seek_lands_on_a_key_frame_with_the_cue_on_screen(listing, seconds, first_cue):
    captioned().save()
    (start, duration), _, everything = listing(f"in.mpg {TEXT}")
    found = listing(f"in.mpg {TEXT} seek=7 seek={seconds}")[2]
    assert of_stream(found, 2) == of_stream(everything, 2)[first_cue:]
    _, pts, _, key, _ = of_stream(found, 0)[0]
    target = start / 1e6 + min(seconds, duration / 1e6)
    assert key and target - 1 < pts / 90000 < target + 0.02


@pytest.mark.parametrize("source", ["in.mpg", "pipe:"])
def test_jumps_are_taken_out_when_only_subtitles_are_read(listing, source):
    data = captioned(offset=5000).bytes() + captioned().bytes()
    Path("in.mpg").write_bytes(data)
    found = listing(f"{source} {TEXT} only=2", stdin=data)[2]
    starts = [start + shift for shift in (0, 300) for start, _, _ in CAPTIONS["cc1"]]
    assert [(packet[1] - found[0][1]) // NTSC + 30 for packet in found] == starts


def test_upstream_streams_only_on_request(listing, detile):
    captioned().save()
    assert listing("in.mpg 0")[1] == ["mpeg2video", "mp2"]
    # libavformat 62 is FFmpeg 8.
    libraries = Program("ldd")(built(detile, "vbi_list_packets").words[0]).text
    shared = re.search(r"libavformat\.so\.(\d+)", libraries)
    names = listing(f"in.mpg {UPSTREAM}")[1]
    assert [name for name in names if name != "ivtv_vbi"] == ["mpeg2video", "mp2"]
    if shared:
        assert ("ivtv_vbi" in names) == (int(shared[1]) >= 62)


def test_errors(detile, stock_ffmpeg):
    program = built(detile, "vbi_list_packets")
    stock_ffmpeg("-f lavfi -i sine -t 1 in.mkv")
    Path("zeros").write_bytes(bytes(100000))
    for name, message in ("missing", "cannot open"), ("in.mkv", "is matroska"), ("zeros", "not an"):
        assert message in program(name, "1", status=1).stderr
    assert "is a pipe" in program("pipe: 1 seek=1", stdin=captioned().bytes(), status=1).stderr


def test_player(detile):
    player = built(detile, "vbi_player")
    lines = player(captioned().save(), "5").text.splitlines()
    assert [line.split("}")[1] for line in lines if " cue " in line] == ["SECOND", "THIRD"]
    pictures = [float(line.split()[0]) for line in lines if "picture 176x144" in line]
    assert len(pictures) in (149, 150) and 5 <= pictures[0] < 5.04

    Path("in.yuv").write_bytes(bytes(64 * 32 * 3 // 2 * 50))
    assert player("in.yuv 1 nv12_4l4 64x32").text.count("picture 64x32") == 25


def test_the_player_takes_an_ordinary_file_and_a_pipe(detile, stock_ffmpeg):
    player = built(detile, "vbi_player")
    stock_ffmpeg("-f lavfi -i testsrc2=s=64x48:d=2 -c:v mpeg4 -g 10 film.mkv")
    assert player("film.mkv 1").text.count("picture 64x48") == 25
    assert player("pipe:", stdin=Path("film.mkv").read_bytes()).text.count("picture 64x48") == 50
    assert player("pipe:", stdin=captioned().bytes()).text.count(" cue ") == 3


def test_the_language_chooses_the_character_set(listing, ffprobe):
    subtitled().save()
    usual = of_stream(listing(f"in.mpg {TEXT}")[2], 2)
    named = of_stream(listing(f"in.mpg {TEXT}", env={**os.environ, "DETILE_LANGUAGE": "rus"})[2], 2)
    theirs = packets(ffprobe, "in.mpg", "-vbi_language rus -select_streams s")
    assert named != usual
    assert [packet[4] for packet in named] == [p["data_hash"].split(":")[1] for p in theirs]
