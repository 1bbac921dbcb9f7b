# SPDX-License-Identifier: BSD-2-Clause
"""The VBI streams in ffmpeg when the input is live: no other stream waits or moves for them."""

import contextlib
import signal
import subprocess
from pathlib import Path

import pytest
from vbi_checks import assert_cues, packets, read_cues
from vbi_recordings import CAPTIONS, Recording, captioned

pytestmark = pytest.mark.usefixtures("guest_part")

COPY = "-c:v copy -c:a copy"
ENCODE = "-c:v mpeg4 -s 32x32 -c:a pcm_s16le"


@contextlib.contextmanager
def unending(ffmpeg, kind, before, after, data, stderr=None):
    """Starts ffmpeg on an input that has `data`, and then neither grows nor ends."""
    Path("in.mpg").write_bytes(data)
    source = "-i -" if kind == "pipe" else "-follow 1 -seekable 0 -i in.mpg"
    command = ffmpeg.command("-v error -fflags +genpts", before, source, after)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr,
                          bufsize=0) as process:
        feeder = subprocess.Popen(["cat", "in.mpg"], stdout=process.stdin)
        try:
            yield process
        finally:
            for child in process, feeder:
                child.kill()
            feeder.wait()


# All of them end at 3 s.
LIMITS = [
    ("", f"-t 3 {COPY}"),
    ("-t 3", ENCODE),
    ("", "-to 3 -map 0:v -map 0:s -c copy"),
    ("", f"-frames:v 90 {ENCODE}"),
    ("-vbi_service cc1", "-frames:v 90 -c copy"),
    ("", "-f lavfi -i sine=d=3 -map 0 -map 1 -shortest -c copy"),
    ("", "-t 3 -vn -an"),
    ("-t 3", "-map 0:s"),
]


@pytest.mark.parametrize("kind", ["pipe", "growing file"])
@pytest.mark.parametrize("before, after", LIMITS)
def test_a_limit_ends_a_live_input_without_the_next_cue(ffmpeg, kind, before, after):
    recording = Recording(seconds=20)
    recording.caption(60, None, "STILL UP")
    with unending(ffmpeg, kind, "-analyzeduration 1M " + before, after + " out.mkv",
                  recording.bytes()) as process:
        assert process.wait(120) == 0
    assert_cues(read_cues(ffmpeg, "out.mkv", "-copyts"), [(60, 90, "STILL UP")], frames=4)


def test_another_input_ends_an_output_with_cues_from_a_live_one(ffmpeg):
    data = Recording().bytes()
    command = ffmpeg.command("-v error -i - -f lavfi -i sine=d=3 -map 1 -map 0:s -shortest",
                             "-c copy out.mkv")
    with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0) as process:
        with pytest.raises(BrokenPipeError):
            for _ in range(100_000):
                process.stdin.write(data)
    assert process.returncode == 0


def read_exactly(stream, count):
    """Fails, and does not hang, if so much never comes."""
    command = ["timeout", "60", "head", "-c", str(count)]
    assert len(subprocess.run(command, stdin=stream, capture_output=True).stdout) == count


FLUSHED = "-flush_packets 1 -f matroska -"


@pytest.mark.parametrize("after, seconds", [
    (FLUSHED, 10),
    (f"-shortest {FLUSHED}", 10),
    ("-map 0 -f tee [f=matroska:flush_packets=1]pipe:1|copy.mkv", 10),
    ("-map 0 -f tee copy.mkv|[select=v,a:f=mpegts:flush_packets=1]pipe:1", 10),
    ("-map 0 -f fifo -fifo_format matroska -format_opts flush_packets=1 /dev/stdout", 10),
    (f"-map 0:v -map 0:a -map 0:s -max_interleave_delta 0 {FLUSHED}", 20),
])
def test_a_live_programme_is_not_held_back_for_cues(ffmpeg, after, seconds):
    data = Recording(seconds=seconds).bytes()
    with unending(ffmpeg, "pipe", "-analyzeduration 1M", f"-c copy {after}", data) as process:
        read_exactly(process.stdout, 500000)


