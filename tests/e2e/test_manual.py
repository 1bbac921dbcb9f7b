# SPDX-License-Identifier: BSD-2-Clause
"""The README's commands, as they are typed after scripts/demo; and what the manual refers to."""

import os
import re
import shutil
from pathlib import Path

import pytest
from programs import Program
from vbi_checks import assert_cues, read_cues
from vbi_recordings import CAPTIONS, NTSC, captioned, encode, shifted, subtitled

ROOT = Path(__file__).resolve().parents[2]
README = (ROOT / "README.md").read_text()
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
RAW = "-map 0:v -f rawvideo -pix_fmt yuv420p -"
CAPTION = "These captions were in line 21."


def prose_and_blocks(text):
    parts = re.split(r"^```.*\n", text, flags=re.M)
    return "".join(parts[0::2]), parts[1::2]


def mpv_can_load(prefix):
    needed = Program("ldd")(shutil.which("mpv")).text
    return any(library.name + " " in needed for library in prefix.glob("lib/libavcodec.so.*"))


def test_the_readmes_recipes(detile, ffmpeg_prefix, has_guest_part, stock_ffmpeg):
    """The programs under test stand in for those that the demo would build."""
    Path("build").mkdir()
    Path("build/detile").symlink_to(detile.words[0])
    Path("build/ffmpeg-small").symlink_to(ffmpeg_prefix)
    shown = Program(ROOT / "scripts/demo")("--built build").text
    assert shown.index("Tiled: hm12") < shown.index(CAPTION) < shown.index("ffmpeg-small")

    setup, *recipes = prose_and_blocks(README)[1]
    assert re.findall(r"^\S+", setup, re.M) == ["scripts/demo", "scripts/test"]
    script = "".join(recipes)
    if not mpv_can_load(ffmpeg_prefix):  # It loads one release; the stage for that one runs it.
        script = re.sub(r".* mpv .*\n", "", script)
    if not has_guest_part:  # As the README says.
        script = script.replace("ffmpeg -i recording", "ffmpeg -vbi_streams text -i recording")
    Path("mpv.conf").write_text("vo=null\nao=null\nuntimed\n")
    environment = {**os.environ, "MPV_HOME": os.getcwd()}
    Program("bash", "-e", "-o", "pipefail", "-c", script)(env=environment)

    os.chdir("build/demo")
    film = stock_ffmpeg("-i film.mkv", RAW).stdout
    assert stock_ffmpeg("-i lossless.mkv", RAW).stdout == film
    assert Path("film.hm12").read_bytes() == Path("capture.yuv").read_bytes()
    for name in ("deinterlaced.mp4", "by-name.mkv", "by-options.mkv", "filtered.mkv"):
        report = stock_ffmpeg("-i", name, "-i film.mkv -lavfi psnr -frames:v 3 -f null -").stderr
        assert float(re.search(r"average:(\S+)", report)[1]) > 25, name  # Tiles give under 20.
    for name in ("subtitles.srt", "everything.mkv", "with-captions.mkv"):
        assert CAPTION in stock_ffmpeg("-i", name, "-f srt -").text, name


def test_the_shelfs_recipes(detile, ffmpeg_prefix, stock_ffmpeg):
    show = captioned().save("show.mpg").read_bytes()
    subtitled().save("film.mpg")
    Path("-torn one.mpg").write_bytes(show[:300000] + bytes(100000) + show[400000:])
    Path("plain.mpg").write_bytes(encode(NTSC))
    Path("empty.mpg").touch()
    # The small FFmpeg has no libx264.
    script = "".join(prose_and_blocks((ROOT / "docs/shelf.md").read_text())[1])
    path = f"{Path(detile.words[0]).parent}:{ffmpeg_prefix}/bin:{os.environ['PATH']}"
    Program("sh", "-e", "-c", script.replace("libx264", "mpeg4"))(env={**os.environ, "PATH": path})

    assert {str(log) for log in Path().glob("*/*.log")} == {
        "converted/show.log", "converted/film.log", "damaged/-torn one.log",
        "without-subtitles/plain.log", "unreadable/empty.log"}
    assert_cues(read_cues(stock_ffmpeg, "show.spa.srt", "-copyts"), CAPTIONS["cc3"])
    assert_cues(read_cues(stock_ffmpeg, "phone.mp4"), CAPTIONS["cc1"])
    assert_cues(read_cues(stock_ffmpeg, "part.mkv")[:1], shifted(CAPTIONS["cc1"][1:2], -120),
                frames=2)


def test_the_readmes_scripts_exist():
    """tests/release runs those that install, away from the system."""
    for name in set(re.findall(r"\bscripts/[a-z-]+", README)):
        assert name in Program(ROOT / name)("--help").text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", prose_and_blocks(page.read_text())[0]):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose_and_blocks(target.read_text())[0], re.M)
            anchors = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in anchors, link


@pytest.mark.parametrize("command", ["convert", "tile", "vbi", "probe"])
def test_the_man_page_has_every_option(detile, command):
    page = (ROOT / "cli/detile.1").read_text().replace("\\-", "-")
    options = set(re.findall(r"--[a-z-]+", detile(command, "--help").text))
    assert options and options <= set(re.findall(r"--[a-z-]+", page))
