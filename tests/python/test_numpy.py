"""Batches of arrays, against Arrow's rows, which `test_columns.py` holds against python-chess."""

import ast
import gzip
import io
import re
import types

import chess
import numpy
import pgn_replay
import pytest
from conftest import BAD, LICHESS, ROOT, SAMPLE, all_moves, pzstd, read_games

FORMS = {
    "game": ("int64", ()),
    "ply": ("int32", ()),
    "move_index": ("int16", ()),
    "is_check": ("bool", ()),
    "clock": ("float64", ()),
    "board_before": ("int8", (64,)),
    "planes": ("uint8", (18, 8, 8)),
    "legal_move_indexes": ("bool", (1968,)),
}


def joined(batches):
    batches = list(batches)
    return {name: numpy.concatenate([batch[name] for batch in batches]) for name in batches[0]}


def row_ids(arrays):
    return arrays["game"] * 1000 + arrays["ply"]


def assert_same(arrays, expected):
    assert list(arrays) == list(expected)
    for name in expected:
        numpy.testing.assert_array_equal(arrays[name], expected[name], name)


def test_the_moves_are_python_chesss():
    assert list(pgn_replay.MOVES) == all_moves() and len(pgn_replay.MOVES) == 1968


def test_batches_have_their_size_and_their_forms():
    batches = list(pgn_replay.plies(SAMPLE, columns=list(FORMS)).numpy(batch_size=1000))
    for batch, rows in zip(batches, [1000, 1000, 1000, 82], strict=True):
        for (dtype, shape), array in zip(FORMS.values(), batch.values(), strict=True):
            assert (array.dtype.name, array.shape) == (dtype, (rows, *shape))
            assert array.flags.writeable and array.flags.c_contiguous and array.flags.aligned
    batches[0]["ply"][:] = 0
    assert batches[1]["ply"].all()
    assert list(pgn_replay.plies(SAMPLE, columns="ply", min_elo=9000).numpy(shuffle=9)) == []
    assert len(next(pgn_replay.games(SAMPLE, columns="plies,white_score").numpy())["plies"]) == 24


@pytest.mark.parametrize("mirror", [False, True])
def test_arrays_hold_arrows_values(mirror):
    stream = pgn_replay.plies(LICHESS, columns=list(FORMS), mirror=mirror)
    rows = stream.to_arrow().to_pydict()
    bitboards = numpy.array(rows["planes"], "<i8").view("u1")
    mask = numpy.zeros((len(bitboards), 1968), bool)
    for row, indexes in enumerate(rows["legal_move_indexes"]):
        mask[row, indexes] = True
    expected = rows | {
        "clock": numpy.array(rows["clock"], float),
        "planes": numpy.unpackbits(bitboards, bitorder="little").reshape(-1, 18, 8, 8),
        "legal_move_indexes": mask,
    }
    assert_same(joined(stream.numpy()), expected)


def test_planes_are_by_plane_rank_and_file():
    batch = next(pgn_replay.plies(SAMPLE, columns="planes", limit=1).numpy())
    fen = pgn_replay.plies(SAMPLE, columns="fen", limit=1).to_arrow()["fen"][30].as_py()
    expected = numpy.zeros((12, 8, 8))
    for square, piece in chess.Board(fen).piece_map().items():
        plane = "PNBRQKpnbrqk".index(piece.symbol())
        expected[plane, chess.square_rank(square), chess.square_file(square)] = 1
    assert (batch["planes"][30, :12] == expected).all()


@pytest.mark.parametrize(("shuffle", "batch_size"), [(1, 7), (999, 4096), (9999, 64), (10**5, 999)])
def test_a_shuffled_pass_has_each_row_once_and_whole(shuffle, batch_size):
    stream = pgn_replay.plies(LICHESS, columns=list(FORMS))
    batches = list(stream.numpy(batch_size, shuffle))
    assert {len(batch["ply"]) for batch in batches[:-1]} == {batch_size}
    shuffled = joined(batches)
    order = numpy.argsort(row_ids(shuffled))
    assert_same({name: array[order] for name, array in shuffled.items()}, joined(stream.numpy()))
    # `order` has the place at which each row came out. None can leave before the buffer has had it.
    places = numpy.arange(len(order))
    assert (order >= places - shuffle).all()
    assert abs(order - places).mean() >= min(shuffle - 1, len(order)) / 4


