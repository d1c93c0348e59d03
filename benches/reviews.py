"""Times a review against `--judge`, and accuracy from a file against the default table."""

import argparse
import statistics
import tempfile
from pathlib import Path

from tables import seconds


def compare(binary: str, jobs: list[str], shared: list[str], rounds: int) -> None:
    """Prints a row for each job, with its time divided by that of the first."""
    commands = [[binary, *job.split(), "-q", "-j2", *shared] for job in jobs]
    times = [[seconds(command) for command in commands] for _ in range(rounds)]
    for index, job in enumerate(jobs):
        median = statistics.median(one[index] for one in times)
        ratio = statistics.median(one[index] / one[0] for one in times)
        print(f"| `{job}` | {median:.3f} | {ratio:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of pgn-replay")
    parser.add_argument("pgn", type=Path, help="PGN with evaluations, not compressed")
    parser.add_argument("--engine", default="stockfish")
    parser.add_argument("--nodes", default="100000")
    parser.add_argument("--copies", type=int, default=1, help="read it this many times over")
    parser.add_argument("--rounds", type=int, default=9, help="how often each job runs")
    args = parser.parse_args()
    print("| | seconds | ratio |\n| --- | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        copies = Path(folder) / "copies.pgn"
        copies.write_bytes((args.pgn.read_bytes() + b"\n") * args.copies)
        jobs = ["plies", "plies -c game,ply,white_accuracy", "games -c game,white_accuracy"]
        compare(args.binary, jobs, [str(copies)], args.rounds)
    shared = [str(args.pgn), "--limit", "2", "--engine", args.engine, "--nodes", args.nodes]
    compare(args.binary, ["annotate --judge", "annotate --review"], shared, args.rounds)


if __name__ == "__main__":
    main()
