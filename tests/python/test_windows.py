"""Windows in side lines and in mirrored rows, against python-chess's tree of each game."""

import json
import re

import chess
import numpy
import pgn_replay
import pytest
from conftest import LICHESS, ROOT, SAMPLE, SHARED, games_in, read_games, replay
from test_columns import mirrored, planes

VALUES = {"p": -1, "n": -3, "b": -3, "r": -5, "q": -9, "P": 1, "N": 3, "B": 3, "R": 5, "Q": 9}
COLUMNS = """game,ply,fen,movetext_before,last=lag(uci),third=lag(fen, 3, '-'),next=lead(uci),
    own=lag(material) OVER (PARTITION BY side),far=lag(uci, ply // 2),
    total=sum(material) OVER (ROWS 4 PRECEDING),
    least=min(material) OVER (ROWS BETWEEN 30 PRECEDING AND 2 PRECEDING),
    peak=arg_max(uci, material) OVER (PARTITION BY side ROWS UNBOUNDED PRECEDING),
    ahead=string_agg(uci, ' ') FILTER (WHERE material > 0) OVER (ROWS 9 PRECEDING),
    nested=max(material - lag(material)) OVER (ROWS 2 PRECEDING),
    around=list(uci) OVER (ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING),
    whole=max(material) OVER (),of_game=max(material)"""


def material(board):
    return sum(VALUES.get(piece.symbol(), 0) for piece in board.piece_map().values())


def both_ways(before, move, after):
    """A ply as it was played, and flipped."""
    plain = {"uci": move.uci(), "fen": after.fen(), "material": material(after)}
    flipped = {"uci": mirrored(move).uci() if move else "0000", "fen": after.mirror().fen()}
    flipped["material"] = -plain["material"]
    sans = before.san(move), before.mirror().san(mirrored(move) if move else move)
    return [ply | {"san": san} for ply, san in zip([plain, flipped], sans, strict=True)]


def lines_in_text_order(node, board, line):
    """For each move below `node`: the plies up to it, its mover and its node."""
    while node.variations:
        steps = []
        for child in node.variations:
            after = board.copy(stack=False)
            after.push(child.move)
            steps.append((child, after, [*line, both_ways(board, child.move, after)]))
        yield steps[0][2], board.turn, steps[0][0]
        for child, after, longer in steps[1:]:
            yield longer, board.turn, child
            yield from lines_in_text_order(child, after, longer)
        node, board, line = steps[0]


def movetext(start, plies):
    words = []
    for index, ply in enumerate(plies, start.ply()):
        number = f"{index // 2 + 1}{'...' if index % 2 else '.'} "
        words.append(number * (index % 2 == 0 or not words) + ply["san"])
    return " ".join(words)


