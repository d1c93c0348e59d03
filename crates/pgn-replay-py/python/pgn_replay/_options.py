"""Keywords, and the options of the Rust library that they set."""

import datetime
import os
from collections.abc import Iterable, Iterator, Mapping, MappingView, Set
from typing import Literal, NamedTuple, TypedDict

from . import _native
from ._errors import UsageError

Path = str | os.PathLike[str]

# A stream has no files of its own.
FILE_OPTIONS = {
    "output",
    "format",
    "compression",
    "games_per_file",
    "resume",
    "rejects",
    "duplicates",
    "report",
}


class Declared(NamedTuple):
    """An option, as the Rust library declares it."""

    name: str
    is_switch: bool
    is_list: bool
    commands: list[str]


DECLARED = [Declared(*option) for option in _native.declared_options()]


class Options(TypedDict, total=False):
    """The command line's flags, with underscores. `pgn-replay --help` describes them."""

    columns: str | Iterable[str] | Mapping[str, str]
    template: str
    threads: int
    decimal_point: bool
    mirror: bool
    start: bool
    plies: str | tuple[int | None, int | None]
    variations: bool
    where: str | Iterable[str]
    per_game: int
    min_games: int
    unique: bool
    unique_by: str | Iterable[str]
    keep: int
    unique_memory: str | int
    sample: float
    seed: int
    split: str | Mapping[str, float]
    min_elo: int
    max_elo: int
    speed: str | Iterable[str]
    result: str | Iterable[str]
    player: str | Iterable[str]
    since: str | int | datetime.date
    until: str | int | datetime.date
    tag: str | Iterable[str] | Mapping[str, str]
    with_eval: bool
    min_plies: int
    reaches: str | Iterable[str]
    dedupe: bool
    limit: int
    variant: str | Iterable[str]
    en_passant: Literal["legal", "adjacent", "always"]
    castling: Literal["xfen", "shredder"]
    input_format: Literal["pgn", "csv", "tsv", "json", "parquet", "lines", "fen"]
    moves_column: str
    fen_column: str
    shard: str | tuple[int, int]
    encoding: str
    piece_letters: str
    default_variant: str
    match_comments: bool
    book: Path
    openings: Path | Iterable[Path]
    on_error: Literal["report", "skip", "keep", "stop"]
    engine: Path
    nodes: int
    depth: int
    movetime: int
    multipv: int
    engine_option: str | Iterable[str] | Mapping[str, str | int]
    engine_timeout: int
    cache: Path
    syzygy: Path | Iterable[Path]


def as_texts(options: Mapping[str, object]) -> list[tuple[str, list[str]]]:
    """Each option that is set, with its values as text. `True` has none."""
    texts = []
    for name, value in options.items():
        name = name.replace("-", "_")
        if name in FILE_OPTIONS:
            raise UsageError(f"{name} is for files that the command writes; a stream has none")
        # A stream is always quiet.
        if value is None or value is False or name == "quiet":
            continue
        values = [] if value is True else list(_texts(name, value))
        if values or value is True:
            texts.append((name, values))
    return texts


def _texts(name: str, value: object) -> Iterator[str]:
    if name == "plies" and isinstance(value, tuple | list):
        yield "..".join("" if end is None else str(end) for end in value)
    elif name == "shard" and isinstance(value, tuple | list):
        yield "/".join(map(str, value))
    elif isinstance(value, Mapping):
        pairs = [f"{key}={item}" for key, item in value.items()]
        yield from [",".join(pairs)] if name == "split" else pairs
    elif name == "plies" and isinstance(value, Set):
        yield "..".join(map(str, sorted(value)))
    elif name in ("since", "until") and isinstance(value, float) and str(value).endswith(".1"):
        raise UsageError(f"{name}={value} could be January or October; write it as text")
    elif isinstance(value, os.PathLike):
        yield os.fsdecode(value)
    elif (items := as_list(value)) is None:
        yield str(value)
    elif not items:
        raise UsageError(f"{name} is empty")
    else:
        for item in items:
            yield from _texts(name, item)


def as_list(value: object) -> list[object] | None:
    """The items of a list, a set or the like; `None` for a single value."""
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | os.PathLike):
        return None
    # A set's own order changes from run to run. A dict's keys have the order that they were given.
    is_unordered = isinstance(value, Set) and not isinstance(value, MappingView)
    return sorted(value, key=str) if is_unordered else list(value)
