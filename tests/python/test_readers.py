"""Other people's readers take our files, with the right types."""

import json
import re

import duckdb
import pandas
import polars
import pyarrow
import pyarrow.csv
import pyarrow.parquet
import pytest
from conftest import LICHESS, SAMPLE, replay

TYPES = {
    "text": (pyarrow.string(), "VARCHAR"),
    "int16": (pyarrow.int16(), "SMALLINT"),
    "int32": (pyarrow.int32(), "INTEGER"),
    "int64": (pyarrow.int64(), "BIGINT"),
    "float64": (pyarrow.float64(), "DOUBLE"),
    "boolean": (pyarrow.bool_(), "BOOLEAN"),
    "date": (pyarrow.date32(), "DATE"),
    "list of text": (pyarrow.list_(pyarrow.string()), "VARCHAR[]"),
    "list of int16": (pyarrow.list_(pyarrow.int16()), "SMALLINT[]"),
    "list of int32": (pyarrow.list_(pyarrow.int32()), "INTEGER[]"),
    "list of float64": (pyarrow.list_(pyarrow.float64()), "DOUBLE[]"),
    "64 × int8": (pyarrow.list_(pyarrow.int8(), 64), "TINYINT[]"),
    "18 × int64": (pyarrow.list_(pyarrow.int64(), 18), "BIGINT[]"),
}


def all_columns():
    lines = [line for line in replay("columns").splitlines() if line.startswith("  ")]
    cells = (re.split(" {2,}", line.strip()) for line in lines)
    return {name: TYPES[kind] for name, kind, *_ in cells}


def test_every_column_has_its_type_and_the_values_of_json(tmp_path):
    columns, path = all_columns(), tmp_path / "all.parquet"
    args = [LICHESS, "--start", "--limit", 25, "-c", ",".join(columns)]
    replay(*args, "-o", path)
    table = pyarrow.parquet.read_table(path)
    assert table.schema.types == [arrow for arrow, _ in columns.values()]
    assert [str(kind) for kind in duckdb.read_parquet(str(path)).types] == [
        sql for _, sql in columns.values()
    ]
    rows = [row | {"date": row["date"].isoformat()} for row in table.to_pylist()]
    assert rows == [json.loads(line) for line in replay(*args, "--format", "jsonl").splitlines()]


def test_row_groups_are_bounded_and_in_order(tmp_path):
    replay(*[LICHESS] * 25, "-o", tmp_path / "big.parquet", "-j4")
    file = pyarrow.parquet.ParquetFile(tmp_path / "big.parquet")
    assert file.num_row_groups > 1 and file.metadata.row_group(0).column(4).compression == "ZSTD"
    games = file.read(["game"])["game"].to_pylist()
    assert games == sorted(games) and len(games) == 25 * 28_538


@pytest.mark.parametrize(
    "args",
    [
        ["--start", "-c", "fen_before,ply,epd,zobrist,fen"],
        ["--start", "-c", "fen_before"],
        ["--start", "--sample", 0.002, "-c", "game,fen_before"],
        ["--min-elo", 2000, "-c", "fen,final_fen"],
    ],
)
def test_pages_of_positions_large_small_and_with_nulls(tmp_path, args):
    path, args = tmp_path / "positions.parquet", [*[LICHESS] * 3, *args]
    replay(*args, "-o", path)
    expected = [json.loads(line) for line in replay(*args, "--format", "jsonl").splitlines()]
    assert pyarrow.parquet.read_table(path).to_pylist() == expected
    assert polars.read_parquet(path).to_dicts() == expected
    assert duckdb.read_parquet(str(path)).fetchall() == [tuple(row.values()) for row in expected]


def test_a_folder_of_parts_is_one_table(tmp_path):
    args = [SAMPLE, "-c", "game,ply,fen,split", "--split", "train=0.7,test=0.3"]
    replay(*args, "--games-per-file", 5, "--format", "parquet", "-o", tmp_path / "parts")
    expected = [
        tuple(json.loads(line).values()) for line in replay(*args, "--format", "jsonl").splitlines()
    ]
    rows = pyarrow.parquet.read_table(tmp_path / "parts").to_pylist()
    assert sorted(tuple(row.values()) for row in rows) == expected
    assert sorted(duckdb.sql(f"from read_parquet('{tmp_path}/parts')").fetchall()) == expected
    scan = polars.scan_parquet(f"{tmp_path}/parts/**/*.parquet", hive_partitioning=True)
    assert sorted(scan.collect().rows()) == expected


@pytest.mark.parametrize("extension", ["parquet", "csv", "jsonl.gz"])
def test_hugging_face_keeps_the_splits_apart(tmp_path, monkeypatch, extension):
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    monkeypatch.setenv("HF_HOME", str(tmp_path / "cache"))
    import datasets

    def load(*args):
        folder = tmp_path / f"parts{len(args)}.{extension}"
        replay(
            "games",
            SAMPLE,
            "-c",
            "game",
            *args,
            "--games-per-file",
            5 if args else 99,
            "-o",
            folder,
        )
        loaded = datasets.load_dataset(str(folder), cache_dir=str(tmp_path / "cache"))
        return {name: list(split["game"]) for name, split in loaded.items()}

    shares = ["--split", "train=0.4,test=0.2,held-out=0.2,no=0.2,empty=0"]
    expected = {}
    for row in replay("games", SAMPLE, "-c", "game,split", "--no-header", *shares).split():
        game, split = row.split(",")
        expected.setdefault(split.replace("-", "_"), []).append(int(game))
    assert len(expected) == 4 and load(*shares) == expected
    assert load() == {"train": list(range(1, 25))}


def test_a_table_with_no_rows_still_has_columns(tmp_path):
    for args in [
        ["-o", tmp_path / "one.parquet"],
        ["--games-per-file", 5, "-o", tmp_path / "many.parquet"],
    ]:
        replay(SAMPLE, "--min-elo", 9000, *args)
        assert pyarrow.parquet.read_table(args[-1]).shape == (0, 5)


@pytest.mark.parametrize("name", ["games.csv", "games.csv.gz", "games.csv.zst"])
def test_pandas_and_others_read_the_csv(tmp_path, name):
    path = tmp_path / name
    replay(LICHESS, "-c", "game,fen,white_elo,move_time,is_check,event", "-o", path)
    frame = pandas.read_csv(path)
    assert [kind.kind for kind in frame.dtypes] == list("iOifbO")
    assert (
        len(frame) == len(pyarrow.csv.read_csv(path)) == len(duckdb.read_csv(str(path))) == 28_538
    )
