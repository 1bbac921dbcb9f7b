# SPDX-License-Identifier: BSD-2-Clause
"""Reading back what the programs wrote."""

import json
import re
from pathlib import Path

import pytest
from vbi_recordings import NTSC


def parse_srt(text):
    """Start and end in seconds, and the text without its tags."""
    def seconds(stamp):
        hours, minutes, rest = stamp.replace(",", ".").split(":")
        return int(hours) * 3600 + int(minutes) * 60 + float(rest)

    found = re.findall(r"(\S+) --> (\S+)\n(.*?)\n\n", text.replace("\r", "") + "\n", re.S)
    tags = r"</?(font|i|u)\b[^>]*>|\{\\an\d\}"
    return [(seconds(a), seconds(b), re.sub(tags, "", body).strip()) for a, b, body in found]


def read_cues(ffmpeg, path, before="", after=""):
    return parse_srt(ffmpeg(before, "-i", Path(path), after, "-f srt -").text)


def assert_cues(cues, expected, period=NTSC, origin=0.0, frames=1):
    """`expected` counts in frames, the first of which is at `origin` seconds."""
    assert [text for _, _, text in cues] == [text for _, _, text in expected], cues
    times = [(time - origin) * 90000 / period for cue in cues for time in cue[:2]]
    wanted = [frame for cue in expected for frame in cue[:2]]
    assert times == pytest.approx(wanted, abs=frames), f"frames {times}, not {wanted}"


def probe(ffprobe, path, options="", **more):
    command = "-v error -of json -show_format -show_streams -show_chapters"
    return json.loads(ffprobe(command, options, Path(path), **more).text)


def packets(ffprobe, path, options="", **more):
    options += " -show_packets -show_data_hash adler32"
    return probe(ffprobe, path, options, **more)["packets"]


def titles(description):
    return [stream.get("tags", {}).get("title") for stream in description["streams"]]
