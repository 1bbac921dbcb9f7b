# SPDX-License-Identifier: BSD-2-Clause
"""What the tests of shipping need. scripts/test names them through the environment.

DETILE_BUILD    a finished build of this project
DETILE_TARBALL  FFmpeg's source
"""

import re
from pathlib import Path

import pytest
from programs import from_environment


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def build():
    return from_environment("DETILE_BUILD")


@pytest.fixture(scope="session")
def tarball():
    return from_environment("DETILE_TARBALL")


@pytest.fixture(scope="session")
def release(tarball):
    return re.search(r"\d+\.\d+", tarball.name)[0]


@pytest.fixture(scope="session")
def is_tested(root, release):
    """Whether the release gets the guest part."""
    return (root / "patches/series" / release).exists()
