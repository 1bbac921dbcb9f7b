# SPDX-License-Identifier: BSD-2-Clause
"""The patched ffmpeg does to a program stream's own streams just what an unpatched one does."""

import functools
import subprocess
from pathlib import Path

import pytest
from programs import Program, from_environment, major_version
from vbi_checks import probe, titles
from vbi_recordings import NTSC, PACK_HEADER, captioned, encode

VIDEO, AUDIO = 0xE0, 0xC0


@pytest.fixture(scope="module")
def unpatched(ffmpeg):
    program = Program(from_environment("DETILE_UNPATCHED"), "-hide_banner", "-nostdin")
    if "--enable-libdetile" in program("-version").text:
        pytest.skip("the system's ffmpeg has been replaced by a patched one")
    assert major_version(program) == major_version(ffmpeg)
    return program


def pes(code, body):
    return b"\0\0\1" + bytes([code]) + len(body).to_bytes(2, "big") + body


def moved(old, new, extension=None):
    """The film with one stream under another id. The decoder of an extended id is in the map."""
    film, out, at = encode(NTSC), [], 0
    if extension is not None:
        entry = bytes([2 if old == VIDEO else 3, extension, 0, 0])
        out.append(PACK_HEADER + pes(0xBC, b"\x80\1\0\0\0\4" + entry + bytes(4)))
    while at < len(film):
        code = film[at + 3]
        size = 14 if code == 0xBA else 6 + int.from_bytes(film[at + 4:at + 6], "big")
        packet, at = film[at:at + size], at + size
        if code == old and extension is not None:
            stamps = packet[9:9 + {0: 0, 2: 5, 3: 10}[packet[7] >> 6]]
            header = bytes([0x80, packet[7] & 0xC0 | 1, len(stamps) + 3]) + stamps
            packet = pes(new, header + bytes([0x0F, 0x81, extension]) + packet[9 + packet[8]:])
        elif code == old:
            packet = pes(new, packet[6:])
        out.append(packet)
    return b"".join(out)


@functools.cache
def dvd():
    """With navigation packets, AC-3, LPCM and a subpicture."""
    command = ("ffmpeg -nostdin -v error -f lavfi -i testsrc2=s=176x144 -f lavfi -i sine=r=48000"
               " -t 6 -map 0 -map 1 -map 1 -c:a:0 ac3 -c:a:1 pcm_s16be -f dvd -")
    film = subprocess.run(command.split(), check=True, capture_output=True).stdout
    subpicture = pes(0xBD, bytes.fromhex("818005 2100034e21 20 000a 0004 0000 0004 02ff"))
    return film[:20480] + PACK_HEADER + subpicture + film[20480:]


def with_private_streams(first_bytes):
    film = encode(NTSC)
    packets = (PACK_HEADER + pes(0xBD, b"\x80\0\0" + bytes([first]) + b"tv1" + bytes(60))
               for first in first_bytes)
    return film[:20480] + b"".join(packets) + film[20480:]


INPUTS = {
    "plain": lambda: encode(NTSC),
    "last video id": lambda: moved(VIDEO, 0xEF),
    "last audio id": lambda: moved(AUDIO, 0xDF),
    "HD DVD video": lambda: moved(VIDEO, 0xFD, 0x55),
    "extended video": lambda: moved(VIDEO, VIDEO, 0x01),
    "extended audio": lambda: moved(AUDIO, AUDIO, 0x71),
    "DVD": dvd,
    "unknown private streams": lambda: with_private_streams([*range(0x20), *range(0x40, 0x80)]),
    "recording": lambda: captioned().bytes(),
}
DECODE = "-noautoscale -c:v rawvideo -c:a pcm_s16le"
COMMANDS = [
    "IN -map 0:v -map 0:a -c copy",
    "-stream_loop 1 IN -c copy",
    f"IN {DECODE}",
    f"IN -t 2 {DECODE}",
    f"-ss 2 -t 2 IN {DECODE}",
    f"IN -an -frames:v 30 {DECODE}",
]


@pytest.mark.parametrize("name", INPUTS)
def test_same_packets_at_the_same_times(ffmpeg, unpatched, name):
    def packets(program, command):
        """Without the checksum of what was decoded, which depends on the build's assembly."""
        lines = program(command.replace("IN", "-i in.mpg"), "-f framecrc -").text.splitlines()
        return [line.split(",")[:6 if "copy" in command else 5] for line in lines if line[0] != "#"]

    patched = Program(*ffmpeg.words)  # With no option added, whichever parts it has.
    Path("in.mpg").write_bytes(INPUTS[name]())
    for command in COMMANDS + ["IN -map 0 -dn -c copy"] * (name == "DVD"):
        expected = packets(unpatched, command)
        assert len(expected) >= 30 and packets(patched, command) == expected, command


def test_without_the_guest_part_ffmpeg_must_ask(ffmpeg, ffprobe, has_guest_part):
    result = Program(*ffmpeg.words)("-fflags +genpts -i", captioned().save(), "-c copy out.mkv")
    assert result.stderr.count("put -vbi_streams text before -i") == (not has_guest_part)
    assert ("CC1" in titles(probe(ffprobe, "out.mkv"))) == has_guest_part
    assert "CC1" in titles(probe(ffprobe, "in.mpg"))
