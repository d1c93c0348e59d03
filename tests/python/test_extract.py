"""`extract` and the recipes that need other tools, against python-chess, pgn-extract and DuckDB."""

import collections
import re
import subprocess

import duckdb
import pytest
from conftest import EXTRACT, LICHESS, ROOT, SHARED, TWIC, games_in, read_games, replay

RECIPES = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")


def pgn_extract(*args):
    run = [EXTRACT, "-s", "--quiet", *args]
    return subprocess.run(run, capture_output=True, check=True, encoding="utf-8").stdout


def outline(node, strip=""):
    """The moves, comments and NAGs from a node on, with side lines."""
    items = []
    while True:
        comments = " ".join([*getattr(node, "starting_comments", []), *node.comments])
        words = [] if "comments" in strip else comments.split()
        side_lines = [] if "variations" in strip else node.variations[1:]
        nags = set() if "nags" in strip else node.nags
        items.append((node.move, words, nags, [outline(line, strip) for line in side_lines]))
        if not node.variations:
            return items
        node = node.variations[0]


@pytest.fixture(scope="module")
def annotated(tmp_path_factory):
    """Games with comments, NAGs and side lines, as python-chess writes them."""
    text = replay("extract", SHARED / "games/messy/hartwig.pgn", "--on-error", "skip")
    games = [game for game in games_in(text) if not game.errors]
    assert all(mark in text for mark in ["{ ", "( ", " $1"])
    path = tmp_path_factory.mktemp("extract") / "annotated.pgn"
    path.write_text("".join(f"{game}\n\n" for game in games), encoding="utf-8")
    return path


def check(source, strip, tmp_path):
    out = tmp_path / "out.pgn"
    replay("extract", source, "-o", out, *(["--strip", strip] if strip else []))
    for ours, theirs in zip(read_games(out), read_games(source), strict=True):
        assert (ours.headers, outline(ours)) == (theirs.headers, outline(theirs, strip))
    bare = ["-C", "-N", "-V"]
    assert pgn_extract(*bare, out) == pgn_extract(*bare, source) != ""


@pytest.mark.parametrize("source", [LICHESS, TWIC], ids=["lichess", "twic"])
def test_other_readers_find_the_same_games(source, tmp_path):
    check(source, "", tmp_path)


@pytest.mark.parametrize(
    "strip", ["", "comments", "variations", "nags", "comments,variations,nags"]
)
def test_only_what_is_named_is_stripped(annotated, strip, tmp_path):
    check(annotated, strip, tmp_path)


def test_the_rook_endings_are_pgn_extracts(tmp_path):
    condition, material = re.search(
        r'rooks.pgn \\\n +--where "(.*?)".*?`(0 r.*?)`', RECIPES, re.S
    ).groups()
    (tmp_path / "material").write_text(material + "\n")
    ours = games_in(replay("extract", TWIC, "--where", condition))
    theirs = games_in(pgn_extract(f"-z{tmp_path / 'material'}", TWIC))
    assert len(ours) > 10
    assert [list(game.mainline_moves()) for game in ours] == [
        list(game.mainline_moves()) for game in theirs
    ]


def test_the_opening_book_is_python_chesss(tmp_path, monkeypatch):
    flags, query = re.search(
        r"sample.pgn ([^\n]* book.parquet).*?```sql(.*?)```", RECIPES, re.S
    ).groups()
    monkeypatch.chdir(tmp_path)
    replay(LICHESS, *flags.split())
    scores = collections.defaultdict(list)
    for game in read_games(LICHESS):
        board, white = game.board(), {"1-0": 1, "0-1": 0, "1/2-1/2": 0.5}[game.headers["Result"]]
        for move in list(game.mainline_moves())[:20]:
            score = white if board.turn else 1 - white
            scores[board.epd(), board.san_and_push(move)].append(score)
    expected = {(*key, len(own), sum(own) / len(own)) for key, own in scores.items()}
    assert set(duckdb.execute(query).fetchall()) == expected
