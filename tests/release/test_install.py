# SPDX-License-Identifier: BSD-2-Clause
"""detile as someone outside the checkout gets it: installed, or fetched."""

import os
import re
import shutil
from pathlib import Path

import pytest
from example_programs import check_examples
from programs import Program

cmake = Program("cmake")


@pytest.fixture(scope="module")
def installed(build, tmp_path_factory):
    """Installed in one place, and then moved to another."""
    folder = tmp_path_factory.mktemp("installed")
    cmake("--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def library_folder(prefix):
    return next(prefix.rglob("libdetile.a")).parent


def pkg_config(prefix, query):
    path = str(library_folder(prefix) / "pkgconfig")
    return Program("pkg-config")(query, env={**os.environ, "PKG_CONFIG_PATH": path}).text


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
    assert Path("out/_deps/detile-src/include/detile/detile.h").exists()
    # The checkout stands in for the clone, since ccache has its objects.
    cmake(f"-S project -B out '-DFETCHCONTENT_SOURCE_DIR_DETILE={root}' -DDETILE_WERROR=ON",
          "-DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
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
    library = library_folder(installed) / f"lib{name}.so.0"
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
    zsh = Program("zsh", "-c", code, "zsh", installed / "share/zsh/site-functions/_detile")
    assert zsh(installed / "bin/detile").text.startswith("auto hm12 m420 ")
