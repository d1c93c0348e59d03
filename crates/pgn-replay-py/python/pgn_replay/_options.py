"""Keywords, and the flags that they stand for."""

import datetime
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, TypedDict

from ._errors import UsageError

Path = str | os.PathLike[str]

# A stream has no files of its own.
FILE_OPTIONS = {"output", "format", "compression", "games_per_file", "resume", "rejects", "report"}


class Options(TypedDict, total=False):
    """The command line's flags, with underscores. `pgn-replay --help` describes them."""

    columns: str | Sequence[str]
    threads: int
    start: bool
    plies: str | tuple[int | None, int | None]
    variations: bool
    unique: bool
    unique_memory: str | int
    sample: float
    seed: int
    split: str | Mapping[str, float]
    min_elo: int
    max_elo: int
    speed: str | Sequence[str]
    result: str | Sequence[str]
    player: str | Sequence[str]
    since: str | int | datetime.date
    until: str | int | datetime.date
    tag: str | Sequence[str] | Mapping[str, str]
    with_eval: bool
    min_plies: int
    reaches: str
    limit: int
    en_passant: Literal["legal", "adjacent", "always"]
    castling: Literal["xfen", "shredder"]
    encoding: str
    piece_letters: str
    openings: Path | Sequence[Path]
    on_error: Literal["report", "skip", "keep", "stop"]
    engine: Path
    nodes: int
    depth: int
    movetime: int
    engine_option: str | Sequence[str] | Mapping[str, str | int]
    engine_timeout: int
    cache: Path


def as_flags(options: Mapping[str, object]) -> list[str]:
    flags = []
    for name, value in options.items():
        if name in FILE_OPTIONS:
            raise UsageError(f"{name} is for files that the command writes; a stream has none")
        flag = "--" + name.replace("_", "-")
        if value is True:
            flags.append(flag)
        elif value is not None and value is not False:
            flags.extend(f"{flag}={text}" for text in _texts(name, value))
    return flags


def _texts(name: str, value: object) -> Iterator[str]:
    if name == "plies" and isinstance(value, tuple | list):
        yield "..".join("" if end is None else str(end) for end in value)
    elif isinstance(value, Mapping):
        pairs = [f"{key}={item}" for key, item in value.items()]
        yield from [",".join(pairs)] if name == "split" else pairs
    elif isinstance(value, tuple | list):
        if not value:
            raise UsageError(f"{name} is empty")
        for item in value:
            yield from _texts(name, item)
    else:
        yield os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)
