import io
import os
import random
import shutil
import struct
import subprocess
from pathlib import Path

import chess
import chess.pgn
import pytest
import zstandard

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
SAMPLE = ROOT / "data/sample.pgn"
LICHESS = SHARED / "games/lichess-2025-05.pgn"
TWIC = SHARED / "games/twic-1599.pgn"
BINARY = os.environ.get("PGN_REPLAY", ROOT / "target/debug/pgn-replay")
STOCKFISH = shutil.which("stockfish") or "/usr/games/stockfish"
EXTRACT = shutil.which("pgn-extract") or "/usr/games/pgn-extract"
POLYGLOT = shutil.which("polyglot") or "/usr/games/polyglot"

BAD = b'[Event "A"]\n\n1. e4 e5 *\n\n[Event "B"]\n\n1. e4 e5 2. Ke3 *\n\n[Event "C"]\n\n1. d4 *\n'


def replay(*args, status=0):
    """The command's standard output."""
    run = subprocess.run([BINARY, *map(str, args)], capture_output=True, encoding="utf-8")
    assert run.returncode == status, run.stderr
    return run.stdout


def read_games(path):
    with open(path, encoding="utf-8") as pgn:
        yield from iter(lambda: chess.pgn.read_game(pgn), None)


def games_in(text):
    stream = io.StringIO(text)
    return list(iter(lambda: chess.pgn.read_game(stream), None))


def pzstd(text):
    """As pzstd writes it: each frame follows a skippable frame that holds its length."""
    frames = [zstandard.compress(text[at : at + 99_999]) for at in range(0, len(text), 99_999)]
    return b"".join(struct.pack("<III", 0x184D2A50, 4, len(frame)) + frame for frame in frames)


def all_moves():
    """What a lone queen, knight or promoting pawn can do, sorted as text."""
    moves = set()
    for square in chess.SQUARES:
        for symbol in "QNPp":
            board = chess.BaseBoard.empty()
            board.set_piece_at(square, chess.Piece.from_symbol(symbol))
            targets, promotions = list(board.attacks(square)), [None]
            if symbol in "Pp":
                if chess.square_rank(square) != (6 if symbol == "P" else 1):
                    continue
                targets.append(square + (8 if symbol == "P" else -8))
                promotions = [chess.KNIGHT, chess.BISHOP, chess.ROOK, chess.QUEEN]
            moves |= {chess.Move(square, to, role).uci() for to in targets for role in promotions}
    return sorted(moves)


@pytest.fixture(scope="session")
def chess960(tmp_path_factory):
    """Random Chess960 games, long enough to reach stalemates and bare kings."""
    dice, games = random.Random(960), []
    for _ in range(60):
        board = chess.Board.from_chess960_pos(dice.randrange(960))
        while (moves := list(board.legal_moves)) and board.ply() < 250:
            rare = [move for move in moves if board.is_castling(move) or board.is_capture(move)]
            board.push(dice.choice(rare if rare and dice.random() < 0.6 else moves))
        games.append(f"{chess.pgn.Game.from_board(board)}\n\n")
    path = tmp_path_factory.mktemp("games") / "chess960.pgn"
    path.write_text("".join(games))
    return path
