# SPDX-License-Identifier: BSD-2-Clause
"""The programs under test. scripts/test names them through the environment.

DETILE           the detile command
DETILE_FFMPEG    the prefix of a patched FFmpeg
DETILE_UNPATCHED an ffmpeg of the same release without the patches
DETILE_EMULATOR  the command that runs its ffmpeg, if that is a cross build
DETILE_SAMPLES   the folder of samples with known answers
"""

import os

import pytest
from programs import Program, from_environment


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def samples():
    return from_environment("DETILE_SAMPLES")


@pytest.fixture(scope="session")
def detile():
    return Program(from_environment("DETILE"))


@pytest.fixture(scope="session")
def ffmpeg_prefix():
    return from_environment("DETILE_FFMPEG")


@pytest.fixture(scope="session")
def has_guest_part(ffmpeg_prefix):
    return b"VBI subtitles are left out" in (ffmpeg_prefix / "bin/ffmpeg").read_bytes()


@pytest.fixture
def guest_part(has_guest_part):
    if not has_guest_part:
        pytest.skip("this FFmpeg has no guest part")


class AskingForVbi(Program):
    """An ffmpeg without the guest part, run as its user must: with the option for a recording."""

    def command(self, *arguments):
        words = super().command(*arguments)
        if "-i" in words and not {"-vbi_streams", "-vbi_service"} & set(words):
            at = words.index("-i")
            if words[at + 1].endswith(".mpg") or (words[at + 1] == "-" and "-f" not in words[:at]):
                words[at:at] = ["-vbi_streams", "text"]
        return words


@pytest.fixture(scope="session")
def ffmpeg(ffmpeg_prefix, has_guest_part):
    emulator = os.environ.get("DETILE_EMULATOR", "").split()
    kind = Program if has_guest_part else AskingForVbi
    return kind(*emulator, ffmpeg_prefix / "bin/ffmpeg", "-hide_banner", "-nostdin", "-y")


@pytest.fixture(scope="session")
def ffprobe(ffmpeg_prefix):
    return Program(ffmpeg_prefix / "bin/ffprobe", "-hide_banner")


@pytest.fixture(scope="session")
def stock_ffmpeg():
    return Program("ffmpeg", "-hide_banner", "-nostdin", "-y")


@pytest.fixture(scope="session")
def stock_ffprobe():
    return Program("ffprobe", "-hide_banner")
