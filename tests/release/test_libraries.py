# SPDX-License-Identifier: BSD-2-Clause
"""The outside libraries of the default build-ffmpeg. Most of FFmpeg's own parts are left out."""

import subprocess
import sys
from pathlib import Path

import pytest
from programs import Program

# Which libraries are on is left to the script: configure drops a part whose library is off.
PARTS = {
    "encoder": "libx264,libx265,libvpx_vp9,libopus,libvorbis,libmp3lame,rawvideo,ass",
    "decoder": "libdav1d,mpeg2video,mp2,ass",
    "demuxer": "mpegps,mpegvideo,matroska,ass",
    "muxer": "matroska,framemd5,ass",
    "parser": "mpegvideo,mpegaudio",
    "filter": "subtitles,scale,aresample",
    "protocol": "file,pipe",
}


@pytest.fixture(scope="module")
def ffmpeg(root):
    prefix = root / "build/ffmpeg-libraries"
    parts = [f"--enable-{kind}={names}" for kind, names in PARTS.items()]
    subprocess.run([root / "scripts/build-ffmpeg", "--prefix", prefix, "--", "--disable-everything",
                    "--disable-asm", "--disable-doc", "--optflags=-O1", *parts], check=True)
    return Program(prefix / "bin/ffmpeg", "-nostdin")


@pytest.fixture(scope="module")
def recording(root, tmp_path_factory):
    path = tmp_path_factory.mktemp("libraries") / "recording.mpg"
    Program(sys.executable, root / "scripts/make-caption-sample")(path)
    return path


def frames(ffmpeg, *arguments):
    lines = ffmpeg(*arguments, "-an -sn -fps_mode passthrough -f framemd5 -").text.splitlines()
    return [line.split()[-1] for line in lines if not line.startswith("#")]


@pytest.mark.parametrize(
    "options", ["-vf subtitles=captions.ass", "-copyts -vf subtitles=recording.mpg"]
)
def test_recovered_captions_are_burnt_in_while_they_last(ffmpeg, recording, options):
    Path("recording.mpg").symlink_to(recording)
    ffmpeg("-i recording.mpg captions.ass")
    plain = frames(ffmpeg, "-i recording.mpg")
    burnt = frames(ffmpeg, "-i recording.mpg", options)
    # The cues last from frame 30 to 100, from 125 to 190, and from 215 to 280.
    changed = [number for number in (25, 35, 95, 105, 150, 200, 250, 285)
               if plain[number] != burnt[number]]
    assert changed == [35, 95, 150, 250]


@pytest.mark.parametrize(
    "options, codec",
    [
        ("-an -c:v libx264", "h264"),
        ("-an -c:v libx265", "hevc"),
        ("-an -c:v libvpx-vp9", "vp9"),
        ("-vn -c:a libopus", "opus"),
        ("-vn -c:a libvorbis", "vorbis"),
        ("-vn -c:a libmp3lame", "mp3"),
    ],
)
def test_stock_ffmpeg_reads_what_it_encodes(ffmpeg, recording, options, codec):
    ffmpeg("-i", recording, "-t 0.2 -s 160x120 -sn", options, "out.mkv")
    query = "-v error -count_frames -show_entries stream=codec_name,nb_read_frames -of csv=p=0"
    name, count = Program("ffprobe")(query, "out.mkv").text.split(",")[:2]
    assert name == codec and int(count) > 1


def test_it_decodes_av1(ffmpeg):
    stock = Program("ffmpeg", "-nostdin")
    stock("-f lavfi -i testsrc2=s=64x64 -frames:v 3 -c:v libaom-av1 -cpu-used 8 in.mkv")
    assert frames(ffmpeg, "-i in.mkv") == frames(stock, "-i in.mkv") != []
