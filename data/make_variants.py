"""Write variants.pgn, with a game of each variant. Usage: make_variants.py > variants.pgn"""

import random

import chess
import chess.pgn
import chess.variant

# As Lichess's tags name them.
VARIANTS = [
    "Crazyhouse",
    "Atomic",
    "Antichess",
    "King of the Hill",
    "Three-check",
    "Horde",
    "Racing Kings",
]


def play(board: chess.Board, dice: random.Random, most_plies: int) -> chess.pgn.Game:
    """Random moves, of which captures, castling and promotions are the likeliest."""
    while (moves := list(board.legal_moves)) and len(board.move_stack) < most_plies:
        rare = [m for m in moves if board.is_capture(m) or board.is_castling(m) or m.promotion]
        board.push(dice.choice(rare if rare and dice.random() < 0.4 else moves))
    return chess.pgn.Game.from_board(board)


if __name__ == "__main__":
    dice = random.Random(1)
    for name in VARIANTS:
        games = (play(chess.variant.find_variant(name)(), dice, 160) for _ in range(1000))
        game = next(game for game in games if game.headers["Result"] in ("1-0", "0-1"))
        game.headers["Event"] = "Random moves"
        print(game, end="\n\n")
