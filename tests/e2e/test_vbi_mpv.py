# SPDX-License-Identifier: BSD-2-Clause
"""The distribution's mpv, on the libraries of a --shared build."""

import os
import re
import shutil
from pathlib import Path

import pytest
from programs import Program
from vbi_recordings import CAPTIONS, NTSC, PAL, SUBTITLES, captioned, subtitled

# Steps from frame to frame, and reports each one's subtitle. At each time in `seeks` it jumps.
SCRIPT = """
local seeks = {SEEKS}
-- A step that is asked for before the first frame is up, at the start or after a seek, is lost.
local ready = false
mp.register_event("playback-restart", function() ready = true end)
local function step()
    local time = mp.get_property_number("time-pos")
    print(string.format("shown %.4f [%s]", time, mp.get_property("sub-text") or ""))
    if seeks[1] and time >= seeks[1][1] then
        ready = false
        mp.commandv("seek", table.remove(seeks, 1)[2], "absolute+exact")
    elseif time > 9.8 then
        mp.command("quit")
    else
        mp.command("frame-step")
    end
end
local last
mp.add_periodic_timer(0.001, function()
    local time = mp.get_property_number("time-pos")
    if ready and time and time ~= last and mp.get_property_bool("pause") then
        last = time
        step()
    end
end)
"""


@pytest.fixture
def mpv(ffmpeg_prefix):
    if not shutil.which("mpv"):
        pytest.skip("mpv is not installed")
    library = re.search(r"libavformat\.so\.\d+", Program("ldd")(shutil.which("mpv")).text)
    if not library or not (ffmpeg_prefix / "lib" / library[0]).exists():
        pytest.skip("this FFmpeg is not a --shared build of the release that mpv uses")
    environment = {**os.environ, "LD_LIBRARY_PATH": str(ffmpeg_prefix / "lib")}
    return lambda *arguments: Program("mpv", "--no-config")(*arguments, env=environment)


@pytest.mark.parametrize("recording, cues, period", [
    (captioned, CAPTIONS["cc1"], NTSC), (subtitled, SUBTITLES, PAL)])
def test_every_frame_has_its_subtitle_also_after_seeks(mpv, recording, cues, period):
    Path("step.lua").write_text(SCRIPT.replace("SEEKS", "{1.5, 8.2}, {9.7, 2.2}, {4.5, 8.5}"))
    # If mpv pauses for its cache in the middle of a step, it forgets the step and plays to the end.
    text = mpv("--vo=null --aid=no --sid=1 --pause --untimed --hr-seek-demuxer-offset=1",
               "--cache-pause=no --script=step.lua", recording().save()).text
    shown = [(float(time), line) for time, line in re.findall(r"shown (\S+) \[(.*)\]", text)]
    assert len(shown) > 140
    for time, line in shown:
        frame = round((time - shown[0][0]) * 90000 / period)
        assert line == "".join(text for start, end, text in cues if start <= frame < end), frame
