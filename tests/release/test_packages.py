# SPDX-License-Identifier: BSD-2-Clause
"""The Debian packages that cpack makes."""

from pathlib import Path

import pytest
from example_programs import check_examples
from programs import Program
from tiled_video import Capture

cmake = Program("cmake")
dpkg_deb = Program("dpkg-deb")


@pytest.fixture(scope="module")
def packages(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    Program("cpack")("-B", folder, cwd=build)
    return {deb.name.split("_")[0]: deb for deb in folder.glob("*.deb")}


def unpack(debs):
    for deb in debs:
        dpkg_deb("--extract", deb, "root")
    return Path("root/usr").resolve()


def test_lintian_finds_no_error(packages):
    result = Program("lintian")("--allow-root --fail-on error", *packages.values(), status=None)
    assert result.status == 0, result.text + result.stderr


def test_the_command_does_its_job(packages):
    capture = Capture.make(2)
    detile = Program(unpack([packages["detile"]]) / "bin/detile")
    detile("convert capture.yuv out.yuv -t hm12 -s 720x576")
    assert Path("out.yuv").read_bytes() == capture.video
    assert detile("--version").text.startswith("detile 0.3.0 ")


def test_the_completion_is_where_debians_zsh_looks(packages):
    usr = unpack([packages["detile"]])
    assert [*usr.glob("share/zsh/*/*")] == [usr / "share/zsh/vendor-completions/_detile"]


def test_each_depends_on_what_it_links(packages):
    depends = {name: dpkg_deb("--field", deb, "Depends").text for name, deb in packages.items()}
    for name in ("libavcodec", "libavformat", "libavutil", "libswscale", "libzvbi0", "libstdc++6"):
        assert name in depends["detile"]
    assert "libzvbi0" in depends["libdetile0"] and "libdetile0" in depends["libdetile-av0"]
    for name in ("detile", "libdetile0", "libdetile-av0"):
        assert "-dev" not in depends[name]
    # A patched libavcodec is built on these two.
    assert "libav" not in depends["libdetile0"] + depends["libdetile-dev"]

    plan = Program("apt-get")("install --simulate --reinstall", *packages.values()).text
    assert len(packages) == 5 and all(f"Inst {name} " in plan for name in packages)


def test_no_file_is_in_two_packages(packages):
    lines = [line for deb in packages.values() for line in dpkg_deb("-c", deb).text.splitlines()]
    files = [line.split()[5] for line in lines if not line.startswith("d")]
    assert files and len(files) == len(set(files))


def test_examples_with_cmake(root, packages):
    usr = unpack(packages.values())
    cmake("-S", usr / "share/doc/detile/examples", f"-B out -DCMAKE_PREFIX_PATH={usr}",
          "'-DCMAKE_C_FLAGS=-Wall -Wextra -Werror'")
    cmake("--build out")
    check_examples(root, Path("out"))


def test_libdetile_serves_cmake_without_the_other_packages(root, packages):
    usr = unpack([packages["libdetile0"], packages["libdetile-dev"]])
    Path("CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        project(alone C)
        find_package(detile 0.1 REQUIRED)
        add_executable(untile {root}/examples/untile.c)
        target_link_libraries(untile detile::detile)""")
    cmake(f"-B out -DCMAKE_PREFIX_PATH={usr}")
    cmake("--build out")
    assert Program("out/untile")("m420 2 2", stdin=b"abcduv").stdout == b"abcduv"
