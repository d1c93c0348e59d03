"""Annotated games as python-chess and pgn-extract see them, and real Stockfish."""

import csv
import io
import re
import subprocess

import chess.engine
import chess.pgn
import pytest
from conftest import EXTRACT, LICHESS, SHARED, STOCKFISH, TWIC, read_games, replay

FEN = re.compile(r"\[%fen ([^\]]+)\]")


def words(comments):
    return FEN.sub("", " ".join(comments)).split()


def assert_same_tree(old, new, board):
    assert (old.move, old.nags, words(old.comments)) == (new.move, new.nags, words(new.comments))
    assert FEN.findall(" ".join(new.comments)) == ([board.fen()] if new.move is not None else [])
    for before, after in zip(old.variations, new.variations, strict=True):
        assert words(before.starting_comments) == words(after.starting_comments)
        board.push(before.move)
        assert_same_tree(before, after, board)
        board.pop()


def extract_complaints(path):
    run = subprocess.run([EXTRACT, "-r", "-s", "--quiet", path], capture_output=True)
    return len(re.findall(rb"Line number", run.stderr))


@pytest.mark.parametrize(
    "path",
    [LICHESS, TWIC, SHARED / "games/messy/d00_chess_informant.pgn"],
    ids=lambda path: path.stem,
)
def test_python_chess_finds_the_same_games_and_its_own_fens(path, tmp_path):
    source, annotated = tmp_path / "source.pgn", tmp_path / "annotated.pgn"
    source.write_text(path.read_text(encoding="latin-1"), encoding="utf-8")
    replay("annotate", source, "-o", annotated)
    # It takes the prose before the first game for a game with no tags.
    games = [game for game in read_games(source) if game.headers["White"] != "?" or game.variations]
    for old, new in zip(games, read_games(annotated), strict=True):
        assert list(old.headers.items()) == list(new.headers.items())
        assert len(new.errors) <= len(old.errors)
        assert_same_tree(old, new, old.board())


@pytest.mark.parametrize(
    "path", sorted((SHARED / "games").rglob("*.pgn")), ids=lambda path: path.stem
)
def test_no_new_errors_and_no_change_the_second_time(path, tmp_path):
    once = tmp_path / "once.pgn"
    args = ["--fen", "--opening", "--final-fen", "--judge", "--on-error", "skip"]
    replay("annotate", path, *args, "-o", once)
    assert replay("annotate", once, *args) == once.read_text(encoding="utf-8")
    assert extract_complaints(once) <= extract_complaints(path)


@pytest.mark.parametrize("names", [[], ["--openings", SHARED / "openings"]])
def test_lichess_games_get_their_openings_back(names, tmp_path):
    text = LICHESS.read_text(encoding="utf-8")
    (tmp_path / "bare.pgn").write_text(re.sub(r"\[(ECO|Opening) .*\n", "", text), encoding="utf-8")
    annotated = replay("annotate", tmp_path / "bare.pgn", "--opening", *names)
    old, new = (
        [re.findall(r"\[Opening (.*)\]", game) for game in pgn.split("[Event ")[1:]]
        for pgn in (text, annotated)
    )
    assert sum(one == other for one, other in zip(old, new, strict=True)) >= (422 if names else 410)


def test_stockfish_calls_a_blunder(tmp_path):
    (tmp_path / "in.pgn").write_text("1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7# 1-0\n")
    annotated = replay("annotate", tmp_path / "in.pgn", "--engine", STOCKFISH, "--judge")
    *_, blunder, mate = chess.pgn.read_game(io.StringIO(annotated)).mainline()
    assert blunder.nags == {chess.pgn.NAG_BLUNDER} and len(blunder.parent.variations) == 2
    assert (blunder.eval().white().mate(), mate.eval().white().mate()) == (1, 0)


def test_python_chess_reads_blacks_mate_as_blacks(tmp_path):
    (tmp_path / "in.pgn").write_text("1. f3 e5 2. g4 Qh4# 0-1\n")
    annotated = replay("annotate", tmp_path / "in.pgn", "--engine", STOCKFISH)
    mate = chess.pgn.read_game(io.StringIO(annotated)).end()
    assert mate.comments == ["[%eval #-0]"]
    assert mate.eval().black().score(mate_score=1000) == 1000


def test_stockfish_never_faults_its_own_move():
    args = ["--engine", STOCKFISH, "--nodes", 300, "--limit", 6, "-c", "uci,best_move,judgement"]
    rows = list(csv.DictReader(io.StringIO(replay(LICHESS, *args))))
    assert any(row["judgement"] for row in rows)
    assert not [row for row in rows if row["judgement"] and row["uci"] == row["best_move"]]


def test_chess960_results_are_those_that_python_chess_gets(chess960):
    args = ["--engine", STOCKFISH, "--nodes", 3000, "--limit", 4, "--plies", "..12"]
    rows = csv.DictReader(io.StringIO(replay(chess960, *args, "-c", "epd,eval_cp,eval_mate")))
    with chess.engine.SimpleEngine.popen_uci(STOCKFISH) as engine:
        for row in rows:
            board = chess.Board(row["epd"] + " 0 1", chess960=True)
            with engine.analysis(board, chess.engine.Limit(nodes=3000), game=object()) as search:
                exact = [info for info in search if not info.keys() & {"lowerbound", "upperbound"}]
            score = [info["score"].white() for info in exact if "score" in info][-1]
            assert int(row["eval_mate"] or row["eval_cp"]) == (score.mate() or score.score() or 0)
