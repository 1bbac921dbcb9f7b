# SPDX-License-Identifier: BSD-2-Clause
"""Scripts for the test driver (driver/fakecard.h), and frames whose pictures are known."""

import fcntl
import os
import random
import select
import signal
import struct
from dataclasses import dataclass, field

IVTV, CX18, CX18_6_1, UVC, BRIDGE, BRIDGE_MPLANE = range(6)
GOOD, DAMAGED, UNFILLED = range(3)
TELL_NODES, TICK, COUNT_HELD, COUNT_SPINS = 0, 1, 3, 4
PROGRESSIVE, FIELD_AFTER_FIELD = 1, 5


def noise(size, seed=1):
    return random.Random(seed).randbytes(size)


def three(numbers):
    return [*numbers, 0, 0][:3]


@dataclass
class Format:
    fourcc: str
    width: int
    height: int
    bytesperline: list
    sizeimage: list
    fields: int = PROGRESSIVE

    def pack(self):
        head = self.fourcc.encode(), self.width, self.height, self.fields, len(self.sizeimage)
        return struct.pack("4s10I", *head, *three(self.bytesperline), *three(self.sizeimage))


@dataclass
class Buffer:
    planes: list
    picture: bytes = field(default=b"", repr=False)  # As yuv420p.
    slot: int = None  # Its place in the sequence, if not that in the script.
    microseconds: int = None  # If not its slot's.
    state: int = GOOD
    data_offset: int = 0


def rows_of(data, start, stride, width, count):
    return b"".join(data[start + row * stride:][:width] for row in range(count))


def planar(luma, pairs):
    return luma + pairs[0::2] + pairs[1::2]


def hm12(width, height, seed, stride=720):
    data = noise(stride * height * 3 // 2, seed)

    def row(number):
        first = number // 16 * 16 * stride + number % 16 * 16
        return b"".join(data[at:at + 16] for at in range(first, first + 16 * width, 256))[:width]

    rows = [row(number) for number in range(height * 3 // 2)]
    return Buffer([data], planar(b"".join(rows[:height]), b"".join(rows[height:])))


def m420(width, height, seed, stride):
    data = noise(stride * height * 3 // 2, seed)
    rows = [data[at:at + width] for at in range(0, len(data), stride)]
    luma = b"".join(row for number, row in enumerate(rows) if number % 3 != 2)
    return Buffer([data], planar(luma, b"".join(rows[2::3])))


def video_of(buffers):
    return b"".join(buffer.picture for buffer in buffers)


def give_up(*_):
    raise TimeoutError("the program never took the driver's frames")


class Card:
    """A device that is plugged in. `raw`, `mpeg`, `vbi` and `other` are the paths of its nodes.

    After its buffers it repeats the last, or it falls silent. Since release 7, ffmpeg does not end
    while a device is silent.
    """

    def __init__(self, model, buffers=(), formats=(), ntsc=False, falls_silent=False, ticked=False):
        period = 1e6 / 30 if model >= UVC else 1001e3 / 30 if ntsc else 1e6 / 25
        is_endless = not (falls_silent or ticked)
        script = struct.pack("6I", model, ntsc, len(formats), len(buffers), is_endless, ticked)
        script += b"".join(format.pack() for format in formats).ljust(4 * 44, b"\0")
        start = len(script) + 32 * len(buffers)
        for place, buffer in enumerate(buffers):
            slot = place if buffer.slot is None else buffer.slot
            time = round(slot * period) if buffer.microseconds is None else buffer.microseconds
            sizes = three(len(plane) for plane in buffer.planes)
            head = buffer.state, slot, 5_000_000 + time, buffer.data_offset, start
            script += struct.pack("8I", *head, *sizes)
            start += sum(sizes)
        script += b"".join(plane for buffer in buffers for plane in buffer.planes)

        self.rig = os.open("/dev/fakecard", os.O_RDWR)
        os.write(self.rig, script)
        numbers = struct.unpack("4i", fcntl.ioctl(self.rig, TELL_NODES, bytes(16)))
        kinds = "video", "video", "vbi", "video"
        self.raw, self.mpeg, self.vbi, self.other = map("/dev/{}{}".format, kinds, numbers)

    def wait_until_drained(self):
        signal.signal(signal.SIGALRM, give_up)
        signal.alarm(600)
        os.read(self.rig, 1)
        signal.alarm(0)

    def tick(self):
        fcntl.ioctl(self.rig, TICK)

    def held(self):
        """The frames that wait in ivtv, or -1 before the capture has started."""
        return fcntl.ioctl(self.rig, COUNT_HELD) - 1

    def spins(self):
        return fcntl.ioctl(self.rig, COUNT_SPINS)

    def unplug(self):
        if self.rig is not None:
            os.close(self.rig)
        self.rig = None


def hold(node, streaming):
    """Takes a node as another program would, and returns the open file."""
    file = open(node, "r+b", buffering=0)
    if streaming:
        fcntl.ioctl(file, 0xC0145608, struct.pack("5I", 2, 1, 1, 0, 0))  # VIDIOC_REQBUFS
    else:
        select.select([file], [], [], 0)
    return file