def test_every_order_is_as_likely_if_the_buffer_holds_all_rows():
    game = b"1. e4 e5 2. Nf3 *"
    counts = {}
    for seed in range(600):
        stream = pgn_replay.plies(io.BytesIO(game), columns="ply", threads=1)
        order = tuple(next(stream.numpy(shuffle=3, seed=seed))["ply"])
        counts[order] = counts.get(order, 0) + 1
    # Four standard deviations are 37.
    assert len(counts) == 6 and all(abs(count - 100) < 37 for count in counts.values())


def test_the_seed_alone_decides_the_batches():
    def read(seed, source=LICHESS, **options):
        stream = pgn_replay.plies(source, columns="game,ply", **options)
        return [row_ids(batch).tolist() for batch in stream.numpy(777, 5000, seed)]

    expected = read(1, threads=1)
    assert read(1, threads=5, chunk_bytes=9999) == expected
    assert read(1, io.BytesIO(gzip.compress(LICHESS.read_bytes(), 1))) == expected
    assert read(2)[0] != expected[0]


def test_an_absent_float_is_nan_and_any_other_value_needs_a_fill():
    def first_row(column, **fill):
        stream = pgn_replay.plies(SAMPLE, columns=column, start=True)
        return next(stream.numpy(fill=fill))[column][0]

    assert numpy.isnan(first_row("clock")) and first_row("clock", clock=-1) == -1
    for column, fill in [
        ("elo", numpy.int64(-7)),
        ("move_index", -1.0),
        ("is_castle", True),
        ("board_before", 13),
        ("planes_before", 1),
        ("legal_move_indexes", True),
        ("legal_move_indexes", False),
    ]:
        assert (first_row(column, **{column: fill}) == fill).all()
        with pytest.raises(pgn_replay.UsageError, match=f"'{column}'.*fill="):
            first_row(column)
    stream = pgn_replay.plies(LICHESS, columns="eval_cp")
    expected = stream.to_arrow()["eval_cp"].fill_null(12345).to_numpy()
    assert_same(joined(stream.numpy(fill={"eval_cp": 12345})), {"eval_cp": expected})


@pytest.mark.parametrize(
    ("columns", "arguments", "words"),
    [
        *(
            (f"ply,{column}", {}, f"'{column}' has no array form")
            for column in ["fen", "nags", "legal_moves", "clocks", "date"]
        ),
        ("elo", {"fill": {"elos": 0}}, "fill.*'elos'"),
        ("elo", {"fill": 0}, "fill"),
        *(
            ("elo", {"fill": {"elo": value}}, "fill.*'elo'")
            for value in ["0", None, 0.5, float("nan"), 2**31, 2**70]
        ),
        ("planes", {"fill": {"planes": 2}}, "fill.*'planes'"),
        ("ply", {"batch_size": 0}, "batch_size"),
        ("ply", {"shuffle": -1}, "shuffle"),
        ("ply", {"shuffle": True}, "shuffle: expected a number of rows"),
        ("ply", {"seed": "a"}, "seed"),
        ("ply", {"memory_limit": "much"}, "memory_limit"),
        ("planes", {"shuffle": 10**8}, "shuffle.*144 bytes.*4G"),
        ("planes", {"batch_size": 10**7}, "batch_size.*1152 bytes.*4G"),
        ("ply", {"shuffle": 2**63}, "shuffle.*memory_limit"),
        ("ply", {"batch_size": 6, "shuffle": 251, "memory_limit": "1K"}, "room for 250"),
    ],
)
def test_mistakes_are_refused_at_the_call_by_name(columns, arguments, words):
    with pytest.raises(pgn_replay.UsageError, match=words):
        pgn_replay.plies(SAMPLE, columns=columns).numpy(**arguments)


def test_a_buffer_that_the_system_refuses_is_a_memory_error():
    stream = pgn_replay.plies(SAMPLE, columns="planes")
    with pytest.raises(MemoryError, match="shuffle"):
        next(stream.numpy(shuffle=2**54, memory_limit=2**62))


