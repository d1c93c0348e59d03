"""Cutting inputs into tasks for a cluster. Each game falls to exactly one of them."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import BinaryIO

import pyarrow.fs

from ._locations import find

# The skippable frame that pzstd puts before each real one; that one's length follows.
PZSTD = struct.Struct("<8sI")
PZSTD_MARK = b"\x50\x2a\x4d\x18\x04\0\0\0"
PACKED_MARKS = (
    b"\x28\xb5\x2f\xfd",
    b"\x1f\x8b",
    b"BZh",
    b"\xfd7zXZ",
    b"PK",
    b"\xff\xfe",
    b"\xfe\xff",
)


class _Window:
    """So many bytes of a file."""

    def __init__(self, file: BinaryIO, length: int) -> None:
        self._file, self._left = file, length

    def read(self, size: int) -> bytes:
        data = self._file.read(min(size, self._left))
        self._left -= len(data)
        return data


@dataclass(frozen=True)
class Task:
    name: str
    filesystem: pyarrow.fs.FileSystem
    path: str
    size: int
    start: int
    end: int
    is_zstd: bool

    @property
    def is_whole(self) -> bool:
        return (self.start, self.end) == (0, self.size)

    def inputs(self) -> list[object]:
        own = _Window(self._open(self.start), self.end - self.start)
        if self.is_whole:
            return [(self.name, own)]
        rest = _Window(self._open(self.end), self.size - self.end) if self.end < self.size else None
        return [(self.name, own, rest, self.start == 0, self.is_zstd)]

    def _open(self, offset: int) -> BinaryIO:
        file: BinaryIO = self.filesystem.open_input_file(self.path)
        file.seek(offset)
        return file


def plan(location: str, split_bytes: int | None) -> Iterator[Task]:
    """The tasks for a path, a URL or a pattern. `None` keeps files whole."""
    for name, filesystem, info in find(location):
        with filesystem.open_input_file(info.path) as file:
            head = file.read(512)
            is_zstd = head.startswith(PZSTD_MARK)
            if split_bytes and is_zstd:
                cuts = list(_frame_cuts(file, info.size, split_bytes))
            elif split_bytes and not head.startswith(PACKED_MARKS) and b"\0" not in head:
                cuts = list(range(split_bytes, info.size, split_bytes))
            else:
                cuts = []
        for start, end in pairwise([0, *cuts, info.size]):
            yield Task(name, filesystem, info.path, info.size, start, end, is_zstd)


def _frame_cuts(file: BinaryIO, size: int, split_bytes: int) -> Iterator[int]:
    """Whatever follows the last frame that is announced goes to the last task."""
    last_cut = offset = 0
    while offset + PZSTD.size <= size:
        file.seek(offset)
        mark, length = PZSTD.unpack(file.read(PZSTD.size))
        if mark != PZSTD_MARK:
            return
        if offset - last_cut >= split_bytes:
            yield (last_cut := offset)
        offset += PZSTD.size + length
