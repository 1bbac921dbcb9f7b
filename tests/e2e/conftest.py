# SPDX-License-Identifier: BSD-2-Clause
"""The programs under test. scripts/test names them through the environment.

DETILE          the detile command
DETILE_FFMPEG   the prefix of a patched FFmpeg
DETILE_EMULATOR the command that runs its ffmpeg, if that is a cross build
DETILE_SAMPLES  the folder of samples with known answers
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
def ffmpeg(ffmpeg_prefix):
    emulator = os.environ.get("DETILE_EMULATOR", "").split()
    return Program(*emulator, ffmpeg_prefix / "bin/ffmpeg", "-hide_banner", "-nostdin", "-y")


@pytest.fixture(scope="session")
def ffprobe(ffmpeg_prefix):
    return Program(ffmpeg_prefix / "bin/ffprobe", "-hide_banner")


@pytest.fixture(scope="session")
def stock_ffmpeg():
    return Program("ffmpeg", "-hide_banner", "-nostdin", "-y")


@pytest.fixture(scope="session")
def stock_ffprobe():
    return Program("ffprobe", "-hide_banner")
