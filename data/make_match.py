"""Write match.pgn, with an engine match's comments. Usage: make_match.py STOCKFISH > match.pgn"""

import random

import chess
import chess.engine
import chess.pgn
from make_sample import print_games

GAMES = 2
BOOK_PLIES = 4


def comment(info: chess.engine.InfoDict) -> str:
    score = info["score"].relative
    if (moves := score.mate()) is None:
        text = f"{score.score(mate_score=0) / 100:+.2f}".replace("+0.00", "0.00")
    else:
        text = f"+M{2 * moves - 1}" if moves > 0 else f"-M{-2 * moves}"
    return f"{text}/{info['depth']} {info['time']:.3f}s"


def play(engine: chess.engine.SimpleEngine, number: int, dice: random.Random) -> chess.pgn.Game:
    depths = {color: 4 + 4 * ((number + color) % 2) for color in chess.COLORS}
    board, game = chess.Board(), chess.pgn.Game()
    node: chess.pgn.GameNode = game
    while not board.is_game_over(claim_draw=True):
        limit = chess.engine.Limit(depth=depths[board.turn])
        is_book = board.ply() < BOOK_PLIES
        line = dice.choice(engine.analyse(board, limit, multipv=3 if is_book else 1, game=number))
        node = node.add_variation(line["pv"][0], comment="book" if is_book else comment(line))
        board.push(line["pv"][0])
    game.headers.update(
        Event="Match",
        Round=str(number),
        White=f"Stockfish depth {depths[chess.WHITE]}",
        Black=f"Stockfish depth {depths[chess.BLACK]}",
        Result=board.result(claim_draw=True),
    )
    return game


if __name__ == "__main__":
    print_games(GAMES, play)
