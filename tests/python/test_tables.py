"""The Lichess games, as other programs write them to tables, give the rows of their PGN."""

import csv
import datetime
import gzip
import io
import json
import lzma
import pickle
import subprocess
import zipfile

import duckdb
import pandas
import pgn_replay
import polars
import pyarrow
import pyarrow.csv
import pyarrow.parquet
import pytest
from conftest import BINARY, LICHESS, games_in, pzstd, read_games, replay
from make_tables import as_api_record, as_table

COLUMNS = "game,ply,fen,clock,eval_cp,eval_mate,player,white_elo,black_elo,date,speed,result"
EXPECTED = replay(LICHESS, "-c", COLUMNS)
GAMES = list(read_games(LICHESS))
TABLE = as_table(GAMES)
RECORDS = [as_api_record(game) for game in GAMES]


def assert_same(path, *args, expected=EXPECTED):
    run = subprocess.run([BINARY, path, "-q", "-c", COLUMNS, *args], capture_output=True, text=True)
    # Some of these games have no moves, which is said once.
    others = [line for line in run.stderr.splitlines() if "records have no moves" not in line]
    assert (run.returncode, others) == (0, [])
    assert run.stdout.splitlines() == expected.splitlines()


def with_text_as(kind):
    fields = [field.with_type(kind) if field.type == "string" else field for field in TABLE.schema]
    return TABLE.cast(pyarrow.schema(fields))


def by_pyarrow(table=TABLE, **options):
    return lambda path: pyarrow.parquet.write_table(table, path, row_group_size=100, **options)


def by_duckdb(options):
    return lambda path: duckdb.from_arrow(TABLE).query(
        "games", f"COPY games TO '{path}' ({options})"
    )


def by_polars(method, frame=None, **options):
    frame = polars.from_arrow(TABLE) if frame is None else frame
    return lambda path: getattr(frame, method)(path, **options)


def by_pandas(method, **options):
    """Its ratings are floats, and its dates timestamps."""
    frame = TABLE.to_pandas(date_as_object=False).astype({"WhiteElo": float, "BlackElo": float})
    return lambda path: getattr(frame, method)(path, **options)


CODECS = ["snappy", "zstd", "gzip", "lz4"]
TEXTS = [pyarrow.large_string(), pyarrow.string_view(), pyarrow.dictionary("int32", "string")]
DELTAS = {"movetext": "DELTA_BYTE_ARRAY", "White": "DELTA_LENGTH_BYTE_ARRAY"}
CATEGORIES = polars.from_arrow(TABLE).cast({polars.String: polars.Categorical})
WRITERS = {
    **{f"pyarrow {codec}": by_pyarrow(compression=codec) for codec in [*CODECS, "none"]},
    **{f"pyarrow {kind}": by_pyarrow(with_text_as(kind)) for kind in TEXTS},
    **{
        f"pyarrow deltas {version}": by_pyarrow(
            use_dictionary=False, column_encoding=DELTAS, data_page_version=version
        )
        for version in ["1.0", "2.0"]
    },
    "pyarrow csv": lambda path: pyarrow.csv.write_csv(TABLE, path),
    **{f"polars {codec}": by_polars("write_parquet", compression=codec) for codec in CODECS},
    "polars categories": by_polars("write_parquet", CATEGORIES),
    "polars csv": by_polars("write_csv"),
    "polars tsv": by_polars("write_csv", separator="\t"),
    "polars json": by_polars("write_json"),
    "polars lines": by_polars("write_ndjson"),
    **{f"duckdb {codec}": by_duckdb(f"FORMAT parquet, COMPRESSION {codec}") for codec in CODECS},
    "duckdb version 2": by_duckdb("FORMAT parquet, PARQUET_VERSION v2"),
    "duckdb csv": by_duckdb("FORMAT csv"),
    "duckdb json": by_duckdb("FORMAT json, ARRAY true"),
    "duckdb lines": by_duckdb("FORMAT json"),
    "pandas parquet": by_pandas("to_parquet"),
    "pandas csv": by_pandas("to_csv"),
    "pandas json": by_pandas("to_json", orient="records", date_format="iso", indent=1),
}


def written(writer, folder):
    path = folder / "games"
    WRITERS[writer](str(path))
    return path


@pytest.mark.parametrize("writer", WRITERS)
def test_each_writer_gives_the_rows_of_the_pgn(writer, tmp_path):
    assert_same(written(writer, tmp_path))


def zipped(data):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("games.dat", data)
    return out.getvalue()


@pytest.mark.parametrize("writer", ["pyarrow zstd", "polars csv", "duckdb json", "duckdb lines"])
def test_containers_and_a_pipe(writer, tmp_path):
    path = written(writer, tmp_path)
    data = path.read_bytes()
    for pack in [gzip.compress, pzstd, lzma.compress, zipped]:
        path.write_bytes(pack(data))
        assert_same(path)
    piped = subprocess.run(
        [BINARY, "-", "-c", COLUMNS], input=data, capture_output=True, check=True
    )
    assert piped.stdout.decode() == EXPECTED


