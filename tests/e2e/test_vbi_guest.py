# SPDX-License-Identifier: BSD-2-Clause
"""Everyday ffmpeg commands do the same with the default VBI streams as without them."""

import functools
import json
import math
import os
import wave
from pathlib import Path

import pytest
from programs import major_version
from vbi_recordings import NTSC, PAL, Recording

pytestmark = pytest.mark.usefixtures("guest_part")

KINDS = ["captions", "teletext", "empty"]
SECONDS = 12
CUES = [(1, 3), (4.4, 6), (7, 9)]
MINE = "1\n00:00:01,500 --> 00:00:02,500\nMy own words\n\n"
LEFT_OUT = "VBI subtitles are left out"

WORDS = {
    "ENCODE": "-c:v mpeg4 -s 32x32 -sws_flags neighbor -c:a copy",
    "BOTH": "-c:v mpeg4 -s 32x32 -sws_flags neighbor -c:a pcm_s16le",
    "AV": "-c:v copy -c:a copy",
    "IN": "-fflags +genpts OPTIONS -i ../in.mpg",
    "PIPE": "-fflags +genpts OPTIONS -i -",
    "LIST": "-fflags +genpts -f concat -safe 0 -i",
    "SRT": "-i ../mine.srt",
    "WAV": "-i ../dub.wav",
}

# What becomes of the cues. A pair is the part of the recording that the first output has.
WHOLE = (0, SECONDS)
SOME = "there are some, within the picture and sound"
NONE = "there are none"
TOLD = "there are none, and one line says so"

