# SPDX-License-Identifier: BSD-2-Clause
"""scripts/patch-ffmpeg, and what scripts/build-ffmpeg checks before it writes."""

import hashlib
import re
import shutil
from pathlib import Path

import pytest
from programs import Program


@pytest.fixture(scope="module")
def unpacked(tarball, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unpacked")
    names = ("RELEASE configure doc fftools Makefile version*.h all*.c codec_* mpeg.[ch]"
             " concatdec.c mux.c riff.c segment.c v4l2.c")
    wanted = " ".join(f"'*/{name}'" for name in names.split())
    Program("tar")("-xf", tarball, "-C", folder, "--strip-components=1 --wildcards", wanted)
    return folder


@pytest.fixture
def tree(unpacked):
    return shutil.copytree(unpacked, Path("tree"))


@pytest.fixture
def patch_ffmpeg(root):
    return Program(root / "scripts/patch-ffmpeg")


def contents(tree):
    files = (path for path in tree.rglob("*") if path.is_file())
    return {path.relative_to(tree): hashlib.md5(path.read_bytes()).digest() for path in files}


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text())
    assert count
    path.write_text(text)


def set_versions(tree, versions):
    for library, version in zip(("avutil", "avcodec", "avformat"), versions.split()):
        major, minor = version.split(".")
        for header in (tree / f"lib{library}").glob("version*.h"):
            text = re.sub(r"(define \w+_VERSION_MAJOR) +\d+", rf"\1 {major}", header.read_text())
            header.write_text(re.sub(r"(define \w+_VERSION_MINOR) +\d+", rf"\1 {minor}", text))


def traces(tree):
    """The optional parts of which there is any file or hook."""
    texts = [path.read_bytes() + bytes(path) for path in tree.rglob("*") if path.is_file()]
    signs = {"v4l2": rb"v4l2_tiled|detile-v4l2", "guest": rb"ffmpeg_vbi|define IVTV_FFMPEG_TAKES"}
    return {part for part, sign in signs.items() if any(re.search(sign, text) for text in texts)}


@pytest.fixture
def all_parts(is_tested):
    return {"v4l2", "guest"} if is_tested else {"v4l2"}


def test_patching_twice_is_patching_once(patch_ffmpeg, tree):
    before = contents(tree)
    patch_ffmpeg(tree)
    once = contents(tree)
    assert Path("libavfilter/vf_detile.c") in once.keys() - before.keys()
    patch_ffmpeg(tree)
    assert contents(tree) == once
    assert patch_ffmpeg("--diff", tree).text == ""


def test_plain_patch_gives_the_same_tree(patch_ffmpeg, tree):
    before = contents(tree)
    diff = patch_ffmpeg("--diff", tree).stdout
    assert contents(tree) == before
    Program("cp")("-r tree plain")
    Program("patch")("-p1 -d plain", stdin=diff)
    patch_ffmpeg(tree)
    assert contents(Path("plain")) == contents(tree)


def test_the_manuals_recipe_gives_the_same_tree(root, patch_ffmpeg, tree, release, is_tested):
    Program("cp")("-r tree plain")
    recipe = re.findall(r"^(?:cp -r|cat) patches/.*", (root / "docs/building.md").read_text(), re.M)
    copy, series, core = recipe
    script = f"{copy}\n{series if is_tested else core}".replace("7.1", release)
    script = script.replace("path/to/ffmpeg", str(Path("plain").resolve()))
    Program("bash", "-e", "-c", script)(cwd=root)
    patch_ffmpeg("" if is_tested else "--without v4l2", tree)
    assert contents(tree).items() <= contents(Path("plain")).items()


@pytest.mark.parametrize("part", ["v4l2", "guest"])
def test_a_part_is_left_out_on_purpose(patch_ffmpeg, tree, all_parts, part):
    Program("cp")("-r tree again")
    assert f"the {part} part" not in patch_ffmpeg("--without", part, tree).stderr
    assert traces(tree) == all_parts - {part}
    patch_ffmpeg("again")
    assert traces(Path("again")) == all_parts
    patch_ffmpeg("--without", part, "again")
    assert contents(Path("again")) == contents(tree)


@pytest.mark.parametrize("part, file, line, loss", [
    ("v4l2", "libavdevice/v4l2.c", r"mmap_close\(s\);", "will not capture tiled"),
    ("guest", "libavformat/segment.c", "compute new timestamps", "only with -vbi_streams text")])
