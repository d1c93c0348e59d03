"""From a path, a URL or a pattern, as Spark's own sources take them, to files."""

import os
import re
import warnings
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from typing import NamedTuple
from urllib.parse import unquote

from pyarrow.fs import FileInfo, FileSelector, FileSystem, FileType, LocalFileSystem

from . import _native
from ._errors import FaultWarning
from ._options import as_texts

# From the first part of a path that holds a wildcard.
PATTERN = re.compile(r"(?:^|(?<=/))[^/]*[*?\[{].*")
ALTERNATIVES = re.compile(r"\{([^{}]*)\}")
# A URL's scheme and host, its path, and its options.
REMOTE = re.compile(r"(?!file:)([\w+.-]+://[^/?]*)(.*?)(\?\w+=.*)?")

_File = tuple[str, FileSystem, FileInfo]
# Whether a folder gives the file with this path.
_Listing = Callable[[str], bool]


class _Place(NamedTuple):
    """What stands around the path in a URL. Both are empty for a local path."""

    host: str
    query: str


def find(location: str, input_format: object = None) -> list[_File]:
    """Each file's name for the `file` column, and where it is.

    A local path is tried as it stands first, and as a pattern if that finds nothing.
    """
    keywords = as_texts({"input_format": input_format})

    def listing(path: str) -> bool:
        return _native.is_listed(path, keywords)

    url = REMOTE.fullmatch(location)
    place = _Place(url[1], url[3] or "") if url else _Place("", "")
    path = url[2] if url else location
    # A URL's path can't hold `?`, `[` or `{`, so there a wildcard is always a pattern.
    is_literal = not (url and PATTERN.search(path))
    found = list(_files(place, path, [], listing)) if is_literal else []
    found = found or list(_matches(place, path, listing))
    if not found:
        kind = input_format or "PGN"
        raise FileNotFoundError(f"{location}: no such file, or no {kind} files in the folder")
    unique = {info.path: (name, filesystem, info) for name, filesystem, info in found}
    return sorted(unique.values(), key=lambda file: file[2].path.split("/"))


def _matches(place: _Place, path: str, listing: _Listing) -> Iterator[_File]:
    if choice := ALTERNATIVES.search(path):
        for alternative in choice[1].split(","):
            yield from _matches(
                place, path[: choice.start()] + alternative + path[choice.end() :], listing
            )
    elif pattern := PATTERN.search(path.replace(os.sep, "/")):
        yield from _files(
            place, path[: pattern.start()], pattern[0].rstrip("/").split("/"), listing
        )
    else:
        yield from _files(place, path, [], listing)


def _files(place: _Place, path: str, pattern: list[str], listing: _Listing) -> Iterator[_File]:
    base = place.host + path + place.query
    filesystem, root = FileSystem.from_uri(base) if place.host else _local(path)
    for match in _walk(filesystem, filesystem.get_file_info(root), pattern):
        files = [match]
        if match.type == FileType.Directory:
            inside = filesystem.get_file_info(FileSelector(match.path, recursive=True))
            files = [file for file in inside if listing(file.path)]
        for file in filter(lambda file: file.is_file, files):
            below = file.path.removeprefix(root.rstrip("/"))
            name = base.rstrip("/") + below if base else below.lstrip("/")
            if "/." in file.path.removeprefix(match.path).rpartition("/")[0]:
                message = f"{name}: it is read from a hidden folder, and may be a copy"
                warnings.warn(message, FaultWarning, stacklevel=2)
            yield name, filesystem, file


def _local(location: str) -> tuple[FileSystem, str]:
    # Hadoop writes `file:/a b`, and Python `file:///a%20b`.
    if local := re.match(r"file:(?://(?:localhost)?)?(/.*)", location):
        location = re.sub(r"^/(?=[A-Za-z]:)", "", local[1]) if os.name == "nt" else local[1]
        location = unquote(location) if os.path.exists(unquote(location)) else location
    return LocalFileSystem(), os.path.abspath(location).replace(os.sep, "/")


def _walk(filesystem: FileSystem, start: FileInfo, pattern: list[str]) -> Iterator[FileInfo]:
    """As in a shell, a wildcard matches no leading dot, and `**` any number of folders."""
    if not pattern:
        yield start
    elif start.type == FileType.Directory:
        first, rest = pattern[0].replace("[^", "[!"), pattern[1:]
        if first == "**":
            yield from _walk(filesystem, start, rest)
        for entry in filesystem.get_file_info(FileSelector(start.path)):
            is_hidden = entry.base_name.startswith(".") and not first.startswith(".")
            if not is_hidden and fnmatchcase(entry.base_name, first):
                yield from _walk(filesystem, entry, pattern if first == "**" else rest)