COMMANDS = {
    # Containers
    "IN ENCODE out.mkv": WHOLE,
    "IN -c copy out.mkv": WHOLE,
    "IN -map 0 -c copy out.mkv": WHOLE,
    "IN -an -c:v mpeg4 -s 32x32 out.mkv": WHOLE,
    "IN -vn -c copy out.mkv": WHOLE,
    "IN -sn -map 0 -c copy out.mkv": NONE,
    "IN -c copy out.mp4": NONE,
    "IN -map 0 -c copy out.mp4": TOLD,
    "IN -map 0 AV out.mov": TOLD,
    "IN -map 0:v -map 0:a -map 0:s? -c copy out.mp4": TOLD,
    "IN -map 0 -c copy -c:s mov_text out.mp4": SOME,
    "IN AV -c:s mov_text -movflags frag_keyframe out.mp4": SOME,
    "IN AV -c:s copy out.mp4": TOLD,
    "IN AV -c:s mov_text out.mkv": TOLD,
    "IN AV -c:s dvdsub out.mkv": TOLD,
    "IN AV -c:s srt out.mkv": WHOLE,
    "IN -an -c mpeg4 -s 32x32 out.mkv": TOLD,
    "IN -map 0 -c copy out.avi": TOLD,
    "IN -map 0 -c copy out.ts": TOLD,
    "IN -map 0 -c copy out.mpg": TOLD,
    "IN -map 0 -c copy -f vob out.vob": TOLD,
    "IN -map 0 -c copy out.nut": TOLD,
    "IN -map 0 -t 1 -c:v flv -an out.flv": TOLD,
    "IN -map 0 -vn -c copy out.mka": TOLD,
    "IN -map 0 -vn out.wav": TOLD,
    "IN -map 0 -f null -": TOLD,
    "IN -map 0 -c copy -f framemd5 out.txt": TOLD,
    "IN -map 0 -an -frames:v 2 out%d.png": TOLD,
    "IN -c copy -abort_on empty_output_stream out.mkv": WHOLE,
    # Trimming
    "-ss 5 -t 3 IN BOTH out.mkv": (5, 8),
    "-ss 2 -to 5 IN BOTH out.mkv": (2, 5),
    "-ss 5 -t 3 IN -c copy out.mkv": SOME,
    "-ss 5 IN -c copy -avoid_negative_ts make_zero out.mkv": SOME,
    "-t 5 IN -c copy out.mkv": (0, 5),
    "-sseof -4 IN BOTH out.mkv": SOME,
    "IN -ss 5 -t 3 BOTH out.mkv": (5, 8),
    "IN -ss 2 -to 8 -c copy out.mkv": (2, 8),
    "IN -t 5 ENCODE out.mkv": (0, 5),
    "-ss 1 IN -ss 1 -t 3 BOTH out.mkv": (2, 5),
    "-ss 5 -t 3 IN -copyts BOTH out.mkv": SOME,
    "-itsoffset 2 IN -c copy out.mkv": (-2, SECONDS),
    "IN -t 5 -output_ts_offset 100 -c copy out.mkv": (-100, 5),
    "IN -frames:v 60 BOTH out.mkv": SOME,
    "IN -frames:v 60 -c copy out.mkv": SOME,
    "IN -frames 60 -an -c copy out.mkv": SOME,
    "IN -frames:a 200 -c copy out.mkv": SOME,
    "IN -shortest ENCODE out.mkv": WHOLE,
    "IN -shortest -c copy out.mkv": WHOLE,
    "PIPE -c copy out.mkv": WHOLE,
    "PIPE -t 8 -c copy out.mkv": (0, 8),
    "-t 2 PIPE BOTH out.mkv": (0, 2),
    "PIPE -frames:v 200 -an -c copy out.mkv": SOME,
    "PIPE -shortest BOTH out.mkv": WHOLE,
    # Second inputs
    "IN SRT ENCODE out.mkv": NONE,
    "IN SRT -c copy out.mkv": NONE,
    "SRT IN AV -c:s mov_text out.mp4": NONE,
    "IN SRT -map 0 -map 1 -c copy -metadata:s:s:0 language=fre out.mkv": WHOLE,
    "IN SRT -map 0 -map 1 -c copy -disposition:2 forced out.mkv": WHOLE,
    "IN SRT -map 0 -map 1 -c copy -c:s:0 mov_text out.mp4": TOLD,
    "IN SRT -map 0 -map 1 -vn -an out.srt": TOLD,
    "IN WAV -map 0 -map 1 -shortest -c copy out.mkv": (0, 8),
    "IN WAV -map 0 -map 1 -shortest BOTH out.mkv": (0, 8),
    "IN WAV -map 0 -map -0:a -map 1 -c copy -metadata:s:1 title=Dub out.mkv": WHOLE,
    "IN -f lavfi -i sine=r=8000 -map 0 -map 1 -shortest -c copy out.mkv": WHOLE,
    "IN -f lavfi -i color=s=320x240:r=2 -an -t 5 -c:v mpeg4 out.mkv": (0, 5),
    "IN -f lavfi -i color=s=320x240:r=2 -an -frames:v 10 -c:v mpeg4 out.mkv": (0, 5),
    "IN -map 0 -c copy -attach ../mine.srt -metadata:s:2 mimetype=text/plain out.mkv": WHOLE,
    # Looping and joining
    "-stream_loop 1 IN -c copy out.mkv": SOME,
    "-stream_loop 1 IN -an -c copy out.mkv": SOME,
    "-stream_loop -1 IN -t 14 BOTH out.mkv": SOME,
    "-stream_loop -1 IN WAV -map 0 -map 1 -shortest -c copy out.mkv": (0, 8),
    "IN -stream_loop -1 WAV -map 0 -map 1 -shortest -c copy out.mkv": WHOLE,
    "LIST whole.txt -c copy out.mkv": SOME,
    "LIST parts.txt -map 0 -c copy out.mkv": SOME,
    "LIST whole.txt -map 0 -c copy out.ts": TOLD,
    "LIST whole.txt SRT -t 14 -c copy out.mkv": NONE,
    "OPTIONS -fflags +genpts -i concat:../in.mpg|../in.mpg -c copy out.mkv": SOME,
    "-t 2 IN -t 2 IN -filter_complex concat=a=1 BOTH out.mkv": (0, 2),
    # Filters
    "IN -vf trim=end=5 -af atrim=end=5 BOTH out.mkv": (0, 5),
    "IN -t 4 -vf setpts=PTS/2 -r 25 -af atempo=2 BOTH out.mkv": SOME,
    "-t 5 IN -vf yadif,fps=10 -af volume=0.5 BOTH out.mkv": (0, 5),
    "-t 5 IN -af apad -shortest BOTH out.mkv": (0, 5),
    "IN WAV -filter_complex amix=duration=shortest -shortest -c:v copy -c:a mp2 out.mkv": (0, 8),
    "IN WAV -filter_complex color=s=32x32[c];[c][0:v]overlay[v] -map [v] -map 1 -map 0:s?"
    " -shortest -c:v mpeg4 -c:a copy out.mkv": (0, 8),
    # Several outputs
    "IN -t 5 -c copy a.mkv -map 0 -c copy b.ts": (0, 5),
    "IN -ss 2 -t 3 BOTH a.mkv -t 8 -c copy b.mkv -frames:v 1 c.png": (2, 5),
    "IN -map 0 -c copy -f tee a.mkv|[f=matroska]b.mkv": WHOLE,
    "IN -map 0 -c copy -f tee a.mkv|[f=mpegts]b.ts": TOLD,
    "IN -map 0 -c copy -f tee a.mkv|[select=v:f=mpegts]b.ts": WHOLE,
    "IN -map 0 -c copy -f fifo -fifo_format mpegts out.ts": TOLD,
    "IN -map 0 -c copy -f segment -segment_time 5 out%d.ts": TOLD,
    "IN -map 0 -c copy -f segment -segment_time 3.5 -reset_timestamps 1 out%d.mkv": SOME,
    "IN -c copy -hls_list_size 0 out.m3u8": TOLD,
    "IN AV -hls_list_size 0 out.m3u8": SOME,
    "IN -map 0 AV -hls_flags single_file -master_pl_name all.m3u8 out.m3u8": SOME,
    "IN -map 0 AV -var_stream_map v:0,a:0 out%v.m3u8": TOLD,
    "IN -vn -c:a copy out.m3u8": TOLD,
    "IN -map 0 -t 3 -c:v mpeg4 -s 32x32 -c:a aac -aac_coder fast -single_file 1 out.mpd": TOLD,
}


