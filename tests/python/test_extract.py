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


def run_recipe(title, source):
    """Runs the commands and the SQL of a recipe, on other games than its own."""
    recipe = RECIPES.partition(f"### {title}")[2].partition("\n##")[0]
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", recipe, re.S):
        if kind == "sql":
            duckdb.execute(block)
        for line in re.findall(r"^(?:\$ )?pgn-replay (.*)", block, re.M):
            replay(*[source if word.startswith("data/") else word for word in line.split()])


def as_text(games):
    return [str(game) for game in games]


def test_duckdb_sorts_a_database_by_date(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_recipe("Sort by date", TWIC)
    expected = sorted(read_games(TWIC), key=lambda game: game.headers["Date"])
    assert as_text(read_games("sorted.pgn")) == as_text(expected) != as_text(read_games(TWIC))


def test_duckdb_splits_a_database_by_event(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_recipe("A file for each event", LICHESS)
    expected = collections.defaultdict(list)
    for game in games_in(replay("extract", LICHESS)):
        expected[game.headers["Event"]].append(str(game))
    files = [list(read_games(path)) for path in tmp_path.glob("events/*/*.pgn")]
    assert {games[0].headers["Event"]: as_text(games) for games in files} == expected
    assert len(files) == len(expected) > 1


def test_text_from_an_expression_stays_text_for_other_readers(tmp_path):
    text = '} 1. d4 {\n\n[Event "x"]\n\n% ; \\'
    edits = ["--set-tag", f"Note='{text}'", "--comment", f"'{text}'", "--limit", 3]
    (tmp_path / "edited.pgn").write_text(replay("extract", TWIC, *edits))
    expected = [
        list(game.mainline_moves()) for game in games_in(replay("extract", TWIC, "--limit", 3))
    ]
    for games in (
        read_games(tmp_path / "edited.pgn"),
        games_in(pgn_extract(tmp_path / "edited.pgn")),
    ):
        assert [list(game.mainline_moves()) for game in games] == expected
