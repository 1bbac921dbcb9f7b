# SPDX-License-Identifier: BSD-2-Clause
"""The samples through the patched ffmpeg. These also run on a cross build, under emulation."""

import pytest
from tiled_video import sample_vectors

each_vector = pytest.mark.parametrize("vector", sample_vectors())


def demuxer(vector):
    options = " ".join(vector.spelled("-{} {}"))
    return f"-f tiledvideo -tiling {vector.tiling} -video_size {vector.size} {options}"


@each_vector
def test_decoder(ffmpeg, vector):
    result = ffmpeg(demuxer(vector), "-i", vector.path, "-f rawvideo -")
    assert result.stdout == vector.picture


@each_vector
def test_filter(ffmpeg, vector):
    options = ":".join([vector.tiling, f"size={vector.size}", *vector.spelled("{}={}")])
    carrier = f"-f rawvideo -pix_fmt gray -s 2x{vector.path.stat().st_size // 2}"
    result = ffmpeg(carrier, "-i", vector.path, f"-vf detile={options} -f rawvideo -")
    assert result.stdout == vector.picture


@each_vector
def test_encoder_writes_the_sample_without_its_junk(ffmpeg, vector):
    encoder = f"-c:v tiledvideo -tiling {vector.tiling} " + " ".join(vector.spelled("-{} {}"))
    ours = ffmpeg(demuxer(vector), "-i", vector.path, encoder, "-f rawvideo -").stdout
    theirs = vector.path.read_bytes()
    assert len(ours) == len(theirs)
    assert all(mine & ~original == 0 for mine, original in zip(ours, theirs))
    assert ffmpeg(demuxer(vector), "-i - -f rawvideo -", stdin=ours).stdout == vector.picture
