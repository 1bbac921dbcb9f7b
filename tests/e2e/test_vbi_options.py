"""detile vbi's choice of language and service, transcripts, and plain cues."""

import json
import os
from pathlib import Path

import pytest
from vbi_checks import assert_cues, parse_srt, probe, read_cues
from vbi_recordings import CAPTIONS, PAL, Recording, captioned, letters


def texts(cues):
    return [text for _, _, text in cues]


def polish(**options):
    recording = Recording(PAL)
    recording.subtitle(25, b"\3{_}ty w@{", 0x777, 0, **options)
    recording.subtitle(75, "", 0x777, 0, **options)
    return recording.save()


def rolling():
    recording = Recording()
    for frame, row in (10, "ONE BY ONE"), (60, "THE ROWS"), (110, "GO UP"):
        recording.words(frame, [0x1426, 0x1426, 0x142D, 0x142D, 0x1470, 0x1470] + letters(row))
    return recording.save()


@pytest.mark.parametrize("code", ["pol", "PL"])
def test_language_chooses_the_set_and_tags_the_track(detile, stock_ffmpeg, stock_ffprobe, code):
    result = detile("vbi", polish(), f"out.mkv --language {code}")
    assert "--language" not in result.stderr
    assert texts(read_cues(stock_ffmpeg, "out.mkv")) == ["żółty wąż"]
    assert probe(stock_ffprobe, "out.mkv")["streams"][2]["tags"]["language"] == "pol"


def test_a_guess_mentions_the_option(detile):
    assert "--language" in detile("vbi", polish(), "out.srt").stderr
    assert "--language" in detile("probe in.mpg").text
    assert json.loads(detile("probe in.mpg --json").text)["guessed_character_sets"] == ["777"]
    assert "--language" not in detile("vbi -y", captioned().save(), "out.srt").stderr


def test_named_page_needs_no_subtitle_flag(detile):
    assert "no captions or subtitles" in detile("vbi", polish(flagged=False), "-", status=1).stderr
    assert texts(parse_srt(detile("vbi in.mpg - --service 777 --language pl").text)) == [
        "żółty wąż"]


@pytest.mark.parametrize("source", ["in.mpg", "-"])
def test_dialogue_is_preferred_to_a_notice(detile, source):
    recording = Recording(PAL)
    recording.subtitle(5, "Siehe 888")
    recording.subtitle(15, "")
    words = ["eins", "zwei", "drei", "vier"]
    for index, word in enumerate(words):
        recording.subtitle(30 + 50 * index, word, 0x888)
    data = recording.save().read_bytes()
    assert texts(parse_srt(detile("vbi", source, "-", stdin=data).text)) == words
    assert json.loads(detile("probe in.mpg --json").text)["automatic_service"] == "888"


def test_transcript_and_no_roll(detile):
    rows = ["ONE BY ONE", "THE ROWS", "GO UP"]
    detile("vbi", rolling(), "out.txt")
    assert Path("out.txt").read_text().splitlines() == rows
    assert_cues(parse_srt(detile("vbi in.mpg - --no-roll").text),
                list(zip([16, 66, 116], [66, 116, 300], rows)))


@pytest.mark.parametrize("extension, marks", [
    ("srt", ["<font"]), ("vtt", ["<c.", "line:"]), ("ass", ["\\c&H", "\\pos"])])
def test_plain(detile, stock_ffmpeg, extension, marks):
    out = Path(f"out.{extension}")
    detile("vbi --language pol", polish(), out)
    assert all(mark in out.read_text() for mark in marks)
    detile("vbi -y --plain --language pol in.mpg", out)
    assert not any(mark in out.read_text() for mark in marks)
    assert_cues(read_cues(stock_ffmpeg, out, "-copyts"), [(25, 75, "żółty wąż")], PAL)


@pytest.mark.parametrize("source, extension", [("in.mpg", "srt"), ("-", "vtt"), ("in.mpg", "scc")])
def test_all_services(detile, stock_ffmpeg, source, extension):
    detile(f"vbi {source} a.b.{extension} --service all", stdin=captioned().save().read_bytes())
    assert sorted(os.listdir()) == [f"a.b.cc1.{extension}", f"a.b.cc3.{extension}", "in.mpg"]
    for name, cues in CAPTIONS.items():
        assert_cues(read_cues(stock_ffmpeg, f"a.b.{name}.{extension}", "-copyts"), cues)


@pytest.mark.parametrize("source", ["in.mpg", "-"])
def test_all_services_replace_nothing_unasked(detile, source):
    data = captioned().save().read_bytes()
    Path("out.cc1.txt").write_text("old")
    result = detile(f"vbi {source} out.txt --service all", stdin=data, status=1)
    assert "out.cc1.txt exists" in result.stderr
    assert sorted(os.listdir()) == ["in.mpg", "out.cc1.txt"]
    detile(f"vbi -y {source} out.txt --service all", stdin=data)
    assert Path("out.cc1.txt").read_text() == "FIRST\nSECOND\nTHIRD\n"


def test_capture_of_an_absent_service_keeps_another(detile):
    detile("vbi - out.srt --service cc2", stdin=captioned().bytes(), status=1)
    [kept] = Path().iterdir()
    assert kept.name != "out.srt"
    assert_cues(parse_srt(kept.read_text()), CAPTIONS["cc1"])


@pytest.mark.parametrize("arguments, message", [
    ("out.srt --language tlh", "pol, por"),
    ("out.t42 --language pol", "--language does not apply"),
    ("out.scc --no-roll", "--no-roll does not apply"),
    ("out.jsonl --plain", "--plain does not apply"),
    ("out.t42 --service all", "--service does not apply"),
    ("out.srt --language cc1=eng,cc1=spa", "one for each service"),
    ("out.srt --language cc9=eng", "unknown service"),
    ("out.srt --service cc1,", "unknown service"),
    ("out.srt --aspect 16:9", "--aspect does not apply"),
    ("out.mkv --aspect wide", "such as 4:3"),
    ("out.mkv --subtitle-format vtt", "ass or srt"),
    ("{language}.mkv", "does not apply"),
    ("- --service all", "a file for each service"),
])
def test_bad_usage(detile, arguments, message):
    assert message in detile("vbi missing.mpg", arguments, status=2).stderr
    assert os.listdir() == []
