# SPDX-License-Identifier: BSD-2-Clause
"""A build with -DDETILE_ZVBI=OFF: captions work, and what is missing is named."""

from pathlib import Path

import pytest
from programs import Program
from vbi_checks import assert_cues, parse_srt
from vbi_recordings import CAPTIONS, captioned, subtitled


@pytest.fixture
def detile(build):
    return Program(build / "detile")


@pytest.mark.parametrize("name", ["detile", "libdetile.so"])
def test_nothing_links_libzvbi(build, name):
    needed = Program("readelf")("--dynamic", build / name).text
    assert "libc.so" in needed and "libzvbi" not in needed


def test_captions_are_recovered(detile):
    assert_cues(parse_srt(detile("vbi", captioned().save(), "-").text), CAPTIONS["cc1"])


@pytest.mark.parametrize("options", ["", "--service 888"])
def test_teletext_is_refused_with_the_cause(detile, options):
    result = detile("vbi", subtitled().save(), "out.srt", options, status="failure")
    assert "built without libzvbi" in result.stderr and not Path("out.srt").exists()
