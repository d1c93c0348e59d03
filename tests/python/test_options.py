"""The keywords are the options that the Rust library declares."""

import io
import re

import pgn_replay
import pytest
from conftest import SAMPLE, replay
from pgn_replay._options import DECLARED, FILE_OPTIONS

# These are accepted, and change nothing in Arrow.
TEXT_OPTIONS = {"no_header", "verbatim", "quiet"}
# This shapes a book that is written as PGN, and a stream is a table.
PGN_OPTIONS = {"strip"}


def test_the_typed_keywords_are_the_flags_of_the_command():
    helps = replay("--help") + replay("positions", "--help") + replay("book", "--help")
    flags = re.findall(r"^ {2,6}(?:-\w, )?--([\w-]+)", helps, re.MULTILINE)
    names = {flag.replace("-", "_") for flag in flags} - {"help", "version"}
    assert (
        set(pgn_replay.Options.__annotations__) == names - FILE_OPTIONS - TEXT_OPTIONS - PGN_OPTIONS
    )


def test_a_keyword_is_typed_as_its_option_is_declared():
    for option in DECLARED:
        if typed := pgn_replay.Options.__annotations__.get(option.name):
            assert (typed is bool) == option.is_switch, option.name
            assert ("Iterable" in str(typed)) == option.is_list, option.name


def test_values_may_be_text_and_text_options_change_nothing():
    expected = pgn_replay.games(SAMPLE, limit=3).to_arrow()
    extras = dict.fromkeys(TEXT_OPTIONS, True) | {"tag": {}, "start": False, "player": None}
    assert expected.num_rows == 3
    assert pgn_replay.games(SAMPLE, limit="3", **extras).to_arrow() == expected


def test_a_value_that_looks_like_a_flag_is_a_value():
    game = io.BytesIO(b'[White "--help"]\n\n1. e4 *\n\n[White "A"]\n\n1. d4 *\n')
    assert pgn_replay.games(game, player="--help").to_arrow()["game"].to_pylist() == [1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"player": True}, "needs a value"),
        ({"min_elo": [1, 2]}, "one value"),
        ({"min_elo": "high"}, "'high'"),
        ({"since": 2025.10}, "January or October"),
        ({"start": True}, "not an option of `games`"),
        ({"openings": "gone.tsv"}, "gone.tsv"),
    ],
)
def test_a_wrong_keyword_is_a_usage_error(options, words):
    with pytest.raises(pgn_replay.UsageError, match=words):
        pgn_replay.games(SAMPLE, **options)


def test_apply_tells_a_wrong_option_from_a_wrong_move():
    with pytest.raises(pgn_replay.UsageError, match="legal, adjacent, always"):
        pgn_replay.apply("startpos", "e2e4", en_passant="never")
    with pytest.raises(pgn_replay.MoveError, match="no move"):
        pgn_replay.apply("startpos", "")
