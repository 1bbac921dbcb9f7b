# SPDX-License-Identifier: BSD-2-Clause
"""-vbi_apply, and the search of a whole file, in the patched FFmpeg and in libdetile-av."""

import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from test_vbi_library import built
from vbi_checks import assert_cues, parse_srt, probe, titles
from vbi_recordings import (CAPTIONS, NTSC, PAL, Recording, captioned, labelled, odd, shifted,
                            subtitled)


@pytest.mark.parametrize("codec", ["-c:v mpeg4", "-c:v copy"])
def test_aspect(ffmpeg, stock_ffprobe, codec):
    def convert(option, recording):
        said = ffmpeg("-fflags +genpts", option, "-i", recording.save(), codec, "-an -sn out.mkv")
        shape = probe(stock_ffprobe, "out.mkv")["streams"][0]["display_aspect_ratio"]
        return shape, said.stderr.count("-vbi_apply aspect")

    assert convert("", subtitled()) == ("4:3", 1)
    assert convert("-vbi_apply aspect", subtitled()) == ("16:9", 0)
    assert convert("", subtitled(200)) == ("4:3", 0)


@pytest.mark.parametrize("period, tags", [(NTSC, {"title": "The News", "network": "WXYZ"}),
                                          (PAL, {"network": "Kanal Drei"})])
def test_title(ffprobe, period, tags):
    assert "tags" not in probe(ffprobe, labelled(period).save())["format"]
    found = probe(ffprobe, "in.mpg", "-vbi_apply title -vbi_streams none")["format"]["tags"]
    assert found == {**tags, "date": "2008-05-17"}


def numbered():
    """Each frame's pairs spell its number."""
    recording = Recording()
    for frame in range(recording.frames):
        recording.words(frame, [0x2020 + (frame // 64 << 8) + frame % 64])
        recording.words(frame, [0x4020 + frame % 64], second_field=True)
    return recording


def frames_in(video):
    """The number in each picture's user data, in the order of showing."""
    numbers = []
    for group in video.split(b"\0\0\1\xb8")[1:]:
        found = re.findall(rb"\0\0\x01\0(..).*?GA94\x03\x42\xff\xfc(..)\xfd(..)", group, re.S)
        for _, one, two in sorted(found):
            assert two == odd([0x40, one[1] & 127])
            numbers.append(((one[0] & 127) - 32) * 64 + (one[1] & 127) - 32)
    return numbers


@pytest.mark.parametrize("copies, seek, frames", [
    (1, "", range(300)), (1, "-ss 5", range(156, 300)), (2, "", [*range(300)] * 2)])
def test_each_pair_stays_on_its_picture(ffmpeg, copies, seek, frames):
    """FFmpeg starts at the first key frame after a seek."""
    Path("in.mpg").write_bytes(numbered().bytes() * copies)
    ffmpeg("-vbi_apply a53", seek, "-i in.mpg -an -sn -c:v mpeg2video -bf 2",
           "-vf setpts=N/FRAME_RATE/TB -r 30000/1001 out.mkv")
    assert frames_in(Path("out.mkv").read_bytes()) == list(frames)


@pytest.mark.parametrize("source, delay", [("in.mpg", 0), ("-", 36)])
def test_stock_ffmpeg_reads_the_captions_from_h264(ffmpeg, stock_ffmpeg, source, delay):
    data = captioned().save().read_bytes()
    said = ffmpeg("-fflags +genpts -vbi_apply a53 -i", source, "-an -sn -c copy copy.mkv",
                  stdin=data).stderr
    assert ("1.2 s late" in said) == (delay > 0)
    stock_ffmpeg("-i copy.mkv -c:v libx264 -preset veryfast h264.mkv")
    cues = parse_srt(stock_ffmpeg("-f lavfi -i movie=h264.mkv[out+subcc] -map 0:s -f srt -").text)
    assert_cues(cues[:2], shifted(CAPTIONS["cc1"][:2], delay))


def test_the_library_adds_the_same_captions(detile, ffprobe, monkeypatch):
    monkeypatch.setenv("DETILE_APPLY", "4")
    text = built(detile, "vbi_list_packets")(numbered().save(), "0").text
    theirs = probe(ffprobe, "in.mpg", "-vbi_apply a53 -select_streams v -show_packets"
                   " -show_data_hash adler32")["packets"]
    assert re.findall(r"packet 0 .* (\w+)", text) == [p["data_hash"][8:] for p in theirs]


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Ten recordings of 8 MiB, mostly padding. Only the last four have CC3."""
    early = Recording()
    for cue in CAPTIONS["cc1"]:
        early.caption(*cue)
    late = captioned()
    late.caption(150, 200, "Y OTRO", second_field=True)
    padding = b"\0\0\1\xbe\x68\0" + b"\xff" * 0x6800
    parts = [re.sub(b"(?=\0\0\1\xba\x44\0\x0c\x66)", lambda _: padding, recording.bytes())
             for recording in (early, late)]
    path = tmp_path_factory.mktemp("large") / "large.mpg"
    path.write_bytes(parts[0] * 6 + parts[1] * 4)
    return path


def test_a_late_service_is_found_in_64_mb(ffprobe, large):
    assert titles(probe(ffprobe, large))[2:] == ["CC1", "CC3"]
    said = ffprobe("-v debug", large).stderr
    assert int(re.search(r"Statistics: (\d+) bytes read", said)[1]) < 64e6 < large.stat().st_size


@pytest.fixture
def served(large):
    """Gives its URL on the loopback interface, and the list of the requests for it."""
    requests, data = [], memoryview(large.read_bytes())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            start = int(re.search(r"\d+", self.headers["Range"])[0])
            requests.append(self.headers)
            self.send_response_only(206)
            self.send_header("Content-Range", f"bytes {start}-{len(data) - 1}/{len(data)}")
            self.end_headers()
            try:
                self.wfile.write(data[start:])
            except OSError:
                pass  # The client has moved on.

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/large.mpg", requests
        server.shutdown()


def test_the_library_makes_few_requests(detile, served, monkeypatch):
    url, requests = served
    monkeypatch.setenv("no_proxy", "*")
    text = built(detile, "vbi_list_packets")(url, "1").text
    assert "stream ass CC3" in text and text.count("packet 2 ") == 30
    assert len(requests) < 30


def test_every_request_has_the_players_options(detile, served, monkeypatch):
    url, requests = served
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("DETILE_HEADERS", "Shelf: attic\r\n")
    assert "stream ass CC3" in built(detile, "vbi_list_packets")(url, "1").text
    assert {request["Shelf"] for request in requests} == {"attic"}


def test_ffmpeg_makes_few_requests(ffmpeg, served, monkeypatch):
    url, requests = served
    monkeypatch.setenv("no_proxy", "*")
    assert len(parse_srt(ffmpeg("-i", url, "-f srt -").text)) == 30
    assert len(requests) < 30
