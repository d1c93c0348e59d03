"""Cutting inputs into tasks for a cluster. Each game falls to exactly one of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import BinaryIO

import pyarrow.fs

from . import _native
from ._locations import find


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


def plan(location: str, split_bytes: int | None, input_format: object = None) -> Iterator[Task]:
    """The tasks for a path, a URL or a pattern. `None` keeps files whole."""
    for name, filesystem, info in find(location, input_format):
        with filesystem.open_input_file(info.path) as file:
            cuts, is_zstd = _native.find_cuts(file, split_bytes) if split_bytes else ([], False)
        for start, end in pairwise([0, *cuts, info.size]):
            yield Task(name, filesystem, info.path, info.size, start, end, is_zstd)
