# SPDX-License-Identifier: BSD-2-Clause
"""Asking ffmpeg for the VBI streams, and where an output that has them ends."""

import time
from pathlib import Path

import pytest
from programs import major_version
from vbi_checks import assert_cues, packets, probe, read_cues, titles
from vbi_recordings import CAPTIONS, PAL, Recording, captioned, shifted

pytestmark = pytest.mark.usefixtures("guest_part")

CUES = CAPTIONS["cc1"]
COPY = "-c:v copy -c:a copy"


@pytest.fixture
def mine():
    Path("mine.srt").write_text("1\n00:00:01,000 --> 00:00:02,000\nMy own words\n\n")


@pytest.mark.parametrize("before, after, expected", [
    ("", "", [None]),
    ("", "-map 0 -map 1", [None, "CC1", "CC3"]),
    ("-vbi_streams text", "", ["CC1"]),
    ("-vbi_service auto", "", ["CC1"]),
    ("-vbi_service cc3", "-map 0 -map 1", ["CC3", "CC1", None]),
    ("", "-map 0:v -map 0:a -map 0:s -map 1", ["CC1", "CC3", None]),
    ("", "-map 0:v -map 0:a -map 0:s? -map 1", ["CC1", "CC3", None]),
    ("", "-map 0:v -map 0:a -map 0:3 -map 1", ["CC3", None]),
    ("", "-map 0 -map -0:s:0 -map 1", [None, "CC3"]),
])
def test_a_stream_that_is_asked_for_keeps_its_place(ffmpeg, ffprobe, mine, before, after, expected):
    ffmpeg("-fflags +genpts", before, "-i", captioned().save(), "-i mine.srt", after, COPY, "o.mkv")
    assert titles(probe(ffprobe, "o.mkv"))[2:] == expected


@pytest.mark.parametrize("request_", [
    "-vbi_streams text -i in.mpg -map 0", "-vbi_service cc1 -i in.mpg -map 0",
    "-i in.mpg -map 0:v -map 0:s", "-i in.mpg -map 0:0 -map 0:2"])
def test_a_stream_that_is_asked_for_is_never_left_out(ffmpeg, request_):
    captioned().save()
    assert "left out" not in ffmpeg(request_, "-c copy out.mp4", status="failure").stderr


def test_a_copy_of_the_stream_is_an_ordinary_one(ffmpeg):
    ffmpeg("-fflags +genpts -i", captioned().save(), "-c copy copy.mkv")
    Path("list.txt").write_text("file copy.mkv\n")
    ffmpeg("-f concat -i list.txt -map 0 -c copy out.mp4", status="failure")


@pytest.mark.parametrize("codec", ["srt", "copy"])
@pytest.mark.parametrize("before, source, after", [
    ("-ss 2 -t 3", "in.mpg", ""), ("", "in.mpg", "-ss 2 -to 5"), ("-t 5", "-", "-ss 2")])
def test_cues_alone_are_cut_to_the_range(ffmpeg, before, after, source, codec):
    data = captioned().save().read_bytes()
    ffmpeg(before, "-i", source, after, "-map 0:s:0 -c", codec, "out.mkv", stdin=data)
    assert_cues(read_cues(ffmpeg, "out.mkv", "-copyts"), [(0, 30, "FIRST"), (70, 90, "SECOND")])


def test_a_limit_on_the_cues_does_not_end_the_picture(ffmpeg, ffprobe):
    ffmpeg("-fflags +genpts -i", captioned().save(), "-c copy -frames:s 1 out.mkv")
    assert len(packets(ffprobe, "out.mkv", "-select_streams v")) == 300
    assert_cues(read_cues(ffmpeg, "out.mkv"), CUES[:1])


def test_cues_that_are_asked_for_may_outlast_another_input(ffmpeg):
    ffmpeg("-i", captioned().save(), "-f lavfi -i sine=d=1 -map 1 -map 0:s:0 -c:a copy out.mkv")
    assert_cues(read_cues(ffmpeg, "out.mkv"), CUES)


def test_a_short_output_does_not_end_the_cues_of_another(ffmpeg):
    Path("in.mpg").write_bytes(captioned(offset=500).bytes() + captioned().bytes())
    ffmpeg("-i in.mpg -frames:v 1 first.png all.srt")
    assert_cues(read_cues(ffmpeg, "all.srt"), CUES + shifted(CUES, 300), frames=1.5)


