"""The data source on a standalone cluster of two workers, all on loopback."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path
from urllib.parse import urlsplit

import pyarrow.fs
import pyspark
import pytest
from conftest import LICHESS, ROOT, SHARED, pzstd, read_games, replay
from make_tables import as_table
from pgn_replay import _locations
from pgn_replay.spark import PgnDataSource
from pyspark.sql import SparkSession

HOST = "127.0.0.1"
COLUMNS = "game_key,ply,san,fen,clock,split"
OPTIONS = {"sample": "0.5", "split": "a=0.5,b=0.5", "seed": "3"}


def free_port():
    with socket.create_server((HOST, 0)) as server:
        return server.getsockname()[1]


def wait_until(condition):
    for _ in range(1800):
        if condition():
            return
        time.sleep(0.1)
    raise TimeoutError


def kill(process):
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("spark"), free_port()
    home = Path(pyspark.__file__).parent
    os.environ.update(
        SPARK_HOME=str(home),
        SPARK_LOCAL_IP=HOST,
        PYSPARK_PYTHON=sys.executable,
        SPARK_MASTER_OPTS="-Dspark.master.rest.enabled=false",
    )
    url, processes = f"spark://{HOST}:{port}", []

    def start(role, *args):
        name = f"org.apache.spark.deploy.{role.lower()}.{role}"
        command = [
            home / "bin/spark-class",
            name,
            "--host",
            HOST,
            "--webui-port",
            free_port(),
            *args,
        ]
        with open(folder / f"{len(processes)}.log", "wb") as log:
            processes.append(
                subprocess.Popen(
                    list(map(str, command)), stdout=log, stderr=log, start_new_session=True
                )
            )

    def is_listening():
        with socket.socket() as probe:
            return probe.connect_ex((HOST, port)) == 0

    try:
        start("Master", "--port", port)
        wait_until(is_listening)
        for worker in "ab":
            start("Worker", "--cores", 1, "--memory", "1g", "--work-dir", folder / worker, url)
        settings = {
            "spark.driver.host": HOST,
            "spark.ui.enabled": "false",
            "spark.sql.warehouse.dir": str(folder),
        }
        with SparkSession.builder.master(url).config(map=settings).getOrCreate() as spark:
            spark.dataSource.register(PgnDataSource)
            yield spark, processes[1:]
    finally:
        for process in processes:
            kill(process)


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """Tidy and messy games, plain and as pzstd frames."""
    folder = tmp_path_factory.mktemp("games")
    text = LICHESS.read_bytes() + b"\n" + (SHARED / "games/messy/chessdoctor.pgn").read_bytes()
    (folder / "games.pgn").write_bytes(text)
    (folder / "games.pgn.zst").write_bytes(pzstd(text))
    return folder


def load(spark, path, **options):
    return spark.read.format("pgn").options(**options).load(path)


def command_line_rows(path):
    flags = [f"--{name}={value}" for name, value in OPTIONS.items()]
    lines = replay(path, "-c", COLUMNS, "--format", "jsonl", *flags, status=1).splitlines()
    return [json.loads(line) for line in lines]


@pytest.mark.parametrize(
    ("name", "split_bytes"), [("games.pgn", 250_000), ("games.pgn.zst", 50_000)]
)
def test_rows_are_the_command_lines(cluster, inputs, name, split_bytes):
    frame = load(
        cluster[0], (inputs / name).as_uri(), columns=COLUMNS, split_bytes=split_bytes, **OPTIONS
    )
    assert frame.rdd.getNumPartitions() > 3
    assert [row.asDict() for row in frame.collect()] == command_line_rows(inputs / name)


def test_positions_and_their_rejects_are_tables(cluster, tmp_path):
    (tmp_path / "mates.epd").write_text(
        (ROOT / "data/tables/mates.epd").read_text() + "8/8 w - -\n"
    )
    columns = "fen,tag:bm,first=legal_sans[1]"
    frame = load(cluster[0], tmp_path.as_uri(), table="positions", columns=columns)
    lines = replay("positions", tmp_path, "-c", columns, "--format", "jsonl", status=1)
    assert [row.asDict() for row in frame.collect()] == list(map(json.loads, lines.splitlines()))
    rejects = load(cluster[0], tmp_path.as_uri(), table="rejects", input_format="fen")
    assert [row.pgn for row in rejects.collect()] == ["8/8 w - -"]


def test_windows_and_draws_for_each_game_are_the_command_lines(cluster):
    columns = "game_key,ply,before=lag(planes),checks=list(is_check) OVER (ROWS 2 PRECEDING)"
    frame = load(cluster[0], LICHESS.as_uri(), columns=columns, per_game=2, split_bytes=400_000)
    lines = replay(LICHESS, "-c", columns, "--per-game", 2, "--format", "jsonl")
    assert [row.asDict() for row in frame.collect()] == list(map(json.loads, lines.splitlines()))


def test_variants_are_played(cluster):
    path, columns = ROOT / "data/variants.pgn", "variant,uci,fen,zobrist"
    frame = load(cluster[0], path.as_uri(), columns=columns, variant="crazyhouse,horde")
    lines = replay(path, "-c", columns, "--format", "jsonl", "--variant", "crazyhouse,horde")
    assert [row.asDict() for row in frame.collect()] == list(map(json.loads, lines.splitlines()))


@pytest.fixture(scope="module")
def parquet_folder(cluster, tmp_path_factory):
    """The Lichess games, as Spark writes them. It has no type for a time of day."""
    folder = tmp_path_factory.mktemp("parquet") / "games"
    table = as_table(list(read_games(LICHESS))).drop_columns("UTCTime")
    cluster[0].createDataFrame(table).repartition(3).write.parquet(str(folder))
    return folder


def json_rows(*args):
    return sorted(
        tuple(json.loads(line).values()) for line in replay(*args, "--format", "jsonl").splitlines()
    )


def test_sparks_parquet_gives_the_rows_of_the_pgn(cluster, parquet_folder):
    columns = "site,ply,fen,clock,player,elo,speed"
    expected = json_rows(LICHESS, "-c", columns)
    assert json_rows(parquet_folder, "--input-format", "parquet", "-c", columns) == expected
    frame = load(cluster[0], str(parquet_folder), columns=columns, input_format="parquet")
    assert sorted(map(tuple, frame.collect())) == expected


def test_the_manuals_map_in_arrow_gives_the_commands_rows(cluster, parquet_folder):
    code = re.findall("```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)[-1]
    names = {"spark": cluster[0], "folder": str(parquet_folder)}
    exec(code, names)
    flags = ["--input-format", "parquet", "--where", "white_elo >= 2000"]
    expected = json_rows(parquet_folder, *flags, "-c", names["options"]["columns"])
    assert sorted(map(tuple, names["plies"].collect())) == expected
    assert len(expected) > 1000


def test_expressions_and_templates_are_the_command_lines(cluster):
    options = {"columns": "band=least(elo//100, 20),move_times", "where": "band IN (15, 20)"}
    flags = [LICHESS, "--plies=9..9", *(f"--{name}={value}" for name, value in options.items())]
    options |= {"plies": "9..9", "split_bytes": 300_000}
    rows = [row.asDict() for row in load(cluster[0], str(LICHESS), **options).collect()]
    assert rows == list(map(json.loads, replay(*flags, "--format", "jsonl").splitlines()))
    lines = load(cluster[0], str(LICHESS), template="{fen} {band}", **options).collect()
    assert [row.text for row in lines] == replay(*flags, "--template={fen} {band}").splitlines()


def test_arrays_and_mirrored_rows_are_the_command_lines(cluster):
    columns = "board_before,planes,move_index,legal_move_indexes"
    options = {"columns": columns, "plies": "..4", "split_bytes": 300_000}
    frame = load(cluster[0], str(LICHESS), mirror=True, start=True, **options)
    types = "array<tinyint> array<bigint> smallint array<smallint>"
    assert [kind for _, kind in frame.dtypes] == types.split()
    flags = ["-c", columns, "--plies=..4", "--mirror", "--start", "--format", "jsonl"]
    expected = list(map(json.loads, replay(LICHESS, *flags).splitlines()))
    assert [row.asDict() for row in frame.collect()] == expected


def test_shards_share_out_each_task():
    def keys(**options):
        given = {"path": str(LICHESS), "table": "games", "split_bytes": "300000"} | options
        reader = PgnDataSource(given).reader(None)
        batches = [batch for task in reader.partitions() for batch in reader.read(task)]
        return [key for batch in batches for key in batch["game_key"].to_pylist()]

    first, second = keys(shard="0/2"), keys(shard="(1, 2)")
    assert first and second and sorted(first + second) == sorted(keys())


def test_rejected_games_are_a_table(cluster, inputs):
    rows = load(cluster[0], str(inputs), table="rejects", split_bytes=500_000).collect()
    assert len(rows) == 2 * 4 and all(row.pgn.startswith("[Event") for row in rows)


def test_what_tasks_can_not_know_is_refused(inputs):
    def columns(**options):
        given = {"path": str(inputs / "games.pgn"), "split_bytes": "500000"} | options
        return PgnDataSource(given).schema().names

    assert columns() == ["game_key", "ply", "san", "uci", "fen"]
    assert columns(columns="game,line", split_bytes="9000000") == ["game", "line"]
    for options, words in [
        ({"columns": "game"}, "game_key"),
        ({"columns": "line"}, "game_key"),
        ({"columns": "next=game+1"}, "game_key"),
        ({"where": "line > 9"}, "game_key"),
        ({"template": "{game}"}, "game_key"),
        ({"unique": "true"}, "dropDuplicates"),
        ({"unique_by": "san"}, "dropDuplicates"),
        ({"limit": "5"}, "limit"),
        ({"dedupe": "true"}, "dropDuplicates"),
        ({"table": "book"}, "groupBy"),
    ]:
        with pytest.raises(ValueError, match=words):
            columns(**options)


def test_a_pattern_and_an_option_given_several_times(cluster, inputs):
    tags = ["Event~Blitz", "Termination!=Normal"]
    frame = load(cluster[0], f"file:{inputs}/*.zst", table="games", columns="site", tag=tags)
    flags = [f"--tag={tag}" for tag in tags]
    expected = replay("games", inputs / "games.pgn", "-c", "site", "--no-header", *flags).split()
    assert expected and [row.site for row in frame.collect()] == expected


def test_paths_are_read_as_sparks_own_sources_read_them(tmp_path, monkeypatch):
    for name in ["a 1.pgn", "b.pgn", "[b].pgn", ".c.pgn", "db/d.pgn", "db/.old/d.pgn"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text('[White "A"]\n[Black "B"]\n\n1. e4 *\n')
    monkeypatch.chdir(tmp_path)

    def files(path, **options):
        source = PgnDataSource({"path": path, "columns": "file", **options})
        reader = source.reader(source.schema())
        batches = [batch for task in reader.partitions() for batch in reader.read(task)]
        return [name for batch in batches for name in batch["file"].to_pylist()]

    assert files("*.pgn") == ["[b].pgn", "a 1.pgn", "b.pgn"]
    assert files("[b].pgn") == ["[b].pgn"]
    assert files("{b,db/?,[b-c]}.pgn") == ["b.pgn", "db/d.pgn"]
    assert files("**/d.pgn") == ["db/d.pgn"]
    for url in [f"file:{tmp_path}/a 1.pgn", (tmp_path / "a 1.pgn").as_uri()]:
        assert files(url) == [url]
    for players, count in [('["a", "b"]', 1), ("{'a', 'c'}", 0), ("[a]", 0), ("A", 1)]:
        assert len(files("b.pgn", player=players)) == count
    with pytest.warns(UserWarning, match="hidden folder"):
        assert len(files("db")) == 2
    with pytest.raises(FileNotFoundError):
        files("*.zst")


def test_a_pattern_in_a_url(tmp_path, monkeypatch):
    class Store:
        @staticmethod
        def from_uri(url):
            parts = urlsplit(url)
            assert (parts.netloc, parts.query) == ("bucket", "region=x")
            return pyarrow.fs.LocalFileSystem(), f"{tmp_path}{parts.path}".rstrip("/")

    monkeypatch.setattr(_locations, "FileSystem", Store)
    for name in ["a.pgn", "b.pgn", "cc.pgn"]:
        (tmp_path / name).touch()
    for pattern in ["?.pgn", "{a,b}.pgn", "[ab].pgn"]:
        found = _locations.find(f"store://bucket/{pattern}?region=x")
        assert [info.base_name for *_, info in found] == ["a.pgn", "b.pgn"]


# Last, since it leaves the cluster with one worker.
def test_a_worker_may_be_killed_part_way(cluster, inputs, tmp_path):
    spark, workers = cluster
    held, released = tmp_path / "held", tmp_path / "released"
    held.mkdir()

    def hold_after_first_batch(batches):
        for batch in batches:
            yield batch
            (held / str(os.getppid())).touch()
            while not released.exists():
                time.sleep(0.1)

    def descendants(pid):
        children = " ".join(
            file.read_text() for file in Path(f"/proc/{pid}/task").glob("*/children")
        )
        return [pid] + [found for child in children.split() for found in descendants(int(child))]

    def kill_a_busy_worker():
        try:
            wait_until(lambda: len(list(held.iterdir())) >= 2)
            for pid in descendants(workers[0].pid):
                os.kill(pid, signal.SIGKILL)
            workers[0].wait()
        finally:
            released.touch()

    paths = [str(inputs / "games.pgn"), str(inputs / "games.pgn.zst")]
    frame = load(spark, paths, columns=COLUMNS, split_bytes=150_000, **OPTIONS)
    threading.Thread(target=kill_a_busy_worker).start()
    rows = frame.mapInArrow(hold_after_first_batch, frame.schema).collect()
    assert workers[0].returncode == -signal.SIGKILL
    assert [row.asDict() for row in rows] == 2 * command_line_rows(paths[0])