def test_rejected_games_are_as_in_any_stream():
    stream = pgn_replay.games(io.BytesIO(BAD), columns="game")
    with pytest.warns(pgn_replay.FaultWarning, match="game 2: 2. Ke3"):
        assert sorted(joined(stream.numpy(shuffle=9))["game"]) == [1, 3]
    assert stream.report["games"]["rejected"] == 1
    stream = pgn_replay.games(io.BytesIO(BAD), columns="game", on_error="stop")
    batches = stream.numpy(shuffle=9)
    assert next(batches)["game"].tolist() == [1]
    with pytest.raises(pgn_replay.RejectedError, match="Ke3") as raised:
        next(batches)
    assert stream.error is raised.value


@pytest.mark.parametrize("pack", [bytes, pzstd, gzip.compress])
def test_the_shares_together_have_each_game_once(pack, tmp_path):
    (tmp_path / "games").write_bytes(pack(LICHESS.read_bytes()))

    def keys(**options):
        return pgn_replay.games(tmp_path / "games", columns="game_key", **options).to_arrow()[0]

    whole = keys().to_pylist()
    for count in [1, 2, 3, 8, 50]:
        shares = [keys(shard=(index, count)).to_pylist() for index in range(count)]
        order = sorted if pack is gzip.compress else list
        assert order(sum(shares, [])) == order(whole) and (count > 3 or all(shares))


def test_what_a_share_can_not_be_is_refused_at_the_call():
    for options, words in [
        ({"shard": (4, 4)}, "shard.*0/4 to 3/4"),
        ({"shard": (-1, 4)}, "shard"),
        ({"shard": numpy.array([1, 2])}, "shard"),
        ({"shard": (0, 2), "columns": "line"}, "'line'"),
        ({"shard": (0, 2), "limit": 1}, "limit"),
    ]:
        with pytest.raises(pgn_replay.UsageError, match=words):
            pgn_replay.plies(SAMPLE, **options)


def searchless_place(uci):
    """Sorts moves as searchless chess numbers them in its `utils.py`.

    The plain moves come first, by their origin from a1, b1 and so on, with a queen's before a
    knight's. Then come Black's and White's promotions, by file: straight, left, then right.
    """
    move = chess.Move.from_uci(uci)
    origin, target = move.from_square, move.to_square
    files = chess.square_file(target) - chess.square_file(origin)
    ranks = chess.square_rank(target) - chess.square_rank(origin)
    if move.promotion:
        return 1, origin, [0, -1, 1].index(files), "qrbn".index(uci[4])
    return 0, origin, abs(files * ranks) == 2, target


def test_the_training_page_maps_moves_to_the_actions_of_searchless_chess():
    theirs = sorted(all_moves(), key=searchless_place)
    utils = types.SimpleNamespace(MOVE_TO_ACTION={move: at for at, move in enumerate(theirs)})
    names = {"numpy": numpy, "pgn_replay": pgn_replay, "utils": utils}
    exec(
        re.search("^actions = .*", (ROOT / "docs/training.md").read_text(), re.MULTILINE)[0], names
    )
    actions = names["actions"]
    assert sorted(actions) == list(range(1968)) != list(actions)
    indexes = joined(pgn_replay.plies(SAMPLE, columns="move_index").numpy())["move_index"]
    played = [move.uci() for game in read_games(SAMPLE) for move in game.mainline_moves()]
    assert [theirs[action] for action in actions[indexes]] == played


def test_the_training_page_less_its_pytorch():
    code = re.search("```python\n(.*?)```", (ROOT / "docs/training.md").read_text(), re.DOTALL)[1]
    module, names = ast.parse(code), {}
    module.body = [part for part in module.body if "torch" not in ast.unparse(part)]
    exec(compile(module, "training.md", "exec"), names)
    rows = 0
    for split, worker in [("train", 0), ("train", 1), ("test", 0), ("test", 1)]:
        for batch in names["batches"](SAMPLE, split, (worker, 2), seed=1):
            moves, planes = batch["move_index"], batch["planes_before"]
            assert batch["legal_move_indexes"][numpy.arange(len(moves)), moves].all()
            assert planes.shape[1:] == (18, 8, 8) and planes[:, 12].all()
            rows += len(moves)
    assert rows == 3082