@functools.cache
def recording(kind):
    made = Recording(PAL if kind == "teletext" else NTSC, seconds=SECONDS)
    for number, times in enumerate(CUES):
        start, end = (round(time * 90000 / made.period) for time in times)
        if kind == "captions":
            made.caption(start, end, f"LINE {number}")
        elif kind == "teletext":
            made.subtitle(start, f"Line {number}")
            made.subtitle(end, "")
    return made.bytes()


def write_inputs(kind):
    Path("in.mpg").write_bytes(recording(kind))
    Path("mine.srt").write_text(MINE)
    with wave.open("dub.wav", "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(range(250)) * 64 * 8)


def run(ffmpeg, command, folder, hooked):
    """Gives the messages."""
    folder.mkdir()
    entry = "file ../in.mpg\n" + ("" if hooked else "option vbi_streams none\n")
    (folder / "whole.txt").write_text(entry * 2)
    (folder / "parts.txt").write_text(f"{entry}outpoint 4.5\n{entry}inpoint 5.5\noutpoint 8.5\n")
    words = " ".join(WORDS.get(word, word) for word in command.split())
    words = words.replace("OPTIONS", "" if hooked else "-vbi_streams none")
    stdin = Path("in.mpg").read_bytes() if "PIPE" in command else b""
    result = ffmpeg("-v warning", words, cwd=folder, stdin=stdin)
    for script in "whole.txt", "parts.txt":
        (folder / script).unlink()
    return result.stderr


def read_streams(ffprobe, path):
    """Each stream's description, with its packets."""
    entries = ("stream=index,codec_type,codec_name:stream_disposition=default,forced:"
               "stream_tags=language,title:packet=stream_index,pts_time,dts_time,duration_time,"
               "size,data_hash")
    found = json.loads(ffprobe("-v error -of json -show_data_hash adler32 -show_entries", entries,
                               path).text)
    for stream in found["streams"]:
        stream["packets"] = [packet for packet in found["packets"]
                             if packet["stream_index"] == stream["index"]]
    return found["streams"]


def spans(stream):
    """MP4 fills the pauses between cues with packets of two bytes."""
    return [(float(p["pts_time"]), float(p["pts_time"]) + float(p.get("duration_time", 0)))
            for p in stream["packets"] if "pts_time" in p and int(p["size"]) > 2]


def up_to(time, streams):
    return [{**s, "packets": [p for p in s["packets"] if float(p.get("pts_time", 0)) < time]}
            for s in streams]


def compare(ffprobe, plain, hooked, until):
    """Gives the cues that each file has gained, after checking that nothing else has changed."""
    names = {path.name for path in plain.iterdir()}
    gained = {}
    for path in sorted(hooked.iterdir()):
        if path.name not in names:  # HLS has its subtitles in files of their own.
            assert "vtt" in path.name
            if path.suffix == ".vtt":
                gained[path.name] = [None] * path.read_text().count("-->")
        elif path.suffix not in (".mkv", ".mka", ".mp4"):
            assert path.read_bytes() == (plain / path.name).read_bytes(), path.name
        else:
            before, after = read_streams(ffprobe, plain / path.name), read_streams(ffprobe, path)
            # Matroska's demuxer lists an attachment last, wherever it was written.
            before, after = ([s for s in streams if s["codec_type"] != "attachment"]
                             for streams in (before, after))
            assert up_to(until, after[:len(before)]) == up_to(until, before), path.name
            programme = [span for stream in after[:len(before)] for span in spans(stream)]
            for stream in after[len(before):]:
                assert stream["codec_type"] == "subtitle"
                gained[path.name] = spans(stream)
                for start, end in spans(stream):
                    assert start >= min(programme)[0] - 0.002
                    assert end <= max(end for _, end in programme) + 0.1
    assert names <= {path.name for path in hooked.iterdir()}
    return gained


def cases():
    """One recording will do for the quick run, and for a command that leaves the cues out."""
    for number, (command, expected) in enumerate(COMMANDS.items()):
        one = os.environ.get("DETILE_QUICK") or expected in (NONE, TOLD)
        for kind in [KINDS[number % 3]] if one else KINDS:
            yield command, kind


@pytest.mark.parametrize("command, kind", cases())
def test_command_is_unharmed(ffmpeg, ffprobe, command, kind):
    if "apad -shortest" in command and major_version(ffmpeg) >= 7:
        pytest.skip("this ffmpeg pads for a different time in each run, even without VBI streams")
    write_inputs(kind)
    plain, hooked = Path("plain"), Path("hooked")
    run(ffmpeg, command, plain, hooked=False)
    messages = run(ffmpeg, command, hooked, hooked=True)
    expected = COMMANDS[command]
    # From 7 on, how far -shortest overshoots is a race between threads, even without VBI streams.
    is_race = "-shortest" in command and major_version(ffmpeg) >= 7
    gained = compare(ffprobe, plain, hooked, expected[1] - 0.2 if is_race else math.inf)

    if expected in (NONE, TOLD):
        assert not gained
        assert messages.count(LEFT_OUT) == (expected == TOLD)
    elif kind == "empty":
        assert not any(gained.values())
    elif expected == SOME:
        assert any(gained.values())
    else:
        first, last = expected
        cues = [(max(start, first) - first, min(end, last) - first)
                for start, end in CUES if start < last and end > first]
        found = next(iter(gained.values()))
        assert len(found) == len(cues), found
        assert max(map(math.dist, found, cues)) < 0.15, found
