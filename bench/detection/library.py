# SPDX-License-Identifier: BSD-2-Clause
"""As much of libdetile's C API as the accuracy set needs."""

import ctypes as c
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
FORMATS = ("yuv420p", "nv12", "yuv420p10le", "p010le")
GEOMETRY = ("stride", "buffer_height", "column_height", "chroma_offset", "frame_bytes")


@dataclass(frozen=True)
class Layout:
    """An empty `name` asks for detection."""

    name: str = ""
    width: int = 0
    height: int = 0
    stride: int = 0
    buffer_height: int = 0
    column_height: int = 0
    chroma_offset: int = 0
    frame_bytes: int = 0

    def __str__(self) -> str:
        geometry = "/".join(str(getattr(self, name)) for name in GEOMETRY)
        return f"{self.name} {self.width}x{self.height} {geometry}"


@dataclass
class Reading:
    """What a reader made of a dump. Without a layout, it refused."""

    layout: Layout | None = None
    frames: dict[int, Bytes] = field(default_factory=dict)
    complaints: list[str] = field(default_factory=list)
    opening_seconds: float = 0


class CTiling(c.Structure):
    _fields_ = [("name", c.c_char_p), ("texts", c.c_char_p * 3), ("depth", c.c_int)]


class CLayout(c.Structure):
    _fields_ = [("tiling", c.POINTER(CTiling)), ("width", c.c_int), ("height", c.c_int),
                ("geometry", c.c_int64 * 5), ("reserved", c.c_int64 * 4)]


class COptions(c.Structure):
    _fields_ = [("resync", c.c_int), ("rest", c.c_int64 * 5)]


class CPicture(c.Structure):
    _fields_ = [("format", c.c_int), ("data", c.c_void_p * 3), ("stride", c.c_ssize_t * 3)]


Read = c.CFUNCTYPE(c.c_int64, c.c_void_p, c.c_void_p, c.c_size_t)
Seek = c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_int64)
Write = c.CFUNCTYPE(None, c.c_void_p, c.c_int, c.c_char_p)


class CInput(c.Structure):
    _fields_ = [("read", Read), ("seek", Seek), ("opaque", c.c_void_p), ("size", c.c_int64)]


class CLog(c.Structure):
    _fields_ = [("write", Write), ("opaque", c.c_void_p), ("style", c.c_int)]


def address(array: NDArray[Any]) -> c.c_void_p:
    return c.c_void_p(array.ctypes.data)


def make_input(data: Bytes, pipe: bool) -> CInput:
    position = 0

    def read(_: int, buffer: int, size: int) -> int:
        nonlocal position
        part = data[position:position + size]
        c.memmove(buffer, address(part), part.size)
        position += part.size
        return part.size

    def seek(_: int, offset: int) -> int:
        nonlocal position
        position = offset
        return 0

    source = CInput(read=Read(read), size=-1 if pipe else data.size)
    if not pipe:
        source.seek = Seek(seek)
    return source


def check(status: int) -> None:
    if status < 0:
        raise RuntimeError(f"libdetile failed with status {status}")


class Library:
    def __init__(self, path: Path) -> None:
        self.api = c.CDLL(str(path))
        self.api.detile_tiling_at.restype = c.POINTER(CTiling)
        self.api.detile_reader_layout.restype = c.POINTER(CLayout)
        self.api.detile_picture_packed.restype = c.c_size_t
        self.tilings: dict[str, Any] = {}
        while tiling := self.api.detile_tiling_at(c.c_size_t(len(self.tilings))):
            self.tilings[tiling.contents.name.decode()] = tiling

    def depth(self, name: str) -> int:
        return int(self.tilings[name].contents.depth)

    def _to_c(self, layout: Layout) -> Any:
        geometry = (c.c_int64 * 5)(*(getattr(layout, name) for name in GEOMETRY))
        tiling = self.tilings.get(layout.name)
        return c.byref(CLayout(tiling, layout.width, layout.height, geometry))

    @staticmethod
    def _from_c(layout: CLayout) -> Layout:
        name = layout.tiling.contents.name.decode() if layout.tiling else ""
        return Layout(name, layout.width, layout.height, *layout.geometry)

    def _picture(self, layout: Layout, samples: NDArray[Any]) -> Any:
        picture = CPicture()
        form = FORMATS.index("yuv420p" if samples.itemsize == 1 else "yuv420p10le")
        size = self.api.detile_picture_packed(c.byref(picture), form, layout.width, layout.height,
                                              address(samples))
        assert size == samples.nbytes
        return c.byref(picture)

    def tile(self, layout: Layout, samples: NDArray[Any]) -> Bytes:
        frame = np.empty(layout.frame_bytes, np.uint8)
        check(self.api.detile_tile(address(frame), c.c_size_t(frame.size),
                                   self._picture(layout, samples), self._to_c(layout), None, None))
        return frame

    def untile(self, layout: Layout, frame: Bytes) -> NDArray[Any]:
        chroma = ((layout.width + 1) // 2) * ((layout.height + 1) // 2)
        samples = np.empty(layout.width * layout.height + 2 * chroma,
                           "u1" if self.depth(layout.name) == 8 else "<u2")
        check(self.api.detile_untile(self._picture(layout, samples), address(frame),
                                     c.c_size_t(frame.size), self._to_c(layout), None, None))
        return samples

    def complete(self, request: Layout) -> Layout:
        layout = self._to_c(request)
        check(self.api.detile_layout_complete(layout, None))
        return self._from_c(layout._obj)

    def read(self, request: Layout, data: Bytes, pipe: bool, resync: bool = False) -> Reading:
        reading = Reading()

        def write(_: int, level: int, message: bytes) -> None:
            is_warning_or_error = level <= 1
            if is_warning_or_error and b"mid-frame" not in message:
                reading.complaints.append(message.decode())

        log = CLog(Write(write))
        reader = c.c_void_p()
        source = make_input(data, pipe)
        start = time.thread_time()
        status = self.api.detile_reader_open_with(
            c.byref(reader), self._to_c(request), c.byref(source), c.byref(COptions(resync)),
            c.byref(log))
        reading.opening_seconds = time.thread_time() - start
        if status < 0:
            return reading
        reading.layout = self._from_c(self.api.detile_reader_layout(reader).contents)
        index = c.c_int64()
        while True:
            frame = np.empty(reading.layout.frame_bytes, np.uint8)
            if self.api.detile_reader_read(reader, address(frame), c.c_size_t(frame.size),
                                           c.byref(index)) != 0:
                break
            reading.frames[index.value] = frame
        self.api.detile_reader_close(reader)
        return reading
