"""`book` and `--book`, against python-chess and Polyglot's own program."""

import collections
import csv
import io
import subprocess

import chess
import chess.pgn
import chess.polyglot
import duckdb
import pgn_replay
import polars
import pyarrow.parquet
import pytest
from conftest import LICHESS, POLYGLOT, SAMPLE, SHARED, TWIC, games_in, read_games, replay

RESULTS = ["1-0", "1/2-1/2", "0-1"]
NOTED = ["--variant=standard", "--where", "comment IS NOT NULL", "--limit=400"]


def steps(game, plies):
    """Each move of the main line, with the board before it."""
    board = game.board()
    for move in list(game.mainline_moves())[:plies]:
        yield board, move
        board.push(move)


@pytest.fixture(scope="module")
def annotated(tmp_path_factory):
    """Those annotated games of the old collections that python-chess reads with no error."""
    text = replay("extract", SHARED / "games/messy", "--on-error=skip", "-q", *NOTED)
    path = tmp_path_factory.mktemp("games") / "annotated.pgn"
    path.write_text("".join(f"{game}\n\n" for game in games_in(text) if not game.errors))
    return path


@pytest.mark.parametrize("path", [LICHESS, TWIC])
def test_the_counts_are_python_chesss(path, tmp_path):
    results = collections.defaultdict(list)
    for game in read_games(path):
        for key in {(board.epd(), move.uci(), board.san(move)) for board, move in steps(game, 40)}:
            results[key].append(game.headers["Result"])
    expected = [(*key, len(own), *map(own.count, RESULTS)) for key, own in sorted(results.items())]

    as_text = [[str(value) for value in row] for row in expected]
    assert list(csv.reader(io.StringIO(replay("book", path, "--no-header")))) == as_text
    replay("book", path, "-o", tmp_path / "book.parquet")
    table = pyarrow.parquet.read_table(tmp_path / "book.parquet")
    assert [tuple(row.values()) for row in table.to_pylist()] == expected
    assert pgn_replay.book(path).to_arrow() == table
    common = pgn_replay.book(path, min_games=5).to_arrow()
    assert common.to_pylist() == [row for row in table.to_pylist() if row["games"] >= 5]


def test_python_chess_reads_the_polyglot_book(tmp_path):
    """Whole games are taken, so that there are promotions and captures en passant."""
    boards, points = {}, collections.defaultdict(collections.Counter)
    for game in read_games(LICHESS):
        white = 2 - RESULTS.index(game.headers["Result"])
        played = {}
        for board, move in steps(game, None):
            key = chess.polyglot.zobrist_hash(board)
            boards[key] = board.copy(stack=False)
            played[key, move] = white if board.turn else 2 - white
        for (key, move), score in played.items():
            points[key][move] += score

    replay("book", LICHESS, "--plies", "1..", "-o", tmp_path / "book.bin")
    with chess.polyglot.open_reader(tmp_path / "book.bin") as book:
        assert len(book) == sum(map(len, points.values()))
        for key, board in boards.items():
            found = {entry.move: entry.weight for entry in book.find_all(board)}
            assert found == {move: max(score, 1) for move, score in points[key].items()}
    assert any(move.promotion for moves in points.values() for move in moves)


def test_a_book_of_polyglots_gives_the_answers_of_python_chess(tmp_path):
    book = tmp_path / "book.bin"
    make_book = [
        POLYGLOT,
        "make-book",
        "-pgn",
        TWIC,
        "-bin",
        book,
        "-min-game",
        "1",
        "-max-ply",
        "30",
    ]
    subprocess.run(make_book, check=True, capture_output=True)
    for path in LICHESS, TWIC:
        expected = []
        with chess.polyglot.open_reader(book) as reader:
            for game in read_games(path):
                has_left = False
                for board, move in steps(game, 40):
                    in_book = any(entry.move == move for entry in reader.find_all(board))
                    expected.append({"in_book": in_book, "is_novelty": not (in_book or has_left)})
                    has_left |= not in_book
        ours = pgn_replay.plies(path, book=book, columns="in_book,is_novelty", plies=(1, 40))
        assert ours.to_arrow().to_pylist() == expected


def lines_of(games):
    """For each line from each start: the games that have it, its NAGs, and its comments' words."""
    counts, nags, words = (
        collections.Counter(),
        collections.defaultdict(set),
        collections.defaultdict(set),
    )
    for game in games:
        seen, pending = set(), [(game, (game.board().epd(),))]
        while pending:
            node, line = pending.pop()
            seen.add(line)
            nags[line] |= node.nags
            # A comment before a move may become one after the move before it.
            intros = [child.starting_comments for child in node.variations]
            words[line] |= {
                word for texts in [node.comments, *intros] for word in " ".join(texts).split()
            }
            pending += [(child, (*line, child.move)) for child in node.variations]
        counts.update(seen)
    return counts, nags, words


def test_python_chess_reads_the_pgn_with_the_same_lines_and_notes(annotated):
    options = ["--format=pgn", "--variations", "--plies=1..", "-q"]
    text = replay("book", annotated, *options)
    book = games_in(text)
    counts, nags, words = lines_of(read_games(annotated))
    assert not any(game.errors for game in book)
    assert len(book) == sum(len(line) == 1 for line in counts)
    assert lines_of(book) == (dict.fromkeys(counts, 1), nags, words)
    assert any(nags.values()) and any(words.values())

    pending = [(game, (game.board().epd(),)) for game in book]
    while pending:
        node, line = pending.pop()
        children = [(child, (*line, child.move)) for child in node.variations]
        played = [counts[line] for _, line in children]
        assert played == sorted(played, reverse=True)
        pending += children
    assert replay("book", annotated, annotated, *options) == text


def test_dedupe_takes_whatever_can_be_read_twice():
    expected = pgn_replay.games(SAMPLE, columns="pgn").to_arrow()
    twice = pyarrow.concat_tables([expected] * 2)
    frame = polars.DataFrame(twice)
    for source in [SAMPLE, SAMPLE], SAMPLE.read_bytes() * 2, twice, frame, duckdb.from_arrow(twice):
        assert pgn_replay.games(source, columns="pgn", dedupe=True).to_arrow() == expected
    with pytest.raises(pgn_replay.UsageError, match="reads its input twice"):
        pgn_replay.games(io.BytesIO(SAMPLE.read_bytes()), dedupe=True).to_arrow()
