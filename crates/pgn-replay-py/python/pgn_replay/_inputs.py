"""The paths, the bytes, the file objects and the tables that a stream reads."""

import io
import os
import sys
from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

from . import _native
from ._errors import UsageError
from ._options import as_list, as_texts

_IMPORTING_PROCESS = os.getpid()
# What stands for a table in faults and in the `file` column.
_TABLE_NAME = "<table>"


@runtime_checkable
class ArrowTable(Protocol):
    """Anything with the Arrow C stream interface."""

    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...


_Bytes = bytes | bytearray | memoryview
_Opened = str | tuple[str, object]
_Given = _Opened | bytes | ArrowTable


class _Utf8File:
    """A file object of text, read as bytes."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def read(self, size: int) -> bytes:
        text: str = self._file.read(size)
        return text.encode("utf-8", "surrogateescape")

    def fileno(self) -> int:
        return int(self._file.fileno())


class _Twice:
    """Bytes or a table, which the native half opens once for each pass of `dedupe`."""

    def __init__(self, item: _Given) -> None:
        self._item = item

    def open(self) -> _Opened:
        return _open(self._item)


class Inputs:
    """Each reading calls it. It can be pickled if its file objects and tables can."""

    def __init__(
        self, source: object, options: Mapping[str, object], listed: str | None = None
    ) -> None:
        """`listed` is the format of the files that a folder gives, unless the options name one."""
        options = {**options, "input_format": options.get("input_format") or listed}
        # A series of pandas or Polars is an Arrow stream too, but here it is a list of paths.
        is_table = isinstance(source, ArrowTable) and not hasattr(source, "to_frame")
        is_single = is_table or hasattr(source, "read") or isinstance(source, _Bytes)
        items = None if is_single else as_list(source)
        self._given = [_input(item, options) for item in ([source] if items is None else items)]
        self._is_spent = False
        self._is_read_twice = "dedupe" in dict(as_texts({"dedupe": options.get("dedupe")}))

    @property
    def paths(self) -> list[str]:
        return [item for item in self._given if isinstance(item, str)]

    def __call__(self) -> list[_Opened | _Twice]:
        if self._is_spent:
            raise UsageError("a stream from a file object or an Arrow reader can be read only once")
        self._is_spent = any(map(_is_read_once, self._given))
        return [self._open_for_each_pass(item) for item in self._given]

    def _open_for_each_pass(self, item: _Given) -> _Opened | _Twice:
        if self._is_read_twice and not isinstance(item, str) and not _is_read_once(item):
            return _Twice(item)
        return _open(item)

    def for_shard(self) -> list[_Opened | _Twice]:
        """The inputs, unless one is an open file whose position other workers may move."""
        import multiprocessing

        is_worker = os.getpid() != _IMPORTING_PROCESS or multiprocessing.parent_process()
        files = (item[1] for item in self._given if isinstance(item, tuple))
        if is_worker and ("-" in self.paths or any(map(_has_descriptor, files))):
            raise UsageError("shard: worker processes can't share an open file; give its path")
        return self()


def _open(item: _Given) -> _Opened:
    if isinstance(item, ArrowTable):
        return (_TABLE_NAME, _portable(item).__arrow_c_stream__())
    return ("-", io.BytesIO(item)) if isinstance(item, bytes) else item


def _portable(table: ArrowTable) -> ArrowTable:
    """Polars exports two of its types in a way that Rust's Arrow refuses, so they become text."""
    polars = sys.modules.get("polars")
    if polars is None or not isinstance(table, polars.DataFrame):
        return table

    def portable(kind: Any) -> Any:
        if isinstance(kind, polars.List):
            return polars.List(portable(kind.inner))
        if isinstance(kind, polars.Array):
            return polars.Array(portable(kind.inner), kind.size)
        if isinstance(kind, polars.Struct):
            return polars.Struct({field.name: portable(field.dtype) for field in kind.fields})
        return polars.String if str(kind) in ("Null", "Int128", "UInt128") else kind

    cast: ArrowTable = table.cast({name: portable(kind) for name, kind in table.schema.items()})
    return cast


def _has_descriptor(file: object) -> bool:
    try:
        return hasattr(file, "fileno") and file.fileno() >= 0
    except (OSError, ValueError):
        return False


def _is_read_once(item: _Given) -> bool:
    """A reader that has been read gives no rows, and no error."""
    return isinstance(item, tuple) or hasattr(item, "read_next_batch") or hasattr(item, "__next__")


def _input(item: object, options: Mapping[str, object]) -> _Given:
    if isinstance(item, ArrowTable):
        return item
    if isinstance(item, _Bytes):
        return bytes(item)
    if isinstance(item, str | os.PathLike):
        path = os.fsdecode(item)
        keywords = as_texts({"input_format": options["input_format"]})
        if path != "-" and not os.path.exists(path) and not _native.has_matches(path, keywords):
            _raise_why_missing(path)
        return path
    if not hasattr(item, "read"):
        expected = "expected a path, bytes, a file object or an Arrow table"
        raise TypeError(f"{expected}, not {type(item).__name__}")
    name = str(getattr(item, "name", "-"))
    # A test for io.TextIOBase would miss some text files, such as those of `tempfile`.
    if not (hasattr(item, "encoding") and isinstance(item.read(0), str)):
        return (name, item)
    if options.get("encoding"):
        raise UsageError("encoding: a file object of text is decoded already; open it with 'rb'")
    return (name, _Utf8File(item))


def _raise_why_missing(path: str) -> None:
    try:
        os.stat(path)
    except OSError as error:
        # A FEN or a game has a space, and paths seldom do.
        if " " in path:
            error.strerror = f"{error.strerror} (a str is a path; put text in an io.StringIO)"
        raise