def test_a_part_that_does_not_fit_is_left_out_whole(patch_ffmpeg, tree, all_parts, part, file, line,
                                                    loss):
    edit(tree / file, line, "changed")
    before = contents(tree)
    assert f"the {part} part" in patch_ffmpeg("--require", part, tree, status=1).stderr
    assert contents(tree) == before
    assert patch_ffmpeg(tree).stderr.count(loss) == 1
    assert traces(tree) == all_parts - {part}
    assert contents(tree)[Path(file)] == before[Path(file)]


def test_the_release_file_is_not_believed(patch_ffmpeg, tree, release, all_parts):
    (tree / "RELEASE").write_text("4.4.git\n")
    assert patch_ffmpeg("--check", tree).text == release + "\n"
    patch_ffmpeg(tree)
    assert traces(tree) == all_parts


@pytest.mark.parametrize("versions, name", [
    ("57.29 59.38 59.28", "5.1.git"), ("58.29 60.31 60.16", "6.1"), ("59.39 61.19 61.8", "7.1.git"),
    ("61.10 63.8 63.6", "9.0.git")])
def test_an_untested_version_gets_no_guest_part(patch_ffmpeg, tree, versions, name):
    set_versions(tree, versions)
    assert patch_ffmpeg("--check", tree).text == name + "\n"
    assert "is only for the releases 5.1 7.1 8.1 9.0" in patch_ffmpeg(tree).stderr
    assert "guest" not in traces(tree) and (tree / "libavformat/ivtv.c").exists()


def test_other_patches_of_ours_are_not_added_to(patch_ffmpeg, tree):
    patch_ffmpeg(tree)
    edit(tree / "configure", "detile >= ", "detile > ")
    before = contents(tree)
    assert "another version of detile" in patch_ffmpeg(tree, status=1).stderr
    assert contents(tree) == before


@pytest.mark.parametrize("options", ["--without x", "--require", "--require v4l2 --without v4l2"])
def test_bad_usage(patch_ffmpeg, options):
    patch_ffmpeg("tree", options, status=2)


def test_the_patches_do_not_depend_on_lines_where_the_pis_fork_adds_its_own(patch_ffmpeg, tree):
    text = (tree / "configure").read_text()
    for line in "    libdc1394\n", 'v4l2_indev_suggest="libv4l2"\n':
        assert line in text
        text = text.replace(line, line + "# the fork's line\n")
    (tree / "configure").write_text(text)
    patch_ffmpeg(tree)


def test_ffmpegs_manual_tells_of_capture(patch_ffmpeg, tree):
    patch_ffmpeg(tree)
    result = Program("makeinfo")("--plaintext --no-validate indevs.texi", cwd=tree / "doc")
    assert "Tiled and padded formats" in result.text and "detile-" not in result.stderr


@pytest.mark.parametrize("chapter", ["demuxers", "decoders", "encoders", "filters"])
def test_ffmpegs_manual_gets_the_entries(patch_ffmpeg, tree, chapter):
    patch_ffmpeg(tree)
    makeinfo = Program("makeinfo", "--plaintext", "--no-validate")
    result = makeinfo(f"{chapter}.texi", cwd=tree / "doc")
    assert result.text.count("Luma rows in the buffer") == 1
    assert ("vbi_streams" in result.text) == (chapter == "demuxers")
    assert "detile-" not in result.stderr


@pytest.mark.parametrize("script", ["patch-ffmpeg", "build-ffmpeg --small --prefix out --source"])
@pytest.mark.parametrize(
    "file, text, cause",
    [
        ("libavutil/version.h", "#define LIBAVUTIL_VERSION_MAJOR 57\n"
         "#define LIBAVUTIL_VERSION_MINOR 17\n", "need FFmpeg 5.1 or later"),
        ("libavformat/mpeg.c", "changed\n", "does not apply"),
    ],
)
def test_a_tree_that_does_not_fit_is_left_alone(root, tree, script, file, text, cause):
    (tree / file).write_text(text)
    before = contents(tree)
    name, *options = script.split()
    assert cause in Program(root / "scripts" / name, *options)(tree, status=1).stderr
    assert contents(tree) == before and not Path("out").exists()
