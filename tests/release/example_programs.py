# SPDX-License-Identifier: BSD-2-Clause
"""What the programs of examples/ must do, however they were built."""

from programs import Program
from tiled_video import Capture


def check_examples(root, folder):
    capture = Capture.make(3)
    untile = Program(folder / "untile")("hm12 720 576", stdin=capture.path.read_bytes())
    assert untile.stdout == capture.video
    player = Program(folder / "player")
    assert player("capture.yuv 0.04 hm12 720x576").text.count("720x576") == 2
    Program("/usr/bin/python3", root / "scripts/make-caption-sample")("recording.mpg")
    after_seek = player("recording.mpg 6.8").text
    assert "brings them back" in after_seek and "line 21" not in after_seek
