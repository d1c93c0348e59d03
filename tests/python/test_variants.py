"""Seeded random games of each variant against python-chess, and with a real engine."""

import json
import os
import random
import re
import shutil

import chess
import chess.engine
import chess.variant
import numpy
import pgn_replay
import pyarrow
import pyarrow.parquet
import pytest
from conftest import ROOT, STOCKFISH, games_in, read_games, replay
from make_variants import VARIANTS, play
from test_columns import INDEXES, as_before, letter, of_position, table

FAIRY = shutil.which("fairy-stockfish") or "/usr/games/fairy-stockfish"
ONE_OF_EACH = ROOT / "data/variants.pgn"
GAMES = int(os.environ.get("VARIANT_GAMES", "24"))


def name_of(tag):
    return re.sub("[ -]", "", tag.lower())


@pytest.fixture(scope="module", params=VARIANTS)
def path(request, tmp_path_factory):
    """Where a variant has the usual pieces and castles, every third game has them shuffled."""
    dice, kind, games = random.Random(request.param), chess.variant.find_variant(request.param), []
    for number in range(GAMES):
        board = kind()
        if number % 3 == 2 and board.castling_rights == chess.BB_CORNERS:
            board = kind.from_chess960_pos(dice.randrange(518))
        game = play(board, dice, 300)
        game.headers["Variant"] = request.param
        games.append(f"{game}\n\n")
    path = tmp_path_factory.mktemp("variant") / f"{name_of(request.param)}.pgn"
    path.write_text("".join(games))
    return path


def board_of(game):
    """python-chess takes a shuffled start with its rooks in the corners for a standard one."""
    board = game.board()
    board.chess960 = board.board_fen() != type(board)().board_fen()
    return board


def flipped(move):
    return re.sub("[1-8]", lambda rank: str(9 - int(rank[0])), move)


def of_board(game, board):
    return of_position(game, board) | {"zobrist": None}


def of_move(board, move, flip):
    uci, legal = (board.uci(move), [board.uci(legal) for legal in board.legal_moves])
    if flip:
        uci, legal = flipped(uci), map(flipped, legal)
    legal = sorted(legal)
    taken = chess.PAWN if board.is_en_passant(move) else board.piece_type_at(move.to_square)
    return {
        "san": flipped(board.san(move)) if flip else board.san(move),
        "uci": uci,
        "piece": letter(move.drop or board.piece_type_at(move.from_square)),
        "from": None if move.drop else uci[:2],
        "to": uci[2:4],
        "captured": None if board.is_castling(move) else letter(taken),
        "promotion": letter(move.promotion),
        "is_castle": board.is_castling(move),
        "is_en_passant": board.is_en_passant(move),
        "legal_moves": legal,
        "move_index": INDEXES.get(uci),
        "legal_move_indexes": [INDEXES.get(uci) for uci in legal],
    }


def expected_rows(path, mirror):
    for game in read_games(path):
        board, seen = board_of(game), []
        for move in game.mainline_moves():
            flip = mirror and board.turn == chess.BLACK
            seen.append(board.epd())
            row = as_before(of_board(game, board.mirror() if flip else board))
            row |= of_move(board, move, flip)
            board.push(move)
            yield (
                row
                | of_board(game, board.mirror() if flip else board)
                | {
                    "variant": path.stem,
                    "eco": None,
                    "opening": None,
                    "is_checkmate": board.is_checkmate(),
                    "is_stalemate": board.is_stalemate(),
                    "is_variant_end": board.is_variant_end(),
                    "is_insufficient_material": board.is_insufficient_material(),
                    "repetition": 1 + seen.count(board.epd()),
                }
            )


@pytest.mark.parametrize("mirror", [False, True], ids=["as played", "mirrored"])
def test_every_column_is_python_chesss(path, mirror):
    expected = list(expected_rows(path, mirror))
    flags = ["--variant", path.stem, "-c", ",".join(expected[0]), *["--mirror"] * mirror]
    for row, expected_row in zip(table(path, *flags), expected, strict=True):
        assert row == expected_row


def test_the_default_table_is_the_same_in_every_form(path, tmp_path):
    rows = table(path, "--variant", "all")
    as_csv = [",".join(map(str, row.values())) for row in rows]
    assert replay(path, "--variant", "all", "--no-header").splitlines() == as_csv
    replay(path, "--variant", "all", "-o", tmp_path / "out.parquet")
    assert pyarrow.parquet.read_table(tmp_path / "out.parquet").to_pylist() == rows
    assert pyarrow.table(pgn_replay.plies(path, variant="all")).to_pylist() == rows


