# SPDX-License-Identifier: BSD-2-Clause
"""The source package that build-debs prepares. To build it would take too long for a test."""

import re
from pathlib import Path

import pytest
from programs import Program


@pytest.fixture(scope="module")
def output(root, is_tested, tmp_path_factory):
    folder = tmp_path_factory.mktemp("debs")
    without = "" if is_tested else "--without guest"
    Program(root / "scripts/build-debs")("--source-only --output", folder, without)
    return folder


@pytest.fixture(scope="module")
def tree(output):
    [description] = output.glob("*.dsc")
    Program("dpkg-source")("--extract", description, output / "tree")
    return output / "tree"


def test_it_unpacks_with_all_of_the_patches(root, tree):
    assert (tree / "libavfilter/vf_detile.c").exists()
    assert Program(root / "scripts/patch-ffmpeg")("--diff", tree).text == ""


def test_its_version_is_between_the_distributions_and_any_update(tree):
    field = Program("dpkg-parsechangelog", "--show-field=Version", "--count=1")
    ours, source = (field(f"--offset={n}", cwd=tree).text.strip() for n in (0, 1))
    stock = ours.split("+0detile")[0]
    assert re.fullmatch(re.escape(source) + r"(\+b\d+)?", stock)
    compare = Program("dpkg", "--compare-versions")
    compare(stock, "lt", ours)
    next_number = re.sub(r"\d+$", lambda number: str(int(number[0]) + 1), stock)
    for update in (f"{stock}+b1", f"{stock}+deb13u1", f"{stock}.1", next_number):
        compare(ours, "lt", update)


def test_it_needs_libdetile_to_build(output):
    [description] = output.glob("*.dsc")
    assert re.search(r"^Build-Depends: libdetile-dev \(>= [\d.]+\), \w", description.read_text(),
                     re.MULTILINE)


def test_each_flavour_has_the_distributions_flags_and_one_more(tree):
    def configure_lines(rules):
        plan = Program("make")("--dry-run -f", rules, "override_dh_auto_configure", cwd=tree).text
        return [line.split() for line in plan.splitlines() if "/configure " in line]

    stock_rules = Path("rules").resolve()
    stock_rules.write_text(re.sub(r".*detile.*", "", (tree / "debian/rules").read_text()))
    ours, stock = configure_lines("debian/rules"), configure_lines(stock_rules)
    assert ours and len(ours) == len(stock)
    for our_words, stock_words in zip(ours, stock):
        our_words.remove("--enable-libdetile")
        assert our_words == stock_words and "--enable-libass" in our_words
