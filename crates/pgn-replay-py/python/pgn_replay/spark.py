"""PGN as a Spark data source.

>>> spark.dataSource.register(PgnDataSource)
>>> spark.read.format("pgn").option("columns", "game_key,ply,fen").load(path)
"""

import ast
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pyarrow
from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.pandas.types import from_arrow_schema
from pyspark.sql.types import StructType

from . import _native
from ._errors import UsageError
from ._options import DECLARED, as_texts
from ._stream import TABLES, Stream
from ._tasks import Task, plan

__all__ = ["PgnDataSource"]

_SPLIT_BYTES = 128 << 20
_SWITCHES = {option.name for option in DECLARED if option.is_switch} | {"resume"}
_LISTS = {option.name for option in DECLARED if option.is_list}
_BOOK_WAY = 'groupBy("epd_before", "uci") on the table of plies'
# What tasks can't do, and how Spark does it.
_SPARK_WAYS = {
    "unique": 'dropDuplicates(["epd"])',
    "unique_by": "dropDuplicates(columns)",
    "keep": "row_number() over a window",
    "dedupe": 'dropDuplicates(["white", "black", "date", "moves"]) on the table of games',
    "duplicates": "exceptAll(the games that stay)",
    "min_games": _BOOK_WAY,
    "limit": "limit(n)",
    "games_per_file": 'write.option("maxRecordsPerFile", n)',
    "resume": "Spark's own retries",
    "cache": "persist(), or a join with earlier results",
    "rejects": 'option("table", "rejects")',
    "report": 'option("table", "rejects")',
}
# Only the tables take these. They shape rows, and have no bearing on which games are rejected.
_ROW_OPTIONS = {
    option.name
    for option in DECLARED
    if "plies" in option.commands and {*option.commands} <= {"plies", "games", "positions"}
}


class PgnDataSource(DataSource):
    """The format `pgn`. Its options are the command line's flags, with underscores, and:

    `table`: `plies` (the default), `games`, `positions` or `rejects`.
    `split_bytes`: about how much of a plain or pzstd file one task takes; 128 MiB by default.
    """

    @classmethod
    def name(cls) -> str:
        return "pgn"

    def schema(self) -> StructType:
        reader = _Reader(self.options)
        reader.partitions()
        schema = Stream(reader.table, list, reader.options).schema
        return from_arrow_schema(_without_fixed_sizes(schema))

    def reader(self, schema: StructType) -> DataSourceReader:
        return _Reader(self.options)


def _one_or_many(value: str) -> object:
    """Spark's options are text: a list comes as JSON, or as Python printed it."""
    for parse in (json.loads, ast.literal_eval):
        try:
            parsed = parse(value)
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
        if isinstance(parsed, list | tuple | set | dict) and value.lstrip()[0] in "[({":
            return parsed
    return value


def _without_fixed_sizes(schema: pyarrow.Schema) -> pyarrow.Schema:
    """Spark has only lists of any length."""
    return pyarrow.schema(
        field.with_type(pyarrow.list_(field.type.value_type))
        if pyarrow.types.is_fixed_size_list(field.type)
        else field
        for field in schema
    )


@dataclass
class _Partition(InputPartition):
    value: Task


class _Reader(DataSourceReader):
    def __init__(self, spark_options: Mapping[str, str]) -> None:
        given = {name.lower(): value for name, value in spark_options.items()}
        self.paths: list[str] = json.loads(given.pop("paths", "[]"))
        self.paths += [given.pop("path")] if "path" in given else []
        self.table = given.pop("table", "plies")
        self.split_bytes = int(given.pop("split_bytes", _SPLIT_BYTES))
        if self.table == "book":
            raise UsageError(f"book needs state that tasks can't share; use {_BOOK_WAY}")
        if not self.paths or self.table not in TABLES or self.split_bytes < 1:
            tables = "plies, games, positions or rejects"
            raise UsageError(f"expected a path, a table of {tables}, and split_bytes above 0")

        self.options: dict[str, object] = {"threads": 1}
        for name, value in given.items():
            is_switch = name in _SWITCHES and value.lower() in ("true", "false")
            self.options[name] = value.lower() == "true" if is_switch else value
            if name in _LISTS or name == "shard":
                self.options[name] = _one_or_many(value)
            if name in _SPARK_WAYS and self.options[name]:
                raise UsageError(
                    f"{name} needs state that tasks can't share; use {_SPARK_WAYS[name]}"
                )
        self.options = {name: value for name, value in self.options.items() if value is not False}
        if self.table == "rejects":
            self.options = {name: self.options[name] for name in self.options.keys() - _ROW_OPTIONS}
        elif "columns" not in given and "template" not in given:
            names = Stream(self.table, list, self.options).schema.names
            self.options["columns"] = ["game_key" if name == "game" else name for name in names]

    def partitions(self) -> list[InputPartition]:
        input_format = self.options.get("input_format")
        if self.table == "positions" or "fen_column" in self.options:
            input_format = input_format or "fen"
        is_pgn = str(input_format or "pgn").lower() == "pgn"
        # In some encodings, a byte can't be understood without those before it.
        split_bytes = self.split_bytes if is_pgn and "encoding" not in self.options else None
        tasks = [task for path in self.paths for task in plan(path, split_bytes, input_format)]
        is_split = not all(task.is_whole for task in tasks)
        for column, is_unknown in [("game", len(tasks) > 1), ("line", is_split)]:
            if is_unknown and _native.uses_column(self.table, as_texts(self.options), column):
                raise UsageError(
                    f"'{column}' can't be known when the input is split among tasks; use 'game_key'"
                )
        return [_Partition(task) for task in tasks]

    def read(self, partition: InputPartition) -> Iterator[pyarrow.RecordBatch]:
        for batch in Stream(self.table, partition.value.inputs, self.options):
            yield pyarrow.record_batch(batch.columns, schema=_without_fixed_sizes(batch.schema))
