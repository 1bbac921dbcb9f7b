# SPDX-License-Identifier: BSD-2-Clause
"""What detile vbi and detile probe need to convert many recordings unattended."""

import json
import os
import re
from pathlib import Path

import pytest
from vbi_checks import assert_cues, probe, read_cues, titles
from vbi_recordings import CAPTIONS, NTSC, PAL, Recording, captioned, encode, labelled, subtitled


def report(detile, name="in.mpg"):
    return json.loads(detile("probe --json", name).text)


def test_each_service_has_its_own_language(detile, stock_ffmpeg, stock_ffprobe):
    recording = Recording(PAL)
    recording.subtitle(25, b"{_}ty", 0x777, 0)
    recording.subtitle(30, "Grüße", 0x150)
    detile("vbi --language 777=pl", recording.save(), "out.mkv")
    tracks = probe(stock_ffprobe, "out.mkv")["streams"][2:]
    assert [track["tags"]["language"] for track in tracks] == ["pol", "ger"]
    assert [read_cues(stock_ffmpeg, "out.mkv", after=f"-map 0:s:{i}")[0][2] for i in (0, 1)] == [
        "żółty", "Grüße"]


def test_list_of_services(detile, stock_ffprobe):
    recording = Recording(PAL)
    for frame, page in (25, 0x150), (30, 0x777), (35, 0x888):
        recording.subtitle(frame, "Text", page, flagged=page == 0x150)
    detile("vbi --service 777,888", recording.save(), "out.mkv")
    assert titles(probe(stock_ffprobe, "out.mkv"))[2:] == ["Teletext 777", "Teletext 888"]
    assert "no text in page 300" in detile("vbi --service 150,300 in.mpg a.srt", status=1).stderr
    detile("vbi --service 150,888 in.mpg out.srt")
    assert sorted(os.listdir()) == ["in.mpg", "out.150.srt", "out.888.srt", "out.mkv"]


@pytest.mark.parametrize("source", ["in.mpg", "-"])
@pytest.mark.parametrize("arguments, names", [
    ("S.{language}.srt --language cc1=en,cc3=es", {"cc1": "S.eng.srt", "cc3": "S.spa.srt"}),
    ("S.{service}.{language}.srt --service cc3", {"cc3": "S.cc3.und.srt"}),
])
def test_names_with_fields(detile, stock_ffmpeg, source, arguments, names):
    detile("vbi", source, arguments, stdin=captioned().save().read_bytes())
    assert sorted(os.listdir()) == [*names.values(), "in.mpg"]
    for service, name in names.items():
        assert_cues(read_cues(stock_ffmpeg, name, "-copyts"), CAPTIONS[service])


def test_two_services_of_one_language_get_two_names(detile):
    detile("vbi", captioned().save(), "S.{language}.txt --language eng")
    assert Path("S.eng.txt").read_text() == "FIRST\nSECOND\nTHIRD\n"
    assert Path("S.eng.cc3.txt").read_text() == "OTRO\n"


def test_subrip_tracks(detile, stock_ffmpeg, stock_ffprobe):
    detile("vbi --subtitle-format srt", captioned().save(), "out.mkv")
    tracks = probe(stock_ffprobe, "out.mkv")["streams"][2:]
    assert [track["codec_name"] for track in tracks] == ["subrip"] * 2
    assert_cues(read_cues(stock_ffmpeg, "out.mkv"), CAPTIONS["cc1"])


@pytest.mark.parametrize("wide_from, option, shape, told", [
    (10, "", "16:9", None),
    (150, "", "4:3", "16:9 for 40% of the recording and 4:3 for 59%; --aspect 16:9"),
    (150, "--aspect 16:9", "16:9", "16:9 for 40% of the recording and 4:3 for 59%\n"),
    (250, "--aspect 1.25", "5:4", None),
])
def test_shape(detile, stock_ffprobe, wide_from, option, shape, told):
    said = detile("vbi", subtitled(wide_from - 3).save(), "out.mkv", option).stderr
    assert probe(stock_ffprobe, "out.mkv")["streams"][0]["display_aspect_ratio"] == shape
    assert told in said if told else "warning" not in said


@pytest.mark.parametrize("filling", [b"\0", b"\xff", b""])
def test_lost_picture_and_sound_are_told_first(detile, filling):
    data = captioned().bytes()
    packs = [found.start() for found in re.finditer(b"\0\0\1\xba", data)]
    start, end = packs[len(packs) * 4 // 10], packs[len(packs) * 7 // 10]
    Path("in.mpg").write_bytes(data[:start] + filling * (end - start) + data[end:])
    first = detile("vbi in.mpg out.mkv").stderr.splitlines()[0]
    assert re.search(r"lost picture for [23]\.\d s at 0:00:0[34]; and sound for [23]\.\d s", first)
    found = report(detile)
    assert sorted(loss["type"] for loss in found["lost"]) == ["picture", "sound"]
    assert found["skipped_bytes"] == pytest.approx(len(filling) * (end - start), abs=16)


def test_zeros_at_the_end_are_a_loss_and_a_join_is_none(detile):
    data = captioned().bytes()
    Path("in.mpg").write_bytes(data[9000:] + data[:-1000])
    assert report(detile)["lost"] == []
    Path("in.mpg").write_bytes(data + bytes(100000))
    assert [(round(loss["time"]), loss["duration"]) for loss in report(detile)["lost"]] == [
        (10, None)] * 2


def test_allow_none(detile, stock_ffprobe):
    Path("in.mpg").write_bytes(encode(NTSC))
    assert "--allow-none" in detile("vbi in.mpg out.mkv", status=1).stderr
    assert "nothing was written" in detile("vbi --allow-none in.mpg out.srt").stderr
    detile("vbi --allow-none --service cc1 in.mpg out.mkv")
    assert sorted(os.listdir()) == ["in.mpg", "out.mkv"]
    assert len(probe(stock_ffprobe, "out.mkv")["streams"]) == 2


def test_other_files_are_called_what_they_are(detile, stock_ffmpeg):
    detile("vbi", subtitled().save(), "lines.t42")
    detile("vbi in.mpg film.mkv")
    stock_ffmpeg("-i film.mkv -map 0:v -c copy film.ts")
    files = {"empty": b"", "zeros": bytes(300000), "no MPEG program stream": b"Dear diary\n" * 99}
    for word, name in (".t42", "lines.t42"), ("Matroska", "film.mkv"), ("transport", "film.ts"):
        files[word] = Path(name).read_bytes()
    for word, data in files.items():
        Path("in.mpg").write_bytes(data)
        said = detile("vbi --allow-none in.mpg out.mkv", status=1).stderr
        assert word in said and "card" not in said


@pytest.mark.parametrize("period, facts", [
    (NTSC, {"title": "The News", "station": "WXYZ", "date": "2008-05-17", "shapes": [],
            "teletext_pages": []}),
    (PAL, {"title": None, "station": "Kanal Drei", "date": "2008-05-17", "teletext_pages": [150],
           "shapes": [{"aspect": "4:3", "format": "full", "share": 0.2},
                      {"aspect": "16:9", "format": "anamorphic", "share": 0.788}]}),
])
def test_probe_and_matroska_tell_of_the_programme(detile, stock_ffprobe, period, facts):
    text = detile("probe", labelled(period).save()).text
    assert facts["station"] in text and facts["date"] in text
    assert facts.items() <= report(detile).items()
    detile("vbi in.mpg out.mkv")
    tags = probe(stock_ffprobe, "out.mkv")["format"]["tags"]
    assert (tags["NETWORK"], tags["DATE"]) == (facts["station"], facts["date"])