def expected_rows(number, game, mirror):
    rows = list(lines_in_text_order(game, game.board(), []))
    main = next((line for line, _, node in reversed(rows) if node.is_mainline()), [])
    for both, mover, node in rows:
        way = int(mirror and mover == chess.BLACK)
        line, whole = ([ply[way] for ply in plies] for plies in (both, main))
        ply, is_main = len(line), node.is_mainline()
        materials = [one["material"] for one in line]
        gains = [later - earlier for earlier, later in zip(materials, materials[1:], strict=False)]
        ahead = [one["uci"] for one in line[-10:] if one["material"] > 0]
        yield {
            "game": number,
            "ply": ply,
            "fen": line[-1]["fen"],
            "movetext_before": movetext(game.board().mirror() if way else game.board(), line[:-1]),
            "last": line[-2]["uci"] if ply > 1 else None,
            "third": line[-4]["fen"] if ply > 3 else "-",
            "next": whole[ply]["uci"] if is_main and ply < len(whole) else None,
            "own": materials[-3] if ply > 2 else None,
            "far": line[-1 - ply // 2]["uci"],
            "total": sum(materials[-5:]),
            "least": min(materials[-31:-2], default=None),
            "peak": max(line[(ply - 1) % 2 :: 2], key=lambda one: one["material"])["uci"],
            "ahead": " ".join(ahead) or None,
            "nested": max(gains[-3:], default=None),
            "around": [one["uci"] for one in whole[max(ply - 2, 0) : ply + 1]] if is_main else None,
            "whole": max(one["material"] for one in whole) if is_main else None,
            "of_game": max(plain["material"] for plain, _ in main),
        }


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize(
    "name", ["d00_chess_informant", "hartwig", "russian_chess", "scarborough_2001"]
)
def test_annotated_games(name, mirror, tmp_path):
    # python-chess writes the games again, so that both of us read the same tree.
    text = replay("extract", SHARED / f"games/messy/{name}.pgn", "--on-error=skip", "--limit=25")
    games = [game for game in games_in(text) if not game.errors]
    (tmp_path / "games.pgn").write_text("\n\n".join(map(str, games)), encoding="utf-8")
    expected = [row for pair in enumerate(games, 1) for row in expected_rows(*pair, mirror)]
    flags = ["--variations", "--format=jsonl", *["--mirror"] * mirror]
    lines = replay(tmp_path / "games.pgn", "-c", COLUMNS, *flags).splitlines()
    for line, row in zip(lines, expected, strict=True):
        assert json.loads(line) == row
    assert sum(row["whole"] is None for row in expected) > 100


def run_recipe(title, monkeypatch):
    """Runs the Python under this heading, and returns its variables and its batches."""
    text = (ROOT / "docs/recipes.md").read_text().partition(f"### {title}")[2]
    code = re.search("```python\n(.*?)```", text, re.DOTALL)[1]
    monkeypatch.chdir(ROOT)
    names = {"kept": []}
    exec(code + "    kept.append((inputs, batch))", names)
    return names["kept"]


def packed(planes):
    """Planes of bytes as signed bitboards."""
    return tuple(numpy.packbits(planes.reshape(-1, 64), axis=1, bitorder="little").view("<i8").flat)


def test_the_recipe_for_history_planes(monkeypatch):
    expected = []
    for game in read_games(SAMPLE):
        boards = [game.board(), *(node.board() for node in game.mainline())]
        for ply, now in enumerate(boards[:-1]):
            seen = [board if now.turn else board.mirror() for board in boards[: ply + 1][::-1][:8]]
            pieces = [bits for board in seen for bits in planes(board)[:12]]
            expected.append((*pieces, *[0] * (96 - len(pieces)), *planes(seen[0])[12:]))
    batches = run_recipe("Planes with their history", monkeypatch)
    assert sorted(packed(row) for inputs, _ in batches for row in inputs) == sorted(expected)


def test_the_recipe_for_scored_fens(monkeypatch, recwarn):
    expected = []
    for line in (ROOT / "data/tables/scores.csv").read_text().splitlines()[1:]:
        fen, score = line.split(",")
        board = chess.Board(fen)
        if not score.startswith("#"):
            seen, sign = (board, 1) if board.turn else (board.mirror(), -1)
            expected.append((tuple(planes(seen)), sign * int(score)))
    [(inputs, batch)] = run_recipe("Scored FENs", monkeypatch)
    assert sorted(zip(map(packed, inputs), batch["cp"], strict=True)) == sorted(expected)
    assert not recwarn.list


def test_the_guides_training_loop(monkeypatch):
    text = (ROOT / "docs/guide-datasets.md").read_text()
    code = re.search("```python\n(.*?)```", text, re.DOTALL)[1]
    monkeypatch.chdir(ROOT)
    names = {"kept": []}
    exec(code + "    kept.append((inputs, targets))", names)
    assert sum(len(targets) for _, targets in names["kept"]) == 3082
    for inputs, targets in names["kept"]:
        assert inputs.shape == (len(targets), 18, 8, 8) and inputs[:, 12].all()
        assert (inputs.dtype, targets.dtype) == (numpy.uint8, numpy.int16)


def test_the_recipe_for_an_exchange_sacrifice():
    def has_sacrifice(game):
        nodes, board = list(game.mainline()), game.board()
        captures = []
        for node in nodes:
            captures.append((node.move.to_square, board.piece_type_at(node.move.to_square)))
            board.push(node.move)
        for index, node in enumerate(nodes[:-6]):
            square, taken = captures[index]
            sign = -1 if node.turn() else 1
            if (
                taken in [chess.KNIGHT, chess.BISHOP]
                and (square, chess.ROOK) in captures[max(index - 1, 0) : index + 2]
                and node.clock() is not None
                and node.clock() < 30
                and game.headers["Result"] == ("1-0" if sign == 1 else "0-1")
                and all(sign * material(later.board()) <= -2 for later in nodes[index + 1 :][:6])
            ):
                return True
        return False

    page = (ROOT / "docs/recipes.md").read_text().replace("\\\n", "")
    condition = re.search('sacrifices.pgn --where +"(.*)"', page)[1]
    expected = [number for number, game in enumerate(read_games(LICHESS), 1) if has_sacrifice(game)]
    found = pgn_replay.games(LICHESS, columns="game", where=condition).to_arrow()
    assert found["game"].to_pylist() == expected != []


def test_game_key_is_a_number_in_numpy():
    [batch] = pgn_replay.games(SAMPLE, columns="game_key,renamed=game_key").numpy()
    keys = replay("games", SAMPLE, "-cgame_key", "--no-header").split()
    assert batch["game_key"].dtype == numpy.uint64
    assert list(batch["game_key"]) == list(batch["renamed"]) == [int(key, 16) for key in keys]
    with pytest.raises(pgn_replay.UsageError, match="no array form"):
        pgn_replay.games(SAMPLE, columns="game_key=white").numpy()
