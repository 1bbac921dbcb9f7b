# SPDX-License-Identifier: BSD-2-Clause
"""What ivtv and cx18 do, by their source, when a capture is late or the signal fails."""

import os
import re
import signal
import time
from dataclasses import replace
from pathlib import Path

import pytest
from capturing import decoded, described, running, wait_for
from cards import CX18, IVTV, UNFILLED, Buffer, hm12, video_of
from programs import Program

SIZE = "704x96"  # A frame is more than a pipe holds, and quick under emulation.


def frames_of(count):
    distinct = [hm12(704, 96, seed) for seed in range(7)]
    return [replace(distinct[i % 7]) for i in range(count)]


def pass_frames(card, count):
    """Each comes once the last has been read, so that no test depends on the machine's speed."""
    for _ in range(count):
        wait_for(lambda: card.held() == 0)
        card.tick()
    wait_for(lambda: card.held() <= 0)  # The last frame may end the capture.


def log_has(words):
    return re.search(words, Path("log").read_text())


@pytest.mark.parametrize("count, kept", [(50, 50), (160, 125)], ids=["2s", "longer-than-the-queue"])
def test_a_stalled_output_loses_nothing_that_the_queue_holds(detile, plug_in, count, kept):
    frames = frames_of(count)
    card = plug_in(IVTV, frames, ticked=True)
    os.mkfifo("out.yuv")
    with running(detile, f"convert {card.raw} out.yuv -s {SIZE}") as process:
        with open("out.yuv", "rb") as output:
            pass_frames(card, count)
            process.send_signal(signal.SIGINT)
            video = output.read()
        assert process.wait(600) == 0
    written = len(video) // len(frames[0].picture)
    assert written >= kept and video.startswith(video_of(frames[:kept]))
    told = log_has(r"too slow, and (\d+) frames were lost")
    assert (int(told[1]) if told else 0) == count - written
    assert (written < count) == (kept < count)


def test_what_ivtv_drops_is_reported_and_later_frames_keep_their_times(capturer, plug_in, ffprobe):
    card = plug_in(IVTV, frames_of(45), ticked=True)
    with capturer.start(card.raw, "out.mkv", frames=10, size=SIZE) as process:
        pass_frames(card, 3)
        process.send_signal(signal.SIGSTOP)
        wait_for(lambda: Path(f"/proc/{process.pid}/stat").read_text().split()[2] == "T")
        for _ in range(25):
            time.sleep(0.04)
            card.tick()
        process.send_signal(signal.SIGCONT)
        pass_frames(card, 4)
        wait_for(lambda: log_has("the driver lost"))
        card.unplug()
        process.wait(600)
    # A slow machine only ticks later, which is a longer loss.
    assert int(log_has(r"captured 10 frames; the driver lost (\d+) frames")[1]) >= 21
    assert described(ffprobe, "out.mkv")[1][-1] >= 40 * (9 + 21)


@pytest.mark.parametrize("arguments", [
    "vbi {mpeg} out.srt", "convert {raw} out.yuv --resync -t hm12 -s 720x576 --padding cx2341x",
    "convert {raw} out.yuv", "convert - out.yuv -t hm12 -s 720x576 --padding cx2341x < {raw}"])
def test_no_read_of_ivtv_blocks(detile, plug_in, guest_files, arguments):
    recording = Buffer([(guest_files / "recording.mpg").read_bytes()])
    buffers = [recording] * 2 if "mpeg" in arguments else [hm12(720, 576, 1)]
    card = plug_in(IVTV, buffers, falls_silent=True)
    script = 'exec "$@" ' + arguments.format(raw=card.raw, mpeg=card.mpeg)
    with running(Program("sh", "-c", script, "sh", *detile.command()), ""):
        card.wait_until_drained()
    assert card.spins() == 0


@pytest.mark.parametrize("unfilled", [0, 32], ids=["late", "timeout"])
def test_cx18s_losses_show_in_its_stamps(capturer, plug_in, ffmpeg, ffprobe, unfilled):
    frames = [replace(f, slot=slot) for f, slot in zip(frames_of(4), [0, 1, 77, 78])]
    card = plug_in(CX18, frames[:2] + [Buffer([b""], state=UNFILLED)] * unfilled + frames[2:])
    log = capturer(card.raw, "out.mkv", 4, tiling="hm12", size=SIZE).stderr
    assert re.search(r"captured \d+ frames; the driver lost 75 frames$", log, re.M), log
    assert described(ffprobe, "out.mkv")[1] == [0, 40, 3080, 3120]
    assert decoded(ffmpeg, "out.mkv") == video_of(frames)


def test_a_size_set_through_cx18s_mpeg_node(capturer, plug_in):
    frames = frames_of(2)
    card = plug_in(CX18, frames)
    Program("v4l2-ctl", "-d", card.mpeg, "--set-fmt-video=width=704,height=96")()
    assert capturer.pictures(card.raw, 2, tiling="hm12") == video_of(frames)


def test_a_silent_node_is_pointed_out(capturer, plug_in):
    card = plug_in(CX18, falls_silent=True)
    with capturer.start(card.raw, "out.mkv", tiling="hm12"):
        wait_for(lambda: log_has(f"{card.raw} has given no frame for 3 s"))


def test_both_programs_steady_stamps_that_jitter(capturer, plug_in, ffprobe):
    stamps = [0, 55_000, 68_000, 134_000, 160_000]
    frames = [replace(f, microseconds=time) for f, time in zip(frames_of(5), stamps)]
    out = "-enc_time_base 1/1000 out.mkv" if capturer.is_ffmpeg else "out.mkv"
    capturer(plug_in(CX18, frames).raw, out, 5, tiling="hm12", size=SIZE)
    assert described(ffprobe, "out.mkv")[1] == [0, 40, 80, 120, 160]
