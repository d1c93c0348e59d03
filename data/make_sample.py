"""Write sample.pgn: Stockfish against itself. Usage: make_sample.py STOCKFISH > sample.pgn"""

import random
import sys
from collections.abc import Callable

import chess
import chess.engine
import chess.pgn

GAMES = 24
TIME_CONTROLS = [(60, 0), (180, 2), (600, 5), (1800, 20)]

Play = Callable[[chess.engine.SimpleEngine, int, random.Random], chess.pgn.Game]


def play(engine: chess.engine.SimpleEngine, number: int, dice: random.Random) -> chess.pgn.Game:
    is_chess960 = number % 12 == 0
    board = chess.Board.from_chess960_pos(dice.randrange(960)) if is_chess960 else chess.Board()
    levels = {color: dice.randint(1, 6) for color in chess.COLORS}
    base, increment = TIME_CONTROLS[number % len(TIME_CONTROLS)]
    clocks = dict.fromkeys(chess.COLORS, base)
    game = chess.pgn.Game.from_board(board)
    node: chess.pgn.GameNode = game
    while not board.is_game_over(claim_draw=True):
        # Choosing among the best few moves keeps the games apart and makes for mistakes.
        limit = chess.engine.Limit(depth=levels[board.turn] + 1)
        lines = engine.analyse(board, limit, multipv=3, game=number)
        move = dice.choice(lines if board.ply() < 6 or dice.random() < 0.1 else lines[:1])["pv"][0]
        clocks[board.turn] += increment - dice.randint(0, clocks[board.turn] // 20)
        node = node.add_variation(move)
        board.push(move)
        if number % 3 != 2 and not board.is_game_over():
            node.set_eval(engine.analyse(board, chess.engine.Limit(depth=10), game=number)["score"])
        node.set_clock(clocks[not board.turn])
    game.headers.update(
        Event="Self-play",
        Date=f"2026.12.{1 + number % 21:02}",
        Round=str(number),
        White=f"Stockfish level {levels[chess.WHITE]}",
        Black=f"Stockfish level {levels[chess.BLACK]}",
        Result=board.result(claim_draw=True),
        WhiteElo=str(1400 + 200 * levels[chess.WHITE]),
        BlackElo=str(1400 + 200 * levels[chess.BLACK]),
        TimeControl=f"{base}+{increment}",
    )
    return game


def print_games(count: int, play: Play) -> None:
    """The engine is the script's argument."""
    dice = random.Random(1)
    with chess.engine.SimpleEngine.popen_uci(sys.argv[1]) as engine:
        for number in range(1, count + 1):
            print(play(engine, number, dice), end="\n\n")


if __name__ == "__main__":
    print_games(GAMES, play)
