# SPDX-License-Identifier: BSD-2-Clause
"""A build with BUILD_SHARED_LIBS=OFF, as it is installed. It may use libc++."""

import os
import re
from pathlib import Path

import pytest
from example_programs import check_examples
from programs import Program
from tiled_video import Capture

cmake = Program("cmake")


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    cmake("--install", build, "--prefix", folder)
    return folder


def test_only_archives_are_installed(prefix):
    names = sorted(path.name for path in prefix.rglob("libdetile*"))
    assert names == ["libdetile-av.a", "libdetile.a"]


@pytest.fixture(scope="module")
def runtime(build):
    return "c++" if "-stdlib=libc++" in (build / "CMakeCache.txt").read_text() else "stdc++"


def test_the_command_does_its_job(prefix, runtime):
    needed = Program("readelf")("--dynamic", prefix / "bin/detile").text
    assert re.findall(r"\[lib(\w*c\+\+)\.", needed) == [runtime]
    capture = Capture.make(2)
    Program(prefix / "bin/detile")("convert capture.yuv out.yuv -t hm12 -s 720x576")
    assert Path("out.yuv").read_bytes() == capture.video


def test_c_programs_link_with_pkg_config(root, prefix, runtime):
    environment = {**os.environ, "PKG_CONFIG_PATH": str(next(prefix.rglob("pkgconfig")))}
    for name, library in ("untile", "detile"), ("player", "detile-av"):
        flags = Program("pkg-config")("--cflags --libs", library, env=environment).text
        assert set(re.findall(r"-l(\w*c\+\+)", flags)) == {runtime}
        Program("cc")(root / f"examples/{name}.c", f"-o {name}", flags)
    check_examples(root, Path.cwd())


def test_c_programs_link_with_cmake(root, prefix):
    cmake("-S", root / "examples", f"-B out -DCMAKE_PREFIX_PATH={prefix}")
    cmake("--build out")
    check_examples(root, Path("out"))
