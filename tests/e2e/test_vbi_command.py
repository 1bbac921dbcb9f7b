# SPDX-License-Identifier: BSD-2-Clause
"""detile vbi, and detile probe on a recording."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from programs import Program
from vbi_checks import assert_cues, packets, parse_srt, probe, read_cues, titles
from vbi_recordings import (CAPTIONS, NTSC, PAL, SUBTITLES, Recording, captioned, encode, letters,
                            shifted, subtitled, vbi_pack)

CUES = CAPTIONS["cc1"]


@pytest.mark.parametrize("extension", ["srt", "vtt", "ass", "scc", "mkv"])
def test_formats_read_back(detile, stock_ffmpeg, extension):
    captioned().save()
    for option, expected in ("", CUES), ("--service CC3", CAPTIONS["cc3"]):
        detile(f"vbi -y in.mpg out.{extension} {option}")
        assert_cues(read_cues(stock_ffmpeg, f"out.{extension}", "-copyts"), expected)


def test_scc_time_code_keeps_to_the_clock(detile, stock_ffmpeg):
    recording = Recording()
    recording.caption(107900, 107950, "AN HOUR IN")
    packs = (vbi_pack(9000 + frame * NTSC, recording.payload(frame)) for frame in range(108000))
    detile("vbi - out.scc", stdin=b"".join(packs))
    assert "01:00:00;08\t942f" in Path("out.scc").read_text()
    assert_cues(read_cues(stock_ffmpeg, "out.scc", "-copyts"), [(107900, 107950, "AN HOUR IN")])


def test_takes_the_lowest_channel_with_text_and_names_the_rest(detile):
    assert "cc3 (1 cue)" in detile("vbi", captioned().save(), "out.srt").stderr
    only_third = Recording()
    only_third.caption(20, 50, "OTRO", second_field=True)
    assert_cues(parse_srt(detile("vbi", only_third.save(), "-").text), CAPTIONS["cc3"])


def test_markup_in_webvtt_reads_back_as_text(detile, stock_ffmpeg):
    recording = Recording()
    recording.caption(30, 60, letters("<b> & -->"))
    detile("vbi", recording.save(), "out.vtt")
    assert stock_ffmpeg("-i out.vtt -f ass -").text.strip().endswith(",,<b> & -->")


def test_t42_has_every_line(detile):
    recording = subtitled()
    detile("vbi", recording.save(), "out.t42")
    lines = [line for _, frame in sorted(recording.lines.items())
             for _, line in sorted(frame.items())]
    assert Path("out.t42").read_bytes() == b"".join(line[1:] for line in lines if line[0] == 1)


def test_jsonl(detile):
    detile("vbi", subtitled().save(), "out.jsonl")
    events = [json.loads(line) for line in Path("out.jsonl").read_text().splitlines()]
    assert [(e["type"], round(e["time"] * 25)) for e in events] == [
        ("vps", 0), ("wss", 0), ("wss", 50), ("vps", 125)]
    assert events[2].items() >= {"aspect": "16:9", "anamorphic": True}.items()
    label = {"cni": 0xD94, "month": 5, "day": 17, "hour": 21, "minute": 45}
    assert events[3].items() >= label.items()


@pytest.mark.parametrize("source", ["in.mpg", "-"])
def test_matroska(detile, stock_ffmpeg, stock_ffprobe, source):
    detile(f"vbi {source} out.mkv", stdin=subtitled().save().read_bytes())
    description = probe(stock_ffprobe, "out.mkv")
    video, _, text = description["streams"]
    assert video["display_aspect_ratio"] == "16:9"
    assert (text["tags"]["title"], text["tags"]["language"]) == ("Teletext 150", "ger")
    assert [(round(float(c["start_time"]) * 25), c["tags"]["title"])
            for c in description["chapters"]] == [(0, "17 May 20:15"), (125, "17 May 21:45")]
    assert_cues(read_cues(stock_ffmpeg, "out.mkv"), SUBTITLES, PAL, float(video["start_time"]), 0.1)
    for kind in "va":
        copied, original = (packets(stock_ffprobe, name, f"-select_streams {kind}")
                            for name in ("out.mkv", "in.mpg"))
        assert [p["data_hash"] for p in copied] == [p["data_hash"] for p in original]
    assert sorted(os.listdir()) == ["in.mpg", "out.mkv"]


def test_matroska_is_4_3_unless_mostly_anamorphic(detile, stock_ffprobe):
    detile("vbi", subtitled(anamorphic_from=150).save(), "out.mkv")
    assert probe(stock_ffprobe, "out.mkv")["streams"][0]["display_aspect_ratio"] == "4:3"


@pytest.mark.parametrize("offsets", [(0, 0), (5000, 0), (95439, 300)])
def test_matroska_of_joined_recordings(detile, stock_ffmpeg, stock_ffprobe, offsets):
    Path("in.mpg").write_bytes(b"".join(captioned(offset=offset).bytes() for offset in offsets))
    detile("vbi in.mpg out.mkv")
    description = probe(stock_ffprobe, "out.mkv")
    assert titles(description)[2:] == ["CC1", "CC3"]
    assert description["format"]["tags"]["title"] == "The News"
    assert float(description["format"]["duration"]) == pytest.approx(20.03, abs=0.05)
    assert_cues(read_cues(stock_ffmpeg, "out.mkv"), CUES + shifted(CUES, 300))
    times = sorted(p["pts"] for p in packets(stock_ffprobe, "out.mkv", "-select_streams v"))
    assert [round((time - times[0]) * 90 / NTSC) for time in times] == list(range(600))


@pytest.mark.parametrize("arguments, status, message", [
    ("plain.mpg out.srt", 1, "plain.mpg has no IVTV VBI data: a PVR card records"),
    ("/dev/null out.mkv", 1, "is empty"),
    ("missing.mpg out.srt", 1, "cannot open missing.mpg"),
    ("empty.mpg out.srt", 1, "no captions or subtitles"),
    ("in.mpg out.srt --service cc2", 1, "services with text: cc1 (3 cues), cc3 (1 cue)"),
    ("in.mpg out.mkv --service 888", 1, "no text in page 888"),
    ("in.mpg out.t42", 1, "no teletext"),
    ("in.mpg out.srt --service cc5", 2, "cc1 to cc4"),
    ("in.mpg out.scc --service 888", 2, "not a teletext page"),
    ("in.mpg out.jsonl --service cc1", 2, "does not apply"),
    ("in.mpg out.doc", 2, ".srt, .vtt"),
])
def test_failure_names_its_cause_and_leaves_the_old_file(detile, arguments, status, message):
    captioned().save()
    Recording().save("empty.mpg")
    Path("plain.mpg").write_bytes(encode(NTSC))
    old = Path(arguments.split()[1])
    old.write_text("old")
    assert message in detile("vbi -y", arguments, status=status).stderr
    assert old.read_text() == "old"
    assert len(os.listdir()) == 4


@pytest.mark.parametrize("extension", ["srt", "mkv"])
def test_interrupt_finishes_a_live_capture(detile, stock_ffmpeg, extension):
    recording = Recording()
    recording.caption(30, None, "LIVE")
    command = detile.command(f"vbi - out.{extension}")
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        # This is far more than a pipe holds, so most of it has been read when the write returns.
        process.stdin.write(recording.bytes())
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    [(start, end, text)] = read_cues(stock_ffmpeg, f"out.{extension}")
    assert (round(start), text) == (1, "LIVE") and end > 7


def test_memory_does_not_grow_with_the_recording(detile):
    def peak_kilobytes(copies):
        environment = {**os.environ, "ASAN_OPTIONS": "quarantine_size_mb=1"}
        command = detile.command("vbi -q -y - out.srt")
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process:
            process.stdin.writelines([data] * copies)
            process.stdin.flush()
            status = Path(f"/proc/{process.pid}/status").read_text()
        assert Path("out.srt").read_text().count("-->") == 3 * copies
        return int(status.split("VmHWM:")[1].split()[0])

    data = captioned().bytes()
    assert peak_kilobytes(400) < peak_kilobytes(40) + 2000


def test_probe(detile):
    def damage(frame, stamp, data):
        return b"" if frame == 9 else vbi_pack(stamp, data[:-9] if frame in (5, 6) else data)

    subtitled().save(pack=damage)
    report = json.loads(detile("probe in.mpg --json").text)
    assert report["services"] == [
        {"service": "150", "title": "Teletext 150", "language": "ger", "cues": 3}]
    assert [report[f"{kind}_packets"] for kind in ("vbi", "damaged", "missing")] == [249, 2, 1]
    text = " ".join(detile("probe in.mpg").text.split())
    for fact in "Teletext 150 3 cues", "16:9 anamorphic", "17 May 21:45", "Damaged packets 2":
        assert fact in text
    assert "no IVTV VBI" in detile("probe -", stdin=encode(NTSC)).text


def test_caption_sample(detile):
    Program(sys.executable)(Path(__file__).parents[2] / "scripts/make-caption-sample", "in.mpg")
    cues = parse_srt(detile("vbi in.mpg -").text)
    assert len(cues) == 3
    assert_cues(cues[:1], [(30, 100, "These captions were in line 21.")])


def test_a_bad_tmpdir_is_named(detile):
    result = detile("vbi", captioned().save(), "out.srt", status=1,
                    env={**os.environ, "TMPDIR": "/no/such/folder"})
    assert "/no/such/folder is no folder; set TMPDIR" in result.stderr
