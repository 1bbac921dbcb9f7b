# SPDX-License-Identifier: BSD-2-Clause
"""Matroska from cut, joined and damaged recordings: each packet is traced back to its source."""

import functools
import json
import os
import random
import re
import subprocess
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import pytest
from vbi_recordings import NTSC, PACK_HEADER, PAL, Recording, read_stamp

SEEDS = int(os.environ.get("DETILE_SEEDS", 2 if os.environ.get("DETILE_QUICK") else 24))
SECONDS = 20
VIDEO, AUDIO = 0, 1
# The usual film has a stamp on nearly every picture. The tiny one has one for about twelve
# pictures, and for a quarter of a second of sound.
FILMS = {"usual": "-s 176x144 -q:v 4 -b:a 192k", "tiny": "-s 64x48 -q:v 16 -b:a 64k"}


@dataclass(frozen=True)
class Packet:
    stream: int
    time: float
    duration: float
    data: str


def read_packets(path):
    entries = "packet=stream_index,pts_time,duration_time,data_hash"
    command = ["ffprobe", "-v", "quiet", "-of", "json", "-show_data_hash", "md5", "-fflags",
               "+genpts", "-show_entries", entries, str(path)]
    found = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return [Packet(p["stream_index"], float(p.get("pts_time", "nan")),
                   float(p.get("duration_time", 0)), p["data_hash"]) for p in found["packets"]]


@functools.cache
def encode(period, offset, film, container="vob"):
    """Hardly two pictures are alike, and no two frames of its sound."""
    rate = "25" if period == PAL else "30000/1001"
    command = (f"ffmpeg -nostdin -v error -f lavfi -i testsrc2=s=176x144:r={rate} -f lavfi"
               f" -i anoisesrc=r=48000:seed={offset + 1} -t {SECONDS} -vf hue=h={offset}"
               f" -c:v mpeg2video -g 12 -bf 2 -c:a mp2 {FILMS[film]} -output_ts_offset {offset}"
               f" -f {container} -")
    return subprocess.run(command.split(), check=True, capture_output=True).stdout


class Source:
    """A recording with a cue each second, and the time of each of its packets."""

    def __init__(self, period, offset, film, folder):
        recording = Recording(period, offset, SECONDS)
        self.offset = offset
        self.cue_frames = range(20, recording.frames - 20, 30)
        for frame in self.cue_frames:
            if period == NTSC:
                recording.caption(frame, frame + 12, f"{offset:05}{frame:03}")
            else:
                recording.subtitle(frame, f"{offset:05}{frame:03}")
                recording.subtitle(frame + 12, "")
        with mock.patch("vbi_recordings.encode", return_value=encode(period, offset, film)):
            self.data = recording.bytes()
        self.packs = [found.start() for found in re.finditer(b"\0\0\1\xba", self.data)]
        self.vbi_packs = re.findall(re.escape(PACK_HEADER) + b".{14}", self.data, re.S)
        (folder / "plain.nut").write_bytes(encode(period, offset, film, "nut"))
        self.packets = read_packets(folder / "plain.nut")
        self.pictures = sorted((p for p in self.packets if p.stream == VIDEO), key=lambda p: p.time)


@pytest.fixture(scope="session")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    return functools.cache(lambda period, offset, film: Source(period, offset, film, folder))


def stamp_fields(data, stream):
    """For each stamped packet of a stream, where its stamps are."""
    pattern = b"\0\0\1" + (b"\xe0" if stream == VIDEO else b"\xc0") + b"..[\x80-\xbf][\x80-\xff]"
    return [[at + 9, at + 14][:(data[at + 7] >> 6) - 1]
            for at in (found.start() for found in re.finditer(pattern, data, re.S))]


def move_stamp(data, at, ticks):
    stamp = (read_stamp(data[at:at + 5]) + ticks) % 2**33
    bits = (stamp >> 30) << 33 | (stamp >> 15 & 0x7FFF) << 17 | (stamp & 0x7FFF) << 1
    data[at:at + 5] = ((data[at] & 0xF0) << 32 | 0x1_0001_0001 | bits).to_bytes(5, "big")


def damage(data, dice):
    for _ in range(dice.randint(0, 4)):
        fields = dice.choice(stamp_fields(data, dice.choice([VIDEO, AUDIO])))
        ticks = dice.choice([-1, 1]) << dice.randint(10, 32)
        for at in dice.choice([fields, fields[:1], fields[-1:]]):
            move_stamp(data, at, ticks)


def join(choices, dice):
    """Pieces of up to 3 s. One may begin anywhere, or a little before or after the last ended."""
    pieces, source, end = [], dice.choice(choices), 0
    for _ in range(dice.randint(1, 4)):
        second = len(source.packs) // SECONDS
        if not pieces:
            start = 0
        elif dice.random() < 0.5:
            start = end + dice.randint(-second, second)
        else:
            source = dice.choice(choices)
            start = dice.randrange(len(source.packs))
        start = min(max(start, 0), len(source.packs) - 3 * second - 1)
        end = start + dice.randint(second if pieces else 2 * second, 3 * second)
        pieces.append(source.data[source.packs[start]:source.packs[end]])
    return pieces


