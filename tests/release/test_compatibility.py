# SPDX-License-Identifier: BSD-2-Clause
"""Today's libraries against those of each release, whose files come from the git history."""

import re
import shutil
from pathlib import Path

import pytest
from example_programs import check_examples
from programs import Program

RELEASES = ["4c838ab", "d468521", "30255ff"]
# The library hands out pointers to these, so they may grow at their ends.
LIBRARY_OWNS = {
    "DetileCandidate", "DetileCaptureInfo", "DetileTiling", "DetileVbiEvent", "DetileVbiPacket",
    "DetileVbiServiceInfo", "DetileVbiStream", "DetileVbiSummary",
    "DetileVbiLoss", "DetileVbiProgramme", "DetileVbiShape",
}
# What abidiff may say of a struct. A new field that moves an old one is reported besides.
HARMLESS = re.compile(
    r"""^\ \ type\ size\ hasn't\ changed\n
      | ^\ \ \d+\ data\ member\ insertions?:\n (\ {4}'.*\n)+
      | ^\ \ there\ are\ data\ member\ changes:\n
      | ^\ {4}type\ '.*'\ of\ '\w+::reserved'\ changed:\n (\ {6}.*\n)+ (\ {4}and\ offset\ .*\n)?""",
    re.MULTILINE | re.VERBOSE)
# abidiff describes a struct once, which may be inside another that holds it.
NESTED = re.compile(r"^ {4}type 'typedef \w+' of '.*' changed:\n"
                    r" {6}underlying type ('struct \w+' changed:\n(?: {8}.*\n)+)", re.MULTILINE)
REPEATED = re.compile(r"^ +(details were|type 'typedef .*, as) reported earlier\n", re.MULTILINE)

cc = Program("cc")


def ffmpeg_flags(query):
    return Program("pkg-config")(query, "libavformat libavcodec libavutil").text


def interface(include, name):
    """A library with every function and type of those headers, and debug information on them.

    Its functions are empty. That tells abidiff as much as a debug build of the real libraries
    would, whose functions the compiler holds to the same headers, in a second instead of minutes.
    """
    headers = sorted(include.rglob("*.h"))
    code = "".join(f'#include "{header}"\n' for header in headers)
    flags = ["-I", include, ffmpeg_flags("--cflags"), "-std=gnu2x -w -x c -"]
    cc(*flags, "-fsyntax-only -aux-info prototypes", stdin=code.encode())
    for function in re.findall(r"extern (.*\bdetile_\w+ \(.*\));", Path("prototypes").read_text()):
        code += f"{function} {{}}\n"
    for header in headers:
        for type_name in re.findall(r"^} (Detile\w+);", header.read_text(), re.MULTILINE):
            code += f"{type_name} *a_{type_name};\n"
    cc(*flags, "-g -shared -fPIC -o", name, stdin=code.encode())
    return Path(name)


def breaks(old_include, new_include):
    """The paragraphs of abidiff's report that would break a program built on the old headers."""
    abidiff = Program("abidiff", "--leaf-changes-only", "--no-added-syms", "--no-show-locs")
    old, new = interface(old_include, "old.so"), interface(new_include, "new.so")
    result = abidiff(old, new, status=None)
    assert result.status in (0, 4, 12), result.stderr
    report = re.sub(r"^.* summary: .*\n", "", result.text, flags=re.MULTILINE)
    inner = [text.replace("\n      ", "\n") for text in NESTED.findall(report)]
    outer = REPEATED.sub("", NESTED.sub("", report)).split("\n\n")
    found = []
    for paragraph in filter(str.strip, outer + inner):
        title, _, changes = (paragraph.strip("\n") + "\n").partition("\n")
        struct = re.fullmatch(r"'struct (\w+)' changed:", title)
        if struct and struct[1] in LIBRARY_OWNS:
            changes = re.sub(r"^  type size changed .*\n", "", changes)
        if not struct or HARMLESS.sub("", changes):
            found.append(paragraph)
    return found


@pytest.fixture(scope="module", params=RELEASES)
def released(request, root, tmp_path_factory):
    archive = Program("git", "-C", root)("archive", request.param, status=None)
    if archive.status != 0:
        pytest.skip(f"this checkout does not have commit {request.param}")
    tree = tmp_path_factory.mktemp(request.param)
    Program("tar")("-x -C", tree, stdin=archive.stdout)
    return tree


def test_abidiff_finds_no_break(root, released):
    assert breaks(released / "include", root / "include") == []


@pytest.mark.parametrize(
    "header, old, new, named",
    [
        ("layout.h", "reserved[3 -", "reserved[4 -", "DetileLayout"),
        ("tiling.h", "const char *name;", "int first; const char *name;", "DetileTiling"),
        ("common.h", "DETILE_END = 1", "DETILE_END = 3", "DetileStatus"),
        ("convert.h", "for_depth(int depth)", "for_depth(double depth)", "for_depth"),
        ("common.h", "DETILE_API const char *detile_version(void);", "", "detile_version"),
    ],
    ids=["size", "offset", "value", "parameter", "function"],
)
def test_a_break_would_be_found(root, header, old, new, named):
    changed = shutil.copytree(root / "include", Path.cwd() / "include")
    path = changed / "detile" / header
    path.write_text(path.read_text().replace(old, new))
    assert named in "".join(breaks(root / "include", changed))


@pytest.mark.parametrize("name", ["detile", "detile-av"])
def test_every_released_symbol_is_exported(build, released, name):
    listed = (released / f"tests/release/lib{name}.symbols").read_text().split()
    exported = Program("nm")("--dynamic --defined-only", build / f"lib{name}.so.0").text.split()
    assert listed and set(listed) <= set(exported)


@pytest.mark.parametrize("headers", ["released", "root"], ids=["as-built-then", "built-again"])
def test_the_released_examples_run(request, root, build, released, headers):
    include = request.getfixturevalue(headers) / "include"
    for name in ("untile", "player"):
        cc(released / f"examples/{name}.c", "-o", name, "-I", include, "-L", build,
           "-Xlinker -rpath -Xlinker", build, "-ldetile-av -ldetile",
           ffmpeg_flags("--cflags --libs"))
    check_examples(root, Path.cwd())
