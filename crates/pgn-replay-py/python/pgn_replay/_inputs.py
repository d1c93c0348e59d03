"""The paths and the file objects that a stream reads."""

import io
import os

from . import _native
from ._errors import UsageError
from ._options import as_list

_IMPORTING_PROCESS = os.getpid()


class Inputs:
    """Each reading calls it. It can be pickled if its file objects can."""

    def __init__(self, source: object) -> None:
        items = None if hasattr(source, "read") else as_list(source)
        self._given = [_input(item) for item in ([source] if items is None else items)]
        self._is_spent = False

    @property
    def paths(self) -> list[str]:
        return [item for item in self._given if isinstance(item, str)]

    def __call__(self) -> list[str | tuple[str, object]]:
        if self._is_spent:
            raise UsageError("a stream from a file object can be read only once")
        self._is_spent = any(isinstance(item, tuple) for item in self._given)
        return self._given

    def for_shard(self) -> list[str | tuple[str, object]]:
        """The inputs, unless one is an open file whose position other workers may move."""
        import multiprocessing

        is_worker = os.getpid() != _IMPORTING_PROCESS or multiprocessing.parent_process()
        files = (item[1] for item in self._given if isinstance(item, tuple))
        if is_worker and ("-" in self.paths or any(map(_has_descriptor, files))):
            raise UsageError("shard: worker processes can't share an open file; give its path")
        return self()


def _has_descriptor(file: object) -> bool:
    try:
        return hasattr(file, "fileno") and file.fileno() >= 0
    except (OSError, ValueError):
        return False


def _input(item: object) -> str | tuple[str, object]:
    if isinstance(item, str | os.PathLike):
        path = os.fsdecode(item)
        if path != "-" and not os.path.exists(path) and not _native.has_matches(path):
            # This raises the error that says why.
            os.stat(path)
        return path
    if isinstance(item, io.TextIOBase) or not hasattr(item, "read"):
        raise TypeError(f"expected a path or a binary file object, not {type(item).__name__}")
    return (str(getattr(item, "name", "-")), item)
