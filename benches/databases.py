"""Times `book` against `polyglot make-book`, and `--dedupe` against `pgn-extract -D`.

The games are seeded and do not repeat. It needs cargo, and the packages that `tables.py` does.
"""

import argparse
import re
import shutil
import statistics
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from tables import peak_mib, seconds


class Job(NamedTuple):
    title: str
    # The arguments, in which IN and OUT stand for the files.
    ours: str
    peer: str | None = None


JOBS = [
    Job(
        "`book` to `.bin`",
        "book IN -o OUT.bin",
        "polyglot make-book -pgn IN -bin OUT-peer.bin -max-ply 40 -min-game 1",
    ),
    Job("`book` to `.pgn`", "book IN -o OUT.pgn"),
    Job("`book` to `.csv`, `--plies ..20`", "book IN --plies ..20 -o OUT.csv"),
    Job(
        "`extract --dedupe`", "extract IN --dedupe -o OUT.pgn", "pgn-extract -D IN -o OUT-peer.pgn"
    ),
]


def write_games(path: Path, count: int, profile: str) -> None:
    cargo = ["cargo", "run", "-q", "--profile", profile, "-p", "benches", "--bin", "database"]
    with path.open("wb") as out:
        subprocess.run([*cargo, str(count)], stdout=out, check=True)


def command(line: str, games: Path) -> list[str]:
    """The command for these games, once the output of the last one is gone."""
    for old in games.parent.glob("out*"):
        old.unlink()
    out = str(games.with_name("out"))
    program, *words = line.split()
    words = [str(games) if word == "IN" else word.replace("OUT", out) for word in words]
    return [shutil.which(program) or sys.exit(f"{program} is not installed"), *words]


def output(line: str, games: Path) -> bytes:
    subprocess.run(command(line, games), capture_output=True, check=True)
    [path] = games.parent.glob("out*")
    return path.read_bytes()


def have_same_moves(ours: bytes, theirs: bytes) -> bool:
    """polyglot leaves out a move that has only lost, and we give such a move the weight 1."""
    own, peer = (
        {(key, move): weight for key, move, weight, _ in struct.iter_unpack(">QHHI", book)}
        for book in (ours, theirs)
    )
    return {move for move, weight in own.items() if weight > 1} <= peer.keys() <= own.keys()


def have_same_games(ours: bytes, theirs: bytes) -> bool:
    rounds = re.compile(rb"^\[Round .*", re.MULTILINE)
    return rounds.findall(ours) == rounds.findall(theirs)


def compare(job: Job, binary: str, games: Path, tenfold: Path, rounds: int) -> None:
    ours = f"{binary} {job.ours} -q -j2"
    lines = [ours, job.peer] if job.peer else [ours]
    agree = have_same_moves if "OUT.bin" in ours else have_same_games
    if job.peer and not agree(output(ours, games), output(job.peer, games)):
        sys.exit(f"{job.title}: the peer's output differs")
    times = [[seconds(command(line, games)) for line in lines] for _ in range(rounds)]
    median = statistics.median(one[0] for one in times)
    ratio = f"{statistics.median(one[1] / one[0] for one in times):.1f}" if job.peer else ""
    peaks = [peak_mib(command(ours, path)) for path in (games, tenfold)]
    print(f"| {job.title} | {median:.2f} | {ratio} | {peaks[0]} | {peaks[1]} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of pgn-replay")
    parser.add_argument("--games", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=5, help="how often each job runs")
    parser.add_argument("--profile", default="release", help="of the program that makes the games")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        games, tenfold = Path(folder) / "games.pgn", Path(folder) / "tenfold.pgn"
        write_games(games, args.games, args.profile)
        write_games(tenfold, 10 * args.games, args.profile)
        print("| | seconds | × the peer | peak MiB | with 10 times the games |")
        print("| --- | ---: | ---: | ---: | ---: |")
        for job in JOBS:
            compare(job, args.binary, games, tenfold, args.rounds)


if __name__ == "__main__":
    main()