def convert(detile, stock_ffmpeg, data):
    Path("in.mpg").write_bytes(data)
    detile("vbi in.mpg out.mkv")
    packets = read_packets("out.mkv")
    cues = []
    if any(packet.stream > AUDIO for packet in packets):
        texts = re.findall(r"Dialogue: [^\r\n]*", stock_ffmpeg("-i out.mkv -c copy -f ass -").text)
        cues = list(zip((p for p in packets if p.stream == AUDIO + 1), texts, strict=True))
    return packets, cues


def check_packets(packets, choices):
    stock = read_packets("in.mpg")
    for stream in VIDEO, AUDIO:
        ours = [packet for packet in packets if packet.stream == stream]
        assert [p.data for p in ours] == [p.data for p in stock if p.stream == stream]
        times = sorted(packet.time for packet in ours)
        assert min(b - a for a, b in zip(times, times[1:])) > 0.005
    assert min(packet.time for packet in packets) == 0

    # How far each packet was moved, of those that are whole and like no other.
    copies = Counter(p.data for source in choices for p in source.packets)
    origins = {p.data: (source, p.time) for source in choices for p in source.packets
               if copies[p.data] == 1}
    moved = {VIDEO: [], AUDIO: []}
    for packet in packets:
        if packet.data in origins:
            source, time = origins[packet.data]
            moved[packet.stream].append((source, time, packet.time - time))
    assert len(moved[VIDEO]) > 20 and len(moved[AUDIO]) > 20

    # Where a sound's picture is there too, the two were moved alike. A piece may repeat part of
    # another, and then the one copy may have the sound and the other not the picture.
    for source, time, shift in moved[AUDIO]:
        nearby = [other for origin, at, other in moved[VIDEO]
                  if origin is source and abs(at - time) < 1.5]
        assert not nearby or min(abs(other - shift) for other in nearby) < 0.1, (time, shift)
    sound_shifts = [shift for _, _, shift in moved[AUDIO]]
    for _, time, shift in moved[VIDEO]:
        assert min(abs(other - shift) for other in sound_shifts) < 0.1, (time, shift)


def check_cues(packets, cues, choices, pieces):
    """Wherever a cue's VBI and the pictures around its first are all there, it is on that one."""
    pictures = sorted((p for p in packets if p.stream == VIDEO), key=lambda p: p.time)
    shown = [picture.data for picture in pictures]
    checked = 0
    for source in choices:
        for frame in source.cue_frames:
            run = [picture.data for picture in source.pictures[frame - 18:frame + 9]]
            times = [pictures[at + 18].time for at, data in enumerate(shown)
                     if data == run[0] and shown[at:at + len(run)] == run]
            first, last = source.vbi_packs[frame - 12], source.vbi_packs[frame + 2]
            sent = sum(first in piece and last in piece for piece in pieces)
            text = f"{source.offset:05}{frame:03}"
            found = sum(any(line.endswith(text) and abs(cue.time - time) < 0.02
                            for cue, line in cues) for time in times)
            assert found >= min(len(times), sent), (text, times, cues)
            checked += found
    assert checked


@pytest.mark.parametrize("film", FILMS)
@pytest.mark.parametrize("seed", range(SEEDS))
def test_cuts_joins_and_damaged_stamps(detile, stock_ffmpeg, sources, seed, film):
    dice = random.Random(seed)
    period = PAL if seed % 2 else NTSC
    choices = [sources(period, offset, film) for offset in (0, 95430)]  # The second clock wraps.
    pieces = join(choices, dice)
    data = bytearray(b"".join(pieces))
    damage(data, dice)
    packets, cues = convert(detile, stock_ffmpeg, data)
    check_packets(packets, choices)
    check_cues(packets, cues, choices, pieces)


@pytest.mark.parametrize("stream", [VIDEO, AUDIO])
@pytest.mark.parametrize("ticks, count", [(1 << 19, 1), (-1 << 19, 1), (1 << 30, 1), (1 << 14, 1),
                                          (1 << 19, 20), (-1 << 25, 1000)])
def test_stamps_that_only_one_stream_moves_change_nothing(detile, sources, stream, ticks, count):
    source = sources(NTSC, 0, "usual")
    data = bytearray(source.data[:source.packs[len(source.packs) // 3]])
    detile("vbi - whole.mkv", stdin=bytes(data))
    for fields in stamp_fields(data, stream)[30:30 + count]:
        for at in fields:
            move_stamp(data, at, ticks)
    detile("vbi - out.mkv", stdin=bytes(data))
    found, right = ([p for p in read_packets(name) if p.stream <= AUDIO or count == 1]
                    for name in ("out.mkv", "whole.mkv"))
    assert found == right
