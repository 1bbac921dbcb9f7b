# SPDX-License-Identifier: BSD-2-Clause
"""detile as someone outside the checkout gets it: installed, packaged, or fetched."""

import os
import re
import shutil
from pathlib import Path

import pytest
from programs import Program
from tiled_video import Capture

cmake = Program("cmake")


@pytest.fixture(scope="module")
def installed(build, tmp_path_factory):
    """Installed in one place, and then moved to another."""
    folder = tmp_path_factory.mktemp("installed")
    cmake("--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def package(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    Program("cpack")("-B", folder, cwd=build)
    [deb] = folder.glob("detile_0.1.0_*.deb")
    return deb


@pytest.fixture(scope="module")
def unpacked(package):
    Program("dpkg-deb")("--extract", package, package.parent / "root")
    return package.parent / "root/usr"


def library_folder(prefix):
    return next(prefix.rglob("libdetile.a")).parent


def pkg_config(prefix, query):
    path = str(library_folder(prefix) / "pkgconfig")
    return Program("pkg-config")(query, env={**os.environ, "PKG_CONFIG_PATH": path}).text


def check_examples(root, folder):
    capture = Capture.make(3)
    untile = Program(folder / "untile")("hm12 720 576", stdin=capture.path.read_bytes())
    assert untile.stdout == capture.video
    player = Program(folder / "player")
    assert player("capture.yuv 0.04 hm12 720x576").text.count("720x576") == 2
    Program("/usr/bin/python3", root / "scripts/make-caption-sample")("recording.mpg")
    after_seek = player("recording.mpg 6.8").text
    assert "brings them back" in after_seek and "line 21" not in after_seek


def test_the_packaged_command_does_its_job(unpacked):
    capture = Capture.make(2)
    detile = Program(unpacked / "bin/detile")
    detile("convert capture.yuv out.yuv -t hm12 -s 720x576")
    assert Path("out.yuv").read_bytes() == capture.video
    assert detile("--version").text.startswith("detile 0.1.0 ")


def test_the_package_depends_on_what_it_links(package):
    depends = Program("dpkg-deb")("--field", package, "Depends").text
    for name in ("libavcodec", "libavformat", "libavutil", "libswscale", "libzvbi0", "libstdc++6"):
        assert name in depends
    assert "-dev" not in depends
    assert "Inst detile" in Program("apt-get")("install --simulate --reinstall", package).text


def test_examples_on_the_package_with_cmake(root, unpacked):
    cmake("-S", unpacked / "share/doc/detile/examples", f"-B out -DCMAKE_PREFIX_PATH={unpacked}",
          "'-DCMAKE_C_FLAGS=-Wall -Wextra -Werror'")
    cmake("--build out")
    check_examples(root, Path("out"))


@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
def test_examples_on_a_moved_tree_with_pkg_config(root, installed, static):
    for name, library in (("untile", "detile"), ("player", "detile-av")):
        flags = pkg_config(installed, f"--cflags --libs {library}")
        if static:
            # Ours are archives. FFmpeg's would need every library that it was built with.
            flags += pkg_config(installed, "--libs --static detile")
            flags = re.sub(r"-l(detile\S*)", r"-l:lib\1.a", flags)
        runpath = f"-Wl,-rpath,{library_folder(installed)}"
        Program("cc")(root / f"examples/{name}.c", f"-o {name}", runpath, flags)
        assert ("libdetile" in Program("ldd")(name).text) != static
    check_examples(root, Path.cwd())


def test_a_wholly_static_program(root, installed):
    flags = pkg_config(installed, "--cflags --libs --static detile")
    Program("cc")("-static", root / "examples/untile.c", "-o untile", flags)
    assert Program("./untile")("m420 2 2", stdin=b"abcduv").stdout == b"abcduv"


def test_examples_with_fetchcontent(root):
    if not (root / ".git").exists():
        pytest.skip("this is not a git checkout")
    shutil.copytree(root / "examples", "project")
    cmake(f"-S project -B out -G Ninja '-DDETILE_GIT=file://{root}'")
    cmake("--build out --target untile player")
    check_examples(root, Path("out"))


@pytest.mark.parametrize("compiler", ["cc -x c -std=c99", "c++ -x c++ -std=c++11"])
def test_each_header_compiles_alone(root, installed, compiler):
    headers = sorted((installed / "include").rglob("*.h"))
    assert len(headers) == len(list((root / "include").rglob("*.h")))
    flags = pkg_config(installed, "--cflags detile-av")
    flags += " -fsyntax-only -Wall -Wextra -Wpedantic -Werror"
    for header in headers:
        Program(*compiler.split())(flags, "-", stdin=f'#include "{header}"\n'.encode())


@pytest.mark.parametrize("name", ["detile", "detile-av"])
def test_exported_symbols_are_the_listed_ones(root, installed, name):
    """A name may be added to a list, but never taken from it."""
    library = library_folder(installed) / f"lib{name}.so.0.1.0"
    exported = Program("nm")("--dynamic --defined-only --format=just-symbols", library).text.split()
    assert sorted(exported) == (root / f"tests/release/lib{name}.symbols").read_text().split()

    headers = Program("readelf")("--wide --dynamic --program-headers", library).text
    assert f"soname: [lib{name}.so.0]" in headers
    assert "TEXTREL" not in headers and re.search(r"GNU_STACK.* RW ", headers)
    assert ("libavutil" in headers) == (name == "detile-av")


def test_the_manual_page_has_every_option(installed):
    page = Program("man")("--warnings -l", installed / "share/man/man1/detile.1")
    assert page.stderr == ""
    for command in ("convert", "tile", "vbi", "probe", "list"):
        usage = Program(installed / "bin/detile")(command, "--help").text
        options = re.findall(r"--[a-z-]+", usage)
        assert [word for word in [command, *options] if word not in page.text] == []


def test_completion(installed):
    script = installed / "share/bash-completion/completions/detile"

    def complete(*words):
        code = (f'source {script}; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                '_detile "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}"')
        return Program("bash", "-c", code, "bash", installed / "bin/detile", *words)().text.split()

    assert complete("con") == ["convert"]
    assert complete("convert", "-t", "mt2") == ["mt2110t", "mt2110r"]
    assert complete("probe", "--sh") == ["--sheet"]

    code = 'compadd() { print -- "$@" }; words=("$2" convert -t ""); CURRENT=4; source "$1"'
    zsh = Program("zsh", "-c", code, "zsh", installed / "share/zsh/vendor-completions/_detile")
    assert zsh(installed / "bin/detile").text.startswith("auto hm12 m420 ")