@pytest.mark.parametrize("option", ["-re", "-readrate 1000"])
def test_a_paced_file_is_not_held_back_for_cues(ffmpeg, option):
    """The log has each packet as it goes to the interleaver, and each as Matroska writes it."""
    Recording(seconds=10).save()
    log = ffmpeg("-v debug -debug_ts -fflags +genpts", option, "-t 1.5 -i in.mpg -c copy",
                 "-f matroska -").stderr
    assert log[:log.rindex("muxer <- ")].count("Writing block") > log.count("Writing block") / 2


def test_a_late_cue_is_stored_before_its_picture_in_a_file(ffmpeg, ffprobe):
    for output in "out.mkv", "-f tee out.mkv|copy.mkv":
        ffmpeg("-fflags +genpts -i - -map 0 -c copy", output, stdin=captioned().bytes())
        stored = packets(ffprobe, "out.mkv")
        late = [float(before["pts_time"]) - float(cue["pts_time"])
                for before, cue in zip(stored, stored[1:]) if cue["codec_type"] == "subtitle"]
        assert len(late) == 4 and max(late) < 0.2


@pytest.mark.parametrize("output", [
    "-f segment -segment_time 15 -reset_timestamps 1 out%d.mkv",
    "-f tee [f=segment:segment_time=15:reset_timestamps=1]out%d.mkv"])
def test_a_late_cue_is_clipped_and_moves_no_picture(ffmpeg, ffprobe, output):
    def second_segment(before):
        ffmpeg(before, "-fflags +genpts -i - -map 0 -c copy", output, stdin=recording.bytes())
        return [(packet["stream_index"], packet["pts"]) for packet in packets(ffprobe, "out1.mkv")
                if packet["codec_type"] != "subtitle"]

    recording = Recording(seconds=40)
    recording.caption(300, 870, "LONG")
    assert second_segment("-vbi_streams none") == second_segment("")
    cues = read_cues(ffmpeg, "out1.mkv", "-copyts")
    assert {text for _, _, text in cues} == {"LONG"}
    assert cues[0][0] < 0.1 and cues[-1][1] == pytest.approx(14, abs=0.4)


@pytest.mark.parametrize("picture", ["", "-filter_complex [1]null"])
def test_a_pipe_that_is_not_needed_is_not_waited_for(ffmpeg, picture):
    after = f"-f lavfi -i color=s=640x640:r=1:d=30 {picture} -an -c:v mpeg4 -v warning out.mkv"
    with unending(ffmpeg, "pipe", "", after, captioned(seconds=20).bytes(),
                  stderr=subprocess.PIPE) as process:
        assert process.wait(60) == 0
        assert b"stay empty in out.mkv" in process.stderr.read()


def test_a_pipe_is_read_for_cues_that_are_asked_for(ffmpeg):
    ffmpeg("-i - -f lavfi -i sine=d=10 -map 1 -map 0:s:0 -c:a copy out.mkv",
           stdin=captioned().bytes())
    assert_cues(read_cues(ffmpeg, "out.mkv"), CAPTIONS["cc1"])


def test_ctrl_c_keeps_the_cue_on_screen(ffmpeg):
    """The rest of the input trickles in, for ffmpeg does not stop in the middle of a read."""
    recording = Recording(seconds=10)
    recording.caption(60, None, "STILL UP")
    data = recording.bytes()
    command = ffmpeg.command("-v error -fflags +genpts -analyzeduration 1M -i - -c copy out.mkv")
    with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(data[:len(data) * 3 // 4])
        process.send_signal(signal.SIGINT)
        with contextlib.suppress(BrokenPipeError):
            for at in range(len(data) * 3 // 4, len(data), 2048):
                process.stdin.write(data[at:at + 2048])
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(0.05)
    assert process.returncode == 255
    [(start, end, text)] = read_cues(ffmpeg, "out.mkv", "-copyts")
    assert text == "STILL UP" and start == pytest.approx(2, abs=0.1) and end > 3
