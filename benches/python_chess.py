"""The default table, as a python-chess user would write it. Usage: python_chess.py PGN"""

import csv
import sys

import chess.pgn


def main() -> None:
    rows = csv.writer(sys.stdout, lineterminator="\n")
    rows.writerow(["game", "ply", "san", "uci", "fen"])
    with open(sys.argv[1], encoding="utf-8", errors="replace") as pgn:
        for number, game in enumerate(iter(lambda: chess.pgn.read_game(pgn), None), 1):
            board = game.board()
            for ply, move in enumerate(game.mainline_moves(), 1):
                uci = board.uci(move)
                rows.writerow([number, ply, board.san_and_push(move), uci, board.fen()])


if __name__ == "__main__":
    main()