@pytest.mark.parametrize("moves", ["moves", "sans", "movetext"])
def test_the_games_table_gives_the_same_games_again(path, moves):
    games = pgn_replay.games(path, variant="all", columns=["variant", "start_fen", moves])
    again = pgn_replay.plies(
        pyarrow.table(games), variant=[path.stem, "standard"], moves_column=moves
    )
    assert pyarrow.table(again).to_pylist() == table(path, "--variant", "all")


@pytest.mark.parametrize("style", ["command", "plain"])
def test_python_chess_reads_the_annotated_games_and_finds_its_own_fens(path, style, tmp_path):
    flags = ["--variant", "all", f"--fen={style}", "--final-fen", "--opening"]
    once = replay("annotate", path, *flags)
    for old, new in zip(read_games(path), games_in(once), strict=True):
        board = board_of(old)
        for move, node in zip(old.mainline_moves(), new.mainline(), strict=True):
            board.push(move)
            (comment,) = node.comments
            assert comment.strip() == (board.fen() if style == "plain" else f"[%fen {board.fen()}]")
        added = {"FinalFEN": board.fen(), "PlyCount": str(len(board.move_stack))}
        assert (dict(new.headers), new.errors) == (dict(old.headers) | added, [])
    (tmp_path / "once.pgn").write_text(once)
    assert replay("annotate", tmp_path / "once.pgn", *flags) == once


def test_apply_plays_the_variants_moves():
    for game in read_games(ONE_OF_EACH):
        board, variant = game.board(), name_of(game.headers["Variant"])
        for move in game.mainline_moves():
            fen, words = board.fen(), [board.san(move), board.uci(move)]
            board.push(move)
            assert {pgn_replay.apply(fen, word, variant=variant) for word in words} == {board.fen()}


def test_a_mask_of_legal_moves_has_no_drop():
    options = {"variant": "crazyhouse", "columns": ["legal_move_indexes"]}
    (batch,) = pgn_replay.plies(ONE_OF_EACH, **options).numpy(batch_size=1000)
    node = next(read_games(ONE_OF_EACH))
    for mask in batch["legal_move_indexes"]:
        legal = [INDEXES[move.uci()] for move in node.board().legal_moves if not move.drop]
        assert numpy.flatnonzero(mask).tolist() == sorted(legal)
        node = node.next()


def test_an_engine_searches_the_variants_that_it_lists_as_it_does_for_python_chess(tmp_path):
    source, report = tmp_path / "in.pgn", tmp_path / "report.json"
    source.write_text(
        f'{ONE_OF_EACH.read_text()}[Event "Chess"]\n\n1. e4 e5 2. Nf3 d6 3. d4 f6 *\n'
    )
    flags = ["--variant", "all", "--engine", FAIRY, "--depth", 8, "--plies", "5..6", "-j1"]
    flags += ["-c", "game,best_move,eval_cp_before", "--report", report, "--on-error", "skip"]
    expected, unlisted = [], []
    for number, game in enumerate(read_games(source), 1):
        with chess.engine.SimpleEngine.popen_uci(FAIRY) as engine:
            is_listed = game.board().uci_variant in engine.options["UCI_Variant"].var
            unlisted += [number] * (not is_listed)
            for node in list(game.mainline())[3:5]:
                board, best, score = node.board().copy(stack=False), None, None
                board.halfmove_clock, board.fullmove_number = 0, 1
                if is_listed:
                    limit, info = chess.engine.Limit(depth=8), chess.engine.INFO_SCORE
                    found = engine.play(board, limit, game=object(), info=info)
                    best, score = found.move.uci(), found.info["score"].white().score()
                expected.append({"game": number, "best_move": best, "eval_cp_before": score})
    assert table(source, *flags) == expected and len(unlisted) <= 1
    assert [fault["game"] for fault in json.loads(report.read_text())["faults"]] == unlisted


def test_stockfish_is_given_no_variant():
    flags = ["--variant", "all", "--engine", STOCKFISH, "-c", "eval_cp,best_move", "--no-header"]
    assert set(replay(ONE_OF_EACH, *flags, status=1).splitlines()) == {","}