def saved_again(text, delimiter, change_name):
    """With a title, empty rows, CRLF, line breaks in the moves and ratings as floats."""
    (header, *rows), out = csv.reader(io.StringIO(text)), io.StringIO()
    writer = csv.writer(out, delimiter=delimiter)
    writer.writerows([["Parties de l'été"], [], list(map(change_name, header))])
    for row in rows:
        cells = dict(zip(header, row, strict=True))
        cells |= {name: f"{cells[name]}.0" for name in ["WhiteElo", "BlackElo"]}
        cells |= {"movetext": cells["movetext"].replace("} ", "}\r\n"), "Event": "Été"}
        writer.writerows([cells.values(), [""] * len(header), []])
    return out.getvalue()


@pytest.mark.parametrize("writer", ["pyarrow csv", "polars csv", "duckdb csv"])
@pytest.mark.parametrize(
    ("delimiter", "encoding", "change_name"),
    [(",", "utf-8-sig", str.lower), (";", "cp1252", str.upper), ("\t", "utf-16", str.title)],
)
def test_csv_saved_again(writer, delimiter, encoding, change_name, tmp_path):
    path = written(writer, tmp_path)
    path.write_bytes(
        saved_again(path.read_text(), delimiter, change_name).encode(encoding, "replace")
    )
    assert_same(path)
    assert replay("games", path, "-c", "event", "--unique-by", "event") == "event\nÉté\n"


