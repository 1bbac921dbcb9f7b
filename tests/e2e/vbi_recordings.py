# SPDX-License-Identifier: BSD-2-Clause
"""Recordings with known contents: the distribution's ffmpeg encodes, and VBI packs are spliced in.

Each has ten seconds, with cues on the frames that CAPTIONS and SUBTITLES name.
"""

import functools
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

NTSC, PAL = 3003, 3600
PACK_HEADER = bytes.fromhex("000001ba44000c66240101d1d3faffff")
HAMMING = bytes.fromhex("1502495e6473382fd0c78c9ba1b6fdea")

CAPTIONS = {
    "cc1": [(30, 90, "FIRST"), (130, 180, "SECOND"), (210, 270, "THIRD")],
    "cc3": [(20, 50, "OTRO")],
}
SUBTITLES = [(25, 75, "Grüße"), (100, 150, "Mitte"), (200, 240, "Ende")]


@functools.cache
def encode(period, offset=0, seconds=10):
    rate = "25" if period == PAL else "30000/1001"
    command = (
        f"ffmpeg -nostdin -v error -f lavfi -i testsrc2=s=176x144:r={rate} -f lavfi -i sine=r=48000"
        f" -t {seconds} -aspect 4:3 -c:v mpeg2video -g 12 -bf 2 -q:v 4 -c:a mp2 -b:a 192k"
        f" -output_ts_offset {offset} -f vob -"
    )
    return subprocess.run(command.split(), check=True, capture_output=True).stdout


def odd(values):
    return bytes(b if b.bit_count() % 2 else b | 0x80 for b in values)


def letters(text):
    data = text.encode("ascii") + b"\0"
    return [data[i] << 8 | data[i + 1] for i in range(0, len(text), 2)]


def read_stamp(b):
    return (b[0] >> 1 & 7) << 30 | b[1] << 22 | b[2] >> 1 << 15 | b[3] << 7 | b[4] >> 1


def vbi_pack(stamp, payload):
    bits = (stamp >> 30 & 3) << 33 | (stamp >> 15 & 0x7FFF) << 17 | (stamp & 0x7FFF) << 1
    body = b"\x84\x80\x07" + (0x21_0001_0001 | bits).to_bytes(5, "big") + b"\xff\xff" + payload
    return PACK_HEADER + b"\0\0\1\xbd" + len(body).to_bytes(2, "big") + body


