"""Reviews, and their columns, against python-chess, Stockfish and Lichess's formulas."""

import io
import json
import math
import random
import re
import shutil
import statistics

import chess.engine
import chess.pgn
import chess.syzygy
import pytest
from conftest import LICHESS, SHARED, STOCKFISH, TWIC, games_in, read_games, replay
from test_annotate import extract_complaints
from test_columns import table

SYZYGY = SHARED / "syzygy"
ANNOTATED = ["GM_games", "chessdoctor", "d00_chess_informant", "hartwig", "russian_chess"]


def centipawns(node):
    board = node.board()
    if board.is_checkmate():
        return -1000 if board.turn else 1000
    if node.parent is None:
        return 15
    if (score := node.eval()) is not None:
        return max(-1000, min(1000, score.white().score(mate_score=100_000)))


def win_percent(cp):
    return 50 + 50 * (2 / (1 + math.exp(-0.00368208 * cp)) - 1)


def move_accuracy(before, after):
    raw = 103.1668100711649 * math.exp(-0.04354415386753951 * (before - after)) - 3.166924740191411
    return 100 if after >= before else max(0, min(100, raw + 1))


def lichess_values(cps):
    """Each move's loss and accuracy, and then both sides' accuracy and ACPL."""
    signs = [(-1) ** ply for ply in range(len(cps) - 1)]
    views = [(sign * cps[ply], sign * cps[ply + 1]) for ply, sign in enumerate(signs)]
    losses = [max(0, before - after) for before, after in views]
    accuracies = [move_accuracy(*map(win_percent, view)) for view in views]
    percents = [win_percent(cp) for cp in cps]
    size = max(2, min(8, len(views) // 10))
    windows = [percents[:size]] * (size - 2)
    windows += [percents[at : at + size] for at in range(len(percents) - size + 1)]
    weights = [max(0.5, min(12, statistics.pstdev(window))) for window in windows]
    sides = [slice(0, None, 2), slice(1, None, 2)]
    means = [
        statistics.fmean(accuracies[side], weights[side]) / 2
        + statistics.harmonic_mean([max(1, value) for value in accuracies[side]]) / 2
        for side in sides
    ]
    return losses, accuracies, means + [statistics.fmean(losses[side]) for side in sides]


def test_accuracy_and_acpl_are_lichesss():
    columns = "white_accuracy,black_accuracy,white_acpl,black_acpl"
    extra = "losses=list(cp_loss),accuracies=list(accuracy)"
    rows = table("games", LICHESS, "-c", columns, "-c", extra)
    complete = 0
    for row, game in zip(rows, read_games(LICHESS), strict=True):
        found = [row[name] for name in columns.split(",")]
        cps = [centipawns(node) for node in [game, *game.mainline()]] if row["losses"] else []
        if None in cps or len(cps) < 3:
            assert found == [None] * 4
            continue
        losses, accuracies, of_game = lichess_values(cps)
        assert (row["losses"], row["accuracies"]) == (losses, pytest.approx(accuracies))
        assert found == pytest.approx(of_game)
        complete += 1
    assert complete > 20


def test_a_mirrored_row_has_the_movers_chances_and_tablebase_values():
    columns = "side,win_percent,win_percent_before,wdl,wdl_before,dtz,dtz_before"
    args = [LICHESS, "--syzygy", SYZYGY, "-c", columns]
    args += ["--where", "win_percent IS NOT NULL OR wdl IS NOT NULL"]
    for plain, flipped in zip(table(*args), table(*args, "--mirror"), strict=True):
        for name in columns.split(",")[1:]:
            if plain["side"] == "b" and plain[name] is not None:
                plain[name] = (100 if name.startswith("win") else 0) - plain[name]
        assert flipped == pytest.approx(plain)


def as_searched(board):
    """The position alone, unless a repetition or a high clock is behind it."""
    since = board.copy(stack=board.halfmove_clock)
    walk, seen = since.copy(), [since.epd()]
    while walk.move_stack:
        walk.pop()
        seen.append(walk.epd())
    has_history = len(set(seen)) < len(seen) or board.halfmove_clock >= 60
    return since if has_history else chess.Board(board.epd() + " 0 1")


def test_top_moves_are_those_of_python_chesss_analysis(tmp_path):
    path = tmp_path / "in.pgn"
    path.write_text(replay("extract", TWIC, "--where", "repetition = 2", "--limit", 1))
    columns = "top_moves,top_cps,top_mates,best_line,move_rank"
    rows = table(path, "--engine", STOCKFISH, "--depth", 6, "--multipv", 3, "-c", columns)
    with chess.engine.SimpleEngine.popen_uci(STOCKFISH) as engine:
        for row, node in zip(rows, next(read_games(path)).mainline(), strict=True):
            board = as_searched(node.parent.board())
            lines = engine.analyse(board, chess.engine.Limit(depth=6), multipv=3, game=object())
            moves = [line["pv"][0] for line in lines]
            assert row == {
                "top_moves": [move.uci() for move in moves],
                "top_cps": [line["score"].white().score() for line in lines],
                "top_mates": [line["score"].white().mate() for line in lines],
                "best_line": [move.uci() for move in lines[0]["pv"]],
                "move_rank": moves.index(node.move) + 1 if node.move in moves else None,
            }


@pytest.mark.parametrize("tables", [[], ["--syzygy", SYZYGY]])
@pytest.mark.parametrize(
    ("turn", "moves", "blunder"), [("b", "Kg8 Kf1 Kh8 Kg1 ", 8), ("w", "Kf1 Kg8 Kg1 Kh8 ", 7)]
)
def test_a_win_that_is_drawn_by_repetition_is_a_blunder(turn, moves, blunder, tables, tmp_path):
    path = tmp_path / "in.pgn"
    path.write_text(f'[FEN "7k/8/8/8/8/8/R7/1R4K1 {turn} - - 0 1"]\n\n{moves * 2} 1/2-1/2\n')
    rows = table(path, "--engine", STOCKFISH, "--depth", 10, "-c", "eval_cp,judgement", *tables)
    assert rows[-1]["eval_cp"] == 0
    assert [ply for ply, row in enumerate(rows, 1) if row["judgement"] == "blunder"] == [blunder]


def test_a_missing_dtz_table_is_named(tmp_path):
    shutil.copy(SYZYGY / "KQvK.rtbw", tmp_path)
    (tmp_path / "in.fen").write_text("8/8/8/4k3/8/8/8/3QK3 w - - 0 1\n")
    args = ["--syzygy", tmp_path, "-c", "wdl,dtz", "--report", tmp_path / "report.json"]
    assert table("positions", tmp_path / "in.fen", *args) == [{"wdl": 2, "dtz": None}]
    faults = json.loads((tmp_path / "report.json").read_text())["faults"]
    assert [(fault["file"], fault["kind"]) for fault in faults] == [("KQvK.rtbz", "bad_tablebase")]


def seeded_endings():
    dice = random.Random(4)
    while True:
        board = chess.Board(None)
        pieces = "Kk" + "".join(dice.choices("QRBNPPPqrbnppp", k=dice.choice([0, 1, 2, 2, 2, 3])))
        for symbol, square in zip(pieces, dice.sample(chess.SQUARES, len(pieces)), strict=True):
            board.set_piece_at(square, chess.Piece.from_symbol(symbol))
        board.turn = dice.random() < 0.5
        board.halfmove_clock = dice.choice([0, 1, 70, 90])
        if board.is_valid() and any(board.legal_moves):
            board.push(dice.choice(list(board.legal_moves)))
            yield board


def probed(tables, board):
    if len(board.piece_map()) > 4 or board.castling_rights:
        return [None, None]
    sign = 1 if board.turn else -1
    return [sign * tables.probe_wdl(board), sign * tables.probe_dtz(board)]


def test_wdl_and_dtz_are_python_chesss(tmp_path):
    endings = seeded_endings()
    boards = [next(endings) for _ in range(1500)]
    for fen, move in [
        ("4k3/8/8/8/8/8/8/R3K3 b Q - 0 1", "Kd7"),
        ("8/8/8/8/1p6/8/P7/K1k5 w - - 0 1", "a4"),
        ("7k/8/6K1/8/8/8/8/R7 w - - 99 80", "Ra8#"),
    ]:
        boards.append(chess.Board(fen))
        boards[-1].push_san(move)
    path = tmp_path / "endings.pgn"
    path.write_text("".join(f"{chess.pgn.Game.from_board(board)}\n\n" for board in boards))
    columns = "fen_before,fen,wdl_before,dtz_before,wdl,dtz,judgement"
    rows = table(path, "--syzygy", SYZYGY, "-c", columns)
    real = table(LICHESS, TWIC, "--syzygy", SYZYGY, "-c", columns, "--where", "piece_count <= 5")
    assert sum(row["wdl"] is not None for row in real) > 500

    def result(board, wdl, dtz):
        is_in_time = abs(dtz) + board.halfmove_clock <= 100 or board.is_checkmate()
        return wdl if abs(wdl) == 2 and is_in_time else 0

    with chess.syzygy.open_tablebase(SYZYGY) as tables:
        for row in rows + real:
            before, after = chess.Board(row["fen_before"]), chess.Board(row["fen"])
            old, new = probed(tables, before), probed(tables, after)
            assert [row[name] for name in columns.split(",")[2:6]] == old + new, row
            if None not in old + new:
                change = (result(after, *new) - result(before, *old)) * (1 if before.turn else -1)
                assert row["judgement"] == ("blunder" if change < 0 else None), row


def test_a_review_names_a_move_that_keeps_the_tablebases_result(tmp_path):
    path = tmp_path / "endings.pgn"
    endings = seeded_endings()
    path.write_text("".join(f"{chess.pgn.Game.from_board(next(endings))}\n\n" for _ in range(500)))
    results = {"win": 2, "draw": 0, "loss": -2}
    verdict = re.compile(r"turns a (\w+) into a (\w+)\. (\S+) was best")
    named = 0
    with chess.syzygy.open_tablebase(SYZYGY) as tables:
        for game in games_in(replay("annotate", path, "--review", "--syzygy", SYZYGY)):
            if found := verdict.search(" ".join(" ".join(game.end().comments).split())):
                better = game.board()
                better.push_san(found[3])
                assert -tables.probe_wdl(better) == results[found[1]]
                assert -tables.probe_wdl(game.end().board()) == results[found[2]]
                named += 1
    assert named > 20


def authors_part(node):
    """All that is in a game's tree, but for evaluations and the layout of comments."""

    def words(comments):
        return re.sub(r"\[%eval [^]]*\]", " ", " ".join(comments)).split()

    leading = node.starting_comments if node.parent else []
    own = (node.move, node.nags, words(leading), words(node.comments))
    return own, [authors_part(child) for child in node.variations]


def rewritten(text):
    """As python-chess writes it, with a move's comments joined as its version 1 does."""
    out = io.StringIO()
    for game in games_in(text):
        print(str(game).replace(" } { ", " "), end="\n\n", file=out)
    return out.getvalue()


@pytest.mark.parametrize("name", ANNOTATED)
def test_a_review_is_replaced_or_stripped_with_nothing_of_the_authors_lost(name, tmp_path):
    source, quick, other = (tmp_path / f"{stem}.pgn" for stem in ("source", "quick", "other"))
    chosen = ["--where", "comment IS NOT NULL", "--limit", 2, "--on-error", "skip"]
    replay("extract", SHARED / f"games/messy/{name}.pgn", *chosen, "-o", source)
    review = ["--review", "--variations", "--engine", STOCKFISH, "--cache", tmp_path / "cache.db"]
    replay("annotate", source, *review, "--depth", 1, "--multipv", 2, "-o", quick)
    deep = replay("annotate", source, *review, "--depth", 4)
    assert "was best" in deep and deep != quick.read_text()
    assert replay("annotate", quick, *review, "--depth", 4) == deep
    assert extract_complaints(quick) <= extract_complaints(source)

    # python-chess changes some things of the author's too, so both sides go through it.
    for through in [str, rewritten]:
        other.write_text(through(quick.read_text()))
        bare = games_in(replay("extract", other, "--strip", "review"))
        originals = games_in(through(source.read_text()))
        for old, reviewed, new in zip(originals, read_games(other), bare, strict=True):
            assert len(reviewed.errors) <= len(old.errors)
            assert (dict(new.headers), authors_part(new)) == (dict(old.headers), authors_part(old))
