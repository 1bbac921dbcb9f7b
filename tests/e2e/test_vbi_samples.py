# SPDX-License-Identifier: BSD-2-Clause
"""The recordings with known answers, through the patched ffmpeg and through the command."""

import json
from pathlib import Path

import pytest
from vbi_checks import assert_cues, parse_srt, read_cues
from vbi_recordings import PAL


@pytest.fixture(params=["ffmpeg", "detile"])
def extract(request, samples):
    program = request.getfixturevalue(request.param)

    def run(name, service="auto"):
        path = samples / "vbi" / name
        if request.param == "ffmpeg":
            return read_cues(program, path, f"-vbi_service {service}")
        result = program("vbi", path, f"- --service {service}")
        assert "fault" not in result.stderr
        return parse_srt(result.text)

    return run


def test_four_channels(extract):
    for service, cues in {
        "auto": [(30, 90, "FIRST CHANNEL"), (210, 270, "ONE AGAIN")],
        "cc2": [(60, 120, "SECOND CHANNEL")],
        "cc3": [(45, 105, "THIRD CHANNEL")],
        "cc4": [(150, 200, "FOURTH CHANNEL")],
    }.items():
        assert_cues(extract("ntsc-channels.mpg", service), cues)


def test_roll_up_broadcast(extract):
    for service, lines in {
        "cc1": ["PERIOD, FOLKS.", "WE'RE LOSING TIME FROM QUESTION"],
        "cc3": ["être une période de questions", "très courte, chers députés."],
    }.items():
        cues = extract("ntsc-broadcast.mpg", service)
        assert len(cues) == 3
        assert cues[1][2].split("\n") == lines


def test_german_page(extract):
    expected = [(25, 75, "Schöne Grüße"), (100, 150, "Zweiter Titel"), (200, 240, "Ende")]
    assert_cues(extract("pal-services.mpg"), expected, PAL)


def test_teletext_broadcast(extract, samples):
    published = parse_srt((samples / "vbi/pal-broadcast.srt").read_text())
    cues = extract("pal-broadcast.mpg")
    assert [cue[2] for cue in cues] == [cue[2] for cue in published]
    for ours, theirs in zip(cues, published):
        assert 0.3 <= ours[0] - theirs[0] <= 0.4


def test_signals(detile, samples):
    def events(name):
        detile("vbi -y", samples / "vbi" / name, "out.jsonl")
        return [json.loads(line) for line in Path("out.jsonl").read_text().splitlines()]

    assert [event["title"] for event in events("ntsc-channels.mpg")] == ["Evening News"]
    found = events("pal-services.mpg")
    assert [(round(e["time"] * 25), e["anamorphic"]) for e in found if e["type"] == "wss"] == [
        (0, False), (50, True)]
    assert [
        (round(e["time"] * 25), e["cni"], e["day"], e["month"], e["hour"], e["minute"])
        for e in found if e["type"] == "vps"
    ] == [(0, 0xD94, 17, 5, 20, 15), (125, 0xD94, 17, 5, 21, 45)]