def test_the_last_cue_survives_fix_sub_duration(ffmpeg):
    assert_cues(read_cues(ffmpeg, captioned().save(), "-fix_sub_duration"), CUES)


def test_a_size_limit_is_not_overshot(ffmpeg):
    Recording(seconds=20).save()
    for name, option in ("plain", "-sn"), ("guest", ""):
        ffmpeg(f"-fflags +genpts -i in.mpg {option} -c copy -fs 300000 {name}.mkv")
    assert Path("guest.mkv").stat().st_size < Path("plain.mkv").stat().st_size * 1.1


def test_the_muxers_own_shortest_flag_drops_nothing_more(ffmpeg, ffprobe):
    if major_version(ffmpeg) >= 8:
        pytest.skip("FFmpeg 8 has no such flag")
    captioned(seconds=20).save()
    for name, option in ("plain", "-sn"), ("guest", ""):
        ffmpeg(f"-fflags +genpts -i in.mpg {option} -c copy -shortest -fflags +shortest",
               f"-max_interleave_delta 100M {name}.mkv")
    for kind in "va":
        plain, guest = (len(packets(ffprobe, name, f"-select_streams {kind}"))
                        for name in ("plain.mkv", "guest.mkv"))
        assert guest == plain > 590
    assert_cues(read_cues(ffmpeg, "guest.mkv"), CUES)


def test_a_cue_is_divided_between_segments(ffmpeg):
    ffmpeg("-fflags +genpts -i", captioned().save(), "-map 0 -c copy -f segment -segment_time 5",
           "out%d.mkv")
    before, after = (read_cues(ffmpeg, name, "-copyts") for name in ("out0.mkv", "out1.mkv"))
    assert before[-1][2] == after[0][2] == "SECOND"
    assert before[-1][1] == pytest.approx(after[0][0], abs=0.002)


def test_no_teletext_is_lost_between_segments(ffmpeg, ffprobe):
    def count(paths):
        return sum(len(packets(ffprobe, path, "-select_streams s")) for path in paths)

    recording = Recording(PAL)
    for frame in range(recording.frames):
        recording.subtitle(frame, "Immer")
    recording.save()
    for output in "whole.nut", "-f segment -segment_time 2 part%d.nut":
        ffmpeg("-fflags +genpts -vbi_streams teletext -i in.mpg -map 0 -c copy", output)
    assert count(Path().glob("part*.nut")) == count(["whole.nut"]) > 0


def test_a_read_rate_goes_by_the_picture(ffmpeg):
    """Load can only make it slower."""
    start = time.monotonic()
    ffmpeg("-fflags +genpts -readrate 20 -i", captioned(seconds=20).save(), "-c copy out.mkv")
    assert time.monotonic() - start > 0.8


@pytest.mark.parametrize("options", [
    "-abort_on empty_output -ss 100 -c copy",
    "-abort_on empty_output -t 2 -c copy",
    "-abort_on empty_output_stream -t 0.5 -c copy",
    "-map 0 -an -c copy -tag mpg2",
    f"{COPY} -max_muxing_queue_size 1 -muxing_queue_data_threshold 1",
    "-an -c:v mpeg4 -s 32x32 -vf trim=9 -max_muxing_queue_size 1 -muxing_queue_data_threshold 1",
])
def test_options_for_all_streams_pass_a_guest_by(ffmpeg, options):
    recording = Recording()
    for start in range(30, 270, 20):
        recording.caption(start, start + 8, "HI")
    recording.save()
    plain, guest = (ffmpeg(before, "-fflags +genpts -i in.mpg", options, "out.mkv", status=None)
                    for before in ("-vbi_streams none", ""))
    assert (plain.status != 0) == ("-ss 100" in options), plain.stderr
    assert guest.status == plain.status, guest.stderr


def test_an_option_for_subtitles_reaches_a_guest(ffmpeg):
    ffmpeg("-fflags +genpts -i", captioned().save(), "-c copy -frames 300 -frames:s 2 out.mkv")
    assert_cues(read_cues(ffmpeg, "out.mkv"), CUES[:2])
