"""Times the command on the same games as PGN, Parquet, CSV and JSON, and shows its peak memory.

It needs pyarrow, Polars and zstandard, and runs on Linux.
"""

import argparse
import hashlib
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import polars
import pyarrow
import pyarrow.csv
import pyarrow.parquet
import zstandard

# The window is too small to reach the last copy, so it decodes as games that do not repeat would.
ZSTD = zstandard.ZstdCompressionParameters.from_level(12, window_log=19)
ZSTD_PGN = "PGN, zstd"
# Writes so many copies of the games.
Writer = Callable[[Path, int], object]


class Form(NamedTuple):
    name: str
    compared_with: str
    write: Writer


def as_table(pgn: str) -> pyarrow.Table:
    games = re.findall(r"((?:^\[.*\]\n)+)\n((?:.+\n)+)", pgn, re.MULTILINE)
    rows = [
        dict(re.findall(r'\[(\w+) "(.*)"\]', tags), movetext=moves.strip()) for tags, moves in games
    ]
    numbers = polars.col("^.*(Elo|RatingDiff)$").cast(polars.Int16)
    return polars.DataFrame(rows, infer_schema_length=None).with_columns(numbers).to_arrow()


def forms(pgn: str) -> list[Form]:
    columns = as_table(pgn)
    whole_games = pyarrow.table({"pgn": re.split(r"^(?=\[Event )", pgn, flags=re.MULTILINE)[1:]})

    def write_pgn(path: Path, copies: int) -> None:
        with path.open("w", encoding="utf-8") as out:
            out.writelines([pgn + "\n"] * copies)

    def write_zstd(path: Path, copies: int) -> None:
        frame = zstandard.ZstdCompressor(compression_params=ZSTD).compress(f"{pgn}\n".encode())
        path.write_bytes(frame * copies)

    def of(once: pyarrow.Table, write: Callable[[pyarrow.Table, Path], object]) -> Writer:
        return lambda path, copies: write(pyarrow.concat_tables([once] * copies), path)

    def write_lines(table: pyarrow.Table, path: Path) -> None:
        polars.DataFrame(table).write_ndjson(path)

    def write_array(table: pyarrow.Table, path: Path) -> None:
        polars.DataFrame(table).write_json(path)

    # A dictionary would hold each game once, which no real file can.
    repeating = [name for name in columns.column_names if name != "movetext"]
    parquet = partial(pyarrow.parquet.write_table, use_dictionary=repeating, row_group_size=10_000)
    return [
        Form("PGN", "PGN", write_pgn),
        Form("CSV", "PGN", of(columns, pyarrow.csv.write_csv)),
        Form("JSON Lines", "PGN", of(columns, write_lines)),
        Form("a JSON array", "PGN", of(columns, write_array)),
        Form("CSV, a whole game in each cell", "PGN", of(whole_games, pyarrow.csv.write_csv)),
        Form("JSON Lines, the same", "PGN", of(whole_games, write_lines)),
        Form(ZSTD_PGN, ZSTD_PGN, write_zstd),
        Form("Parquet, zstd", ZSTD_PGN, of(columns, partial(parquet, compression="zstd"))),
        Form("Parquet, snappy", ZSTD_PGN, of(columns, partial(parquet, compression="snappy"))),
    ]


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def peak_mib(command: list[str]) -> int:
    """A child's peak starts from its parent's, so a small process runs it."""
    script = (
        "import os, sys; "
        "null = [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_WRONLY, 0) for fd in (1, 2)];"
        "child = os.posix_spawn(sys.argv[1], sys.argv[1:], {}, file_actions=null);"
        "print(os.wait4(child, 0)[2].ru_maxrss >> 10)"
    )
    return int(subprocess.check_output([sys.executable, "-S", "-c", script, *command]))


def compare(binary: Path, pgn: str, copies: int, rounds: int, folder: Path) -> None:
    every_form, commands, peaks, digests = forms(pgn), {}, {}, set()
    for index, form in enumerate(every_form):
        command = commands[form.name] = [str(binary), "-q", "-j2", str(folder / str(index))]
        form.write(folder / str(index), 10 * copies)
        tenfold = peak_mib(command)
        form.write(folder / str(index), copies)
        peaks[form.name] = f"{peak_mib(command)} | {tenfold}"
        rows = subprocess.check_output(command)
        digests.add((hashlib.sha256(rows).digest(), rows.count(b"\n") - 1))
    if len(digests) > 1:
        sys.exit("the formats give different rows")
    plies = digests.pop()[1]
    times = [{name: seconds(command) for name, command in commands.items()} for _ in range(rounds)]

    print("| | ns a ply | ratio | peak MiB | with 10 times the input |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, other, _ in every_form:
        median = statistics.median(one[name] for one in times) * 1e9 / plies
        ratio = statistics.median(one[name] / one[other] for one in times)
        title, shown = (f"**{name}**", "") if name == other else (name, f"{ratio:.2f}")
        print(f"| {title} | {median:.1f} | {shown} | {peaks[name]} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of pgn-replay")
    parser.add_argument("pgn", type=Path, help="tidy PGN, not compressed")
    parser.add_argument("--copies", type=int, default=1, help="read it this many times over")
    parser.add_argument("--rounds", type=int, default=9, help="how often each format runs")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        pgn = args.pgn.read_text(encoding="utf-8")
        compare(args.binary, pgn, args.copies, args.rounds, Path(folder))


if __name__ == "__main__":
    main()
