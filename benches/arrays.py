"""Times `stream.numpy` against rust-pgn-reader-python-binding, and shows its peak memory.

It needs that package, NumPy, pyarrow, and a release build of pgn_replay: `pip install .`.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy
import pgn_replay
import pyarrow
import rust_pgn_reader_python_binding as binding
from numpy.typing import NDArray

THREADS = 2
NO_EVAL = 1 << 30
COMPARED = "board_before,move_index,clock,eval_cp"
TRAINING = "planes_before,legal_move_indexes,move_index"
# Each has its columns, whether it is mirrored, and its shuffle buffer.
JOBS = [(COMPARED, False, 0), (COMPARED, False, 10**6), (TRAINING, True, 10**6)]
# The binding cuts its input into this many chunks for each thread. 1 is its default.
CHUNK_MULTIPLIERS = [1, 16]


def batches(path: Path, job: int) -> Iterator[dict[str, NDArray[Any]]]:
    columns, mirror, shuffle = JOBS[job]
    stream = pgn_replay.plies(path, columns=columns, mirror=mirror, threads=THREADS)
    return stream.numpy(4096, shuffle, fill={"eval_cp": NO_EVAL} if "eval_cp" in columns else {})


def count_rows(path: Path, job: int) -> int:
    return sum(len(batch["move_index"]) for batch in batches(path, job))


def movetexts(pgn: str) -> list[str]:
    """What the binding is handed: each game's moves, after its `FEN` and `Variant` tags."""
    games = re.split(r"^(?=\[Event )", pgn, flags=re.MULTILINE)[1:]
    other_tags = re.compile(r"^\[(?!FEN |Variant |%).*\n", re.MULTILINE)
    return [other_tags.sub("", game).strip() for game in games]


def check_agreement(path: Path, games: pyarrow.ChunkedArray) -> None:
    parts, theirs = list(batches(path, 0)), list(binding.parse_games(games))
    ours = {name: numpy.concatenate([part[name] for part in parts]) for name in parts[0]}
    equal = numpy.testing.assert_array_equal
    boards = numpy.concatenate([game.boards[:-1] for game in theirs])
    equal(ours["board_before"], boards.reshape(-1, 64))
    moves = [uci for game in theirs for uci in game.moves_uci()]
    # The two write castling differently, so of a king's move only the first square is compared.
    for index, uci, board in zip(ours["move_index"], moves, ours["board_before"], strict=True):
        is_king = board[ord(uci[0]) - ord("a") + 8 * (int(uci[1]) - 1)] in (6, 12)
        compared = slice(2 if is_king else None)
        if pgn_replay.MOVES[index][compared] != uci[compared]:
            sys.exit(f"the binding and pgn_replay disagree on {uci}")
    equal(ours["clock"].astype("f4"), numpy.concatenate([game.clocks for game in theirs]))
    has_eval = ours["eval_cp"] != NO_EVAL
    pawns = numpy.concatenate([game.evals for game in theirs])
    equal(ours["eval_cp"][has_eval], numpy.rint(100 * pawns[has_eval]))


def seconds(work: Callable[[], object]) -> float:
    """Freeing the result is not counted."""
    start = time.perf_counter()
    _result = work()
    return time.perf_counter() - start


def peak_mib(path: Path, job: int) -> int:
    """In a process of its own."""
    return int(subprocess.check_output([sys.executable, __file__, path, f"--peak-of-job={job}"]))


def print_own_peak(path: Path, job: int) -> None:
    count_rows(path, job)
    status = Path("/proc/self/status").read_text()
    print(int(status.partition("VmHWM:")[2].split()[0]) >> 10)


def compare(pgn: str, copies: int, rounds: int, folder: Path) -> None:
    once, path, tenfold = (folder / name for name in ["once.pgn", "games.pgn", "tenfold.pgn"])
    for file, times in [(once, 1), (path, copies), (tenfold, 10 * copies)]:
        with file.open("w", encoding="utf-8") as out:
            out.writelines([pgn + "\n"] * times)
    check_agreement(once, pyarrow.chunked_array([movetexts(pgn)]))
    games, plies = pyarrow.chunked_array([movetexts(pgn) * copies]), count_rows(path, 0)

    contenders: dict[str, Callable[[], object]] = {
        f"the binding's `parse_games`, `chunk_multiplier={multiplier}`": partial(
            binding.parse_games, games, num_threads=THREADS, chunk_multiplier=multiplier
        )
        for multiplier in CHUNK_MULTIPLIERS
    }
    peaks = [" | "] * len(contenders)
    for job, (columns, mirror, shuffle) in enumerate(JOBS):
        name = f"`{columns}`" + ", mirrored" * mirror + f", shuffle of {shuffle:,}" * bool(shuffle)
        contenders[name] = partial(count_rows, path, job)
        peaks.append(f"{peak_mib(path, job)} | {peak_mib(tenfold, job)}")
    by_round = [
        [seconds(work) * 1e9 / plies for work in contenders.values()] for _ in range(rounds)
    ]
    quartiles = numpy.percentile(by_round, [25, 50, 75], axis=0).T
    peers = min(quartiles[: len(CHUNK_MULTIPLIERS), 1])

    print("| | ns a ply | × the binding | peak MiB | with 10 times the input |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, (low, median, high), peak in zip(contenders, quartiles, peaks, strict=True):
        print(f"| {name} | {median:.1f} ({low:.0f}–{high:.0f}) | {peers / median:.2f} | {peak} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pgn", type=Path, help="tidy PGN, not compressed")
    parser.add_argument("--copies", type=int, default=1, help="read it this many times over")
    parser.add_argument("--rounds", type=int, default=9, help="how often each contender runs")
    parser.add_argument("--peak-of-job", type=int, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.peak_of_job is not None:
        print_own_peak(args.pgn, args.peak_of_job)
        return
    with tempfile.TemporaryDirectory() as folder:
        compare(args.pgn.read_text(encoding="utf-8"), args.copies, args.rounds, Path(folder))


if __name__ == "__main__":
    main()