@pytest.mark.parametrize("writer", ["polars json", "polars lines", "duckdb json", "duckdb lines"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_json_saved_again(writer, encoding, tmp_path):
    path = written(writer, tmp_path)
    text = path.read_text().replace("\n", "\r\n\r\n").replace('"movetext"', '"MoveText"')
    path.write_bytes(text.replace("Rated", "Classé").encode(encoding, "replace"))
    assert_same(path)


def test_api_records_in_every_format(tmp_path):
    path, flat = tmp_path / "games", pandas.json_normalize(RECORDS)
    path.write_text("".join(json.dumps(record) + "\n" for record in RECORDS))
    assert_same(path)
    duckdb.sql(f"COPY (FROM read_json('{path}')) TO '{path}.parquet'")
    assert_same(f"{path}.parquet")
    polars.read_ndjson(path, infer_schema_length=None).write_parquet(f"{path}.parquet")
    assert_same(f"{path}.parquet")
    flat.to_parquet(path)
    assert_same(path)
    flat.to_csv(path)
    assert replay(path, "-c", "fen,clock,elo,date") == replay(LICHESS, "-c", "fen,clock,elo,date")


def test_whole_games_in_cells(tmp_path):
    table, path = pyarrow.table({"pgn": [f"{game}\n" for game in GAMES]}), tmp_path / "games"
    for write in [pyarrow.csv.write_csv, pyarrow.parquet.write_table]:
        write(table, path)
        assert_same(path)
    path.write_text(json.dumps({"games": table.to_pylist()}))
    assert_same(path)
    assert replay("extract", path) == replay("extract", LICHESS)


def test_lists_of_moves(tmp_path):
    moves = [[move.uci() for move in game.mainline_moves()] for game in GAMES]
    frame, path = polars.DataFrame({"id": range(len(moves)), "moves": moves}), tmp_path / "games"
    for write in [frame.write_parquet, frame.write_ndjson, frame.to_pandas().to_csv]:
        write(path)
        assert replay(path) == replay(LICHESS)


def test_python_chess_reads_our_pgn_as_the_same_games(tmp_path):
    cells = ['e4 *\n\n[Event "x"]\n\n1. d4', "e4 {open", "e4 (d4", "e4\n\ne5 Ke3", "e4 ; x", "e4 }"]
    table = pyarrow.table({"White": ['a"]\n[Evil "x'] * len(cells), "moves": cells})
    pyarrow.parquet.write_table(table, tmp_path / "games")
    games = games_in(replay("annotate", tmp_path / "games", status=1))
    assert [game.headers["White"] for game in games] == ['a"] [Evil "x'] * len(cells)
    assert not any("Evil" in game.headers or game.headers["Event"] == "x" for game in games)


def test_python_takes_any_arrow_stream():
    expected = pgn_replay.plies(LICHESS, columns=COLUMNS).to_arrow()
    frame, batches = polars.from_arrow(TABLE), TABLE.to_batches(50)
    for source in [
        TABLE,
        *map(with_text_as, TEXTS),
        frame,
        CATEGORIES,
        TABLE.to_pandas(),
        duckdb.from_arrow(TABLE),
        pyarrow.RecordBatchReader.from_batches(TABLE.schema, iter(batches)),
        batches,
        pyarrow.Table.from_struct_array(pyarrow.array(RECORDS)),
        polars.from_arrow(pyarrow.Table.from_struct_array(pyarrow.array(RECORDS))),
    ]:
        assert pgn_replay.plies(source, columns=COLUMNS).to_arrow() == expected
    own = pgn_replay.games(LICHESS, columns="movetext,clocks")
    clocks = pgn_replay.plies(own, columns="fen,clock").to_arrow()
    assert clocks == expected.select(["fen", "clock"])


def test_typed_values_are_tags_as_csv_would_hold_them():
    moment = datetime.datetime(
        2024, 5, 6, 23, 30, tzinfo=datetime.timezone(-datetime.timedelta(hours=2))
    )
    values = [
        (pyarrow.array([7], "uint8"), "7"),
        (pyarrow.array([1500.0]), "1500"),
        (pyarrow.array([0.1], "float32"), "0.1"),
        (pyarrow.array([float("nan")]), None),
        (pyarrow.array(["1.50"]).cast(pyarrow.decimal128(5, 2)), "1.50"),
        (pyarrow.array([True]), "true"),
        (pyarrow.array([None]), None),
        (pyarrow.array([b"R\xe9ti"]), "Réti"),
        (pyarrow.array([moment.date()], "date64"), "2024-05-06"),
        (pyarrow.array([moment.time()], "time64[ns]"), "23:30:00"),
        (pyarrow.array([moment]), "2024-05-07 01:30:00"),
        (pyarrow.array([datetime.timedelta(seconds=90.5)]), "90.5"),
        (pyarrow.RunEndEncodedArray.from_arrays([1], ["a"]), "a"),
        (pyarrow.array([2**62], "timestamp[s]"), None),
        (pyarrow.array([["a", None]], pyarrow.list_view(pyarrow.string())), "a -"),
        (pyarrow.array([[1, 2]], pyarrow.list_(pyarrow.int8(), 2)), "1 2"),
        (pyarrow.array([[{"a": 1, "b": "c"}]]), '[{"a":1,"b":"c"}]'),
    ]
    for column, expected in values:
        table = pyarrow.table({"value": pyarrow.concat_arrays([column] * 2), "moves": ["e4"] * 2})
        games = pgn_replay.games(table.slice(1), columns="tag:value").to_arrow()
        assert games[0].to_pylist() == [expected], column.type


def test_polars_own_types(tmp_path):
    columns = {"none": [None], "empty": [[]], "inner": [{"a": None}], "moves": ["e4"]}
    frame = polars.DataFrame(columns | {"time_control": [datetime.timedelta(minutes=5)]})
    frame.write_parquet(tmp_path / "games")
    for source in [frame.with_columns(big=polars.lit(1, polars.Int128)), tmp_path / "games"]:
        games = pgn_replay.games(source, columns="tag:none,speed,plies").to_arrow()
        assert games.to_pylist() == [{"tag:none": None, "speed": "blitz", "plies": 1}]


def test_a_codec_that_we_lack_is_named(tmp_path):
    pyarrow.parquet.write_table(TABLE, tmp_path / "games", compression="brotli")
    (row,) = pgn_replay.rejects(tmp_path / "games").to_arrow().to_pylist()
    assert "Brotli and LZO are not supported" in row["message"]


def test_a_table_is_read_again_and_shared_out_but_a_reader_is_read_once():
    stream = pickle.loads(pickle.dumps(pgn_replay.games(TABLE, columns="line")))
    assert stream.to_arrow() == stream.to_arrow()
    shares = [pgn_replay.games(TABLE, columns="line", shard=(index, 3)) for index in range(3)]
    lines = sorted(line for share in shares for line in share.to_arrow()[0].to_pylist())
    assert lines == list(range(1, len(GAMES) + 1))
    once = pgn_replay.games(TABLE.to_reader())
    assert len(once.to_arrow()) == len(GAMES)
    with pytest.raises(pgn_replay.UsageError, match="only once"):
        once.to_arrow()


def test_a_series_is_a_list_of_paths():
    for series in [pandas.Series, polars.Series]:
        assert len(pgn_replay.games(series([str(LICHESS)] * 2)).to_arrow()) == 2 * len(GAMES)


def test_faults_of_a_table():
    table = pyarrow.table({"white": ["a", "b"], "line": ["e4", "Ke3"]})
    (row,) = pgn_replay.rejects(table, moves_column="line").to_arrow().to_pylist()
    assert (row["file"], row["line"], row["pgn"]) == ("<table>", 2, '[White "b"]\n\nKe3 *')
    with pytest.warns(pgn_replay.FaultWarning, match="Its columns are: white, line"):
        pgn_replay.plies(table).to_arrow()
    with pytest.raises(TypeError, match="a table"):
        pgn_replay.plies(table["line"]).to_arrow()

    def failing():
        yield from TABLE.to_batches()
        raise OSError("the disk has gone")

    with pytest.raises(pgn_replay.RunError, match="the disk has gone"):
        pgn_replay.plies(pyarrow.RecordBatchReader.from_batches(TABLE.schema, failing())).to_arrow()


def test_a_folder_or_a_pattern_gives_the_named_format(tmp_path):
    (tmp_path / "month=1").mkdir()
    pyarrow.parquet.write_table(TABLE, tmp_path / "month=1/a.parquet")
    for source in [tmp_path, tmp_path / "month=*"]:
        assert len(pgn_replay.games(source, input_format="parquet").to_arrow()) == len(GAMES)
