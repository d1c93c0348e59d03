"""Chess games as tables of positions: PGN or tables of games in, a lazy Arrow stream out.

>>> import pgn_replay, pyarrow
>>> table = pyarrow.table(pgn_replay.plies("games.pgn.zst", columns=["fen", "uci"], min_elo=2000))
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, BinaryIO, Final, Literal, TextIO

from . import _native
from ._errors import Error, FaultWarning, MoveError, RejectedError, RunError, UsageError
from ._inputs import ArrowTable, Inputs
from ._options import Options, Path, as_texts
from ._stream import Stream

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "MOVES",
    "Error",
    "FaultWarning",
    "MoveError",
    "Options",
    "RejectedError",
    "RunError",
    "Stream",
    "UsageError",
    "apply",
    "book",
    "games",
    "plies",
    "positions",
    "rejects",
]

MOVES: Final = tuple(_native.indexed_moves())
"""The 1,968 moves, as `uci`, that `move_index` and `legal_move_indexes` give places in."""

_Input = Path | bytes | bytearray | memoryview | BinaryIO | TextIO | ArrowTable
_Source = _Input | Iterable[_Input]


def plies(source: _Source, **options: Unpack[Options]) -> Stream:
    """One row for each ply.

    `source` is a file, a folder, a pattern such as `*.pgn`, `bytes`, a file object such as
    `io.StringIO`, a table with the Arrow C stream interface, or a list or a set of these. Files may
    be PGN, CSV, JSON or Parquet, plain or compressed. The keywords are the command line's flags,
    with underscores.
    """
    return Stream("plies", Inputs(source, options), options)


def games(source: _Source, **options: Unpack[Options]) -> Stream:
    """One row for each game. The arguments are those of `plies`."""
    return Stream("games", Inputs(source, options), options)


def positions(source: _Source, **options: Unpack[Options]) -> Stream:
    """One row for each FEN or EPD of a list or a table. The arguments are those of `plies`."""
    return Stream("positions", Inputs(source, options, listed="fen"), options)


def book(source: _Source, **options: Unpack[Options]) -> Stream:
    """One row for each move in each position, with its games and their results.

    The arguments are those of `plies`. The first rows come when all games have been read.
    """
    return Stream("book", Inputs(source, options), options)


def rejects(source: _Source, **options: Unpack[Options]) -> Stream:
    """One row for each rejected game or input: `file`, `line`, `game`, `kind`, `message`, `pgn`.

    For what `positions` rejects, give `input_format="fen"` for a list, or `fen_column` for a table.
    """
    return Stream("rejects", Inputs(source, options), options)


def apply(
    fen: str,
    move: str,
    *,
    en_passant: Literal["legal", "adjacent", "always"] = "legal",
    castling: Literal["xfen", "shredder"] = "xfen",
    keep_counters: bool = False,
    unchecked: bool = False,
    chess960: bool = False,
    variant: str | None = None,
) -> str:
    """The FEN after a move such as `e2e4`, `c7c8q` or `Nf3`. `fen` may be `startpos`.

    With a `variant` such as `crazyhouse`, the FEN and the move are that variant's.

    Raises `MoveError` for a bad FEN or an illegal move.
    """
    options = {
        "en_passant": en_passant,
        "castling": castling,
        "keep_counters": keep_counters,
        "unchecked": unchecked,
        "chess960": chess960,
        "variant": variant,
    }
    try:
        return _native.apply(fen, move, as_texts(options))
    except UnicodeError as error:
        raise MoveError(str(error)) from None
    except TypeError as error:
        raise UsageError(str(error)) from None
