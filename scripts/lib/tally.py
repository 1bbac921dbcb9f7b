# SPDX-License-Identifier: BSD-2-Clause
"""Usage: tally.py FOLDER STATUS. Sums the JUnit reports of a run that ended with that status."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    tags = {child.tag for child in case}
    if tags & {"failure", "error"}:
        return "failed"
    return "skipped" if "skipped" in tags else "passed"


def main() -> None:
    reports = Path(sys.argv[1]).rglob("*.xml")
    counts = Counter(
        outcome(case) for report in reports for case in ElementTree.parse(report).iter("testcase")
    )
    # A build that fails, or a test that crashes, leaves no report.
    failed = max(counts["failed"], int(sys.argv[2] != "0"))
    print(f"{counts['passed']} passed, {failed} failed, {counts['skipped']} skipped")


if __name__ == "__main__":
    main()