@dataclass
class Recording:
    period: int = NTSC
    offset: float = 0
    seconds: int = 10
    lines: dict = field(default_factory=dict)  # By frame, then by mask bit

    @property
    def frames(self):
        return round(self.seconds * 90000 / self.period)

    def put(self, frame, bit, line):
        self.lines.setdefault(frame, {})[bit] = line

    def words(self, frame, words, second_field=False):
        for at, word in enumerate(words, frame):
            self.put(at, 33 if second_field else 15, b"\4" + odd(word.to_bytes(2, "big")))

    def caption(self, start, end, text, second_field=False):
        """`text` is a string or a list of words; with no end it is never erased."""
        command = 0x1500 if second_field else 0x1400
        load = [command | 0x20] * 2 + [command | 0x2E] * 2 + [0x1470] * 2
        load += letters(text) if isinstance(text, str) else text
        self.words(start - len(load), load + [command | 0x2F] * 2, second_field)
        if end:
            self.words(end, [command | 0x2C] * 2, second_field)

    def xds(self, frame, start, body):
        words = [start] + letters(body)
        checksum = -(sum((word >> 8) + (word & 0xFF) for word in words) + 0x0F) % 128
        self.words(frame, words + [0x0F00 | checksum], second_field=True)

    def subtitle(self, frame, text, page=0x150, option=1, flagged=True):
        """By default in German. `text` is a string, or the bytes of the row."""
        def line(row, nibbles, rest=b""):
            address = [page >> 8 & 7 | (row & 1) << 3, row >> 1]
            return b"\1" + (bytes(HAMMING[n] for n in address + nibbles) + odd(rest)).ljust(42)

        last = option >> 1 & 2 | (option & 2) << 1 | (option & 1) << 3
        self.put(frame, 1, line(0, [page & 15, page >> 4 & 15, 0, 8, 0, 8 * flagged, 0, last]))
        if isinstance(text, str):
            text = text.replace("ü", "}").replace("ß", "~").encode("ascii")
        if text:
            self.put(frame, 2, line(22, [], b"\x0b\x0b" + text + b"\x0a\x0a"))
        self.put(frame, 19, line(0, [15, 15, 0, 0, 0, 0, 0, 0]))

    def payload(self, frame):
        lines = sorted(self.lines.get(frame, {}).items())
        mask = sum(1 << bit for bit, _ in lines).to_bytes(8, "little")
        data = b"itv0" + mask + b"".join(line.ljust(43, b"\xe3") for _, line in lines)
        return data + bytes(-len(data) % 4)

    def bytes(self, pack=lambda frame, stamp, payload: vbi_pack(stamp, payload)):
        """`pack` makes each frame's VBI pack, and may damage it."""
        plain = encode(self.period, self.offset, self.seconds)
        out, frame, tail, first = [], 0, b"", None
        for at in range(0, len(plain), 2048):
            data = plain[at:at + 2048]
            out.append(data)
            start = data.find(b"\0\0\1\xe0", 0, 64)
            if start < 0:
                continue
            first = read_stamp(data[start + 9:]) if first is None else first
            end = start + 6 + int.from_bytes(data[start + 4:start + 6], "big")
            video = tail + data[start + 9 + data[start + 8]:end]
            tail = video[-3:]
            for _ in range(video.count(b"\0\0\1\0")):
                out.append(pack(frame, (first + frame * self.period) % 2**32, self.payload(frame)))
                frame += 1
        return b"".join(out)

    def save(self, name="in.mpg", **options):
        Path(name).write_bytes(self.bytes(**options))
        return Path(name)


def captioned(**options):
    recording = Recording(NTSC, **options)
    for name, cues in CAPTIONS.items():
        for cue in cues:
            recording.caption(*cue, second_field=name == "cc3")
    recording.xds(60, 0x0103, "The News")
    return recording


def subtitled(anamorphic_from=50):
    recording = Recording(PAL)
    for start, end, text in SUBTITLES:
        recording.subtitle(start, text)
        recording.subtitle(end, "")
    for frame in range(recording.frames):
        recording.put(frame, 17, bytes([5, 7 if frame >= anamorphic_from else 8, 0]))
        label = 17 << 15 | 5 << 11 | (20 << 6 | 15 if frame < 125 else 21 << 6 | 45)
        packed = (2 << 30 | label << 10 | 0x354).to_bytes(4, "big")
        recording.put(frame, 10, b"\7" + bytes(8) + packed + b"\0")
    return recording


def labelled(period):
    """It has a station, and a time that is on 17 May 2008 there, but on another day in UTC."""
    if period == NTSC:
        recording = captioned()
        recording.xds(70, 0x0502, "WXYZ")
        recording.xds(80, 0x0704, chr(0x40 | 5))
        recording.xds(90, 0x0701, "".join(chr(0x40 | n) for n in (30, 2, 18, 5, 1, 18)))
        return recording
    recording = subtitled()
    codes = bytes(HAMMING[n] for n in (0, 15, 0, 0, 0, 0, 0, 0, 0))
    time = bytes.fromhex("89 f6 57 13 34 41 11")  # Two hours east; day 54602 at 23:30:00
    recording.put(5, 3, b"\1" + codes + bytes(2) + time + bytes(4) + odd(b" Kanal Drei".ljust(20)))
    return recording


def shifted(cues, frames):
    return [(start + frames, end + frames, text) for start, end, text in cues]
