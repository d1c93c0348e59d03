"""Every board, clock and evaluation column against python-chess."""

import json
import struct
from functools import partial

import chess
import chess.pgn
import chess.polyglot
import chess.syzygy
import pyarrow.parquet
import pytest
import xxhash
from conftest import LICHESS, SAMPLE, STOCKFISH, TWIC, all_moves, read_games, replay

VALUES = {chess.PAWN: 1, chess.KNIGHT: 3, chess.BISHOP: 3, chess.ROOK: 5, chess.QUEEN: 9}

PIECES = [chess.Piece.from_symbol(symbol) for symbol in "PNBRQKpnbrqk"]
INDEXES = {uci: index for index, uci in enumerate(all_moves())}


def planes(board):
    pieces = [board.pieces_mask(piece.piece_type, piece.color) for piece in PIECES]
    rights = [board.has_kingside_castling_rights, board.has_queenside_castling_rights]
    flags = [board.turn, *(has_right(color) for color in chess.COLORS for has_right in rights)]
    en_passant = chess.BB_SQUARES[board.ep_square] if board.has_legal_en_passant() else 0
    unsigned = [*pieces, *(chess.BB_ALL * flag for flag in flags), en_passant]
    return list(struct.unpack("18q", struct.pack("18Q", *unsigned)))


def codes(board):
    squares = [0] * 64
    for code, piece in enumerate(PIECES, 1):
        for square in board.pieces(piece.piece_type, piece.color):
            squares[square] = code
    return squares


def letter(piece_type):
    return piece_type and chess.piece_symbol(piece_type).upper()


def move_time(node, increment):
    earlier = node.parent.parent
    if node.emt() is not None or not earlier or None in (earlier.clock(), node.clock()):
        return node.emt()
    # Lichess adds no increment for a move that ends the game.
    if increment and node.is_end() and node.board().is_game_over():
        return None
    seconds = earlier.clock() - node.clock() + increment
    return seconds if seconds >= 0 else None


def of_position(node, board, point_of_view=chess.WHITE):
    """The columns that also have a `_before` form."""
    white, black = (
        sum(value * len(board.pieces(kind, color)) for kind, value in VALUES.items())
        for color in chess.COLORS
    )
    score = node.eval() and node.eval().pov(point_of_view)
    return {
        "fen": board.fen(),
        "epd": board.epd(),
        "is_check": board.is_check(),
        "piece_count": board.occupied.bit_count(),
        "halfmove_clock": board.halfmove_clock,
        "material": white - black,
        "white_material": white,
        "black_material": black,
        "pieces": chess.syzygy.calc_key(board),
        "zobrist": f"{chess.polyglot.zobrist_hash(board):016x}",
        "board": codes(board),
        "planes": planes(board),
        "eval_cp": score and score.score(),
        "eval_mate": score and score.mate(),
    }


def increment_of(game):
    return int(game.headers.get("TimeControl", "").partition("+")[2] or 0)


def of_move(board, move):
    """The columns that follow from the move and the board before it."""
    uci, legal_moves = board.uci(move), sorted(board.uci(legal) for legal in board.legal_moves)
    taken = chess.PAWN if board.is_en_passant(move) else board.piece_type_at(move.to_square)
    return {
        "move_number": board.fullmove_number,
        "san": board.san(move),
        "uci": uci,
        "piece": letter(board.piece_type_at(move.from_square)),
        "from": uci[:2],
        "to": uci[2:4],
        "captured": None if board.is_castling(move) else letter(taken),
        "promotion": letter(move.promotion),
        "is_castle": board.is_castling(move),
        "is_en_passant": board.is_en_passant(move),
        "legal_moves": legal_moves,
        "legal_sans": [board.san(chess.Move.from_uci(legal)) for legal in legal_moves],
        "move_index": INDEXES[uci],
        "legal_move_indexes": [INDEXES[legal] for legal in legal_moves],
    }


def mirrored(move):
    squares = map(chess.square_mirror, (move.from_square, move.to_square))
    return chess.Move(*squares, move.promotion)


def as_before(position):
    return {f"{name}_before": value for name, value in position.items()}


def expected_rows(path):
    """Each row as it is, and as it is with `--mirror`."""
    for number, game in enumerate(read_games(path), 1):
        board = game.board()
        position = of_position(game, board)
        for ply, node in enumerate(game.mainline(), 1):
            mover, flipped = board.turn, board.mirror()
            row = as_before(position) | of_move(board, node.move)
            board.push(node.move)
            position = of_position(node, board)
            row |= position | {
                "game": number,
                "ply": ply,
                "side": "w" if mover else "b",
                "player": game.headers["White" if mover else "Black"],
                "is_checkmate": board.is_checkmate(),
                "is_stalemate": board.is_stalemate(),
                "is_insufficient_material": board.is_insufficient_material(),
                "repetition": next(n for n in range(1, 999) if not board.is_repetition(n + 1)),
                "clock": node.clock(),
                "clock_before": node.parent.parent.clock() if ply > 2 else None,
                "move_time": move_time(node, increment_of(game)),
                "nags": sorted(node.nags),
            }
            if mover == chess.WHITE:
                yield row, row
                continue
            changes = of_move(flipped, mirrored(node.move))
            changes |= as_before(of_position(node.parent, flipped, chess.BLACK))
            yield row, row | changes | of_position(node, board.mirror(), chess.BLACK)


def expected_games(path):
    for game in read_games(path):
        board = game.board()
        base, plus, increment = game.headers.get("TimeControl", "").partition("+")
        bare = chess.pgn.StringExporter(columns=None, headers=False, comments=False)
        yield {
            "white_score": {"1-0": 1, "0-1": 0, "1/2-1/2": 0.5}.get(game.headers["Result"]),
            "base_time": int(base) if plus else None,
            "increment": int(increment) if plus else None,
            "movetext": game.accept(bare).rpartition(" ")[0],
            "sans": [board.san_and_push(move) for move in game.mainline_moves()],
            "clocks": [node.clock() for node in game.mainline()],
            "move_times": [move_time(node, increment_of(game)) for node in game.mainline()],
        }


def lines(*args):
    return replay(*args, "--format", "jsonl").splitlines()


def table(*args):
    return [json.loads(line) for line in lines(*args)]


def check_against_python_chess(path):
    columns = ",".join(next(expected_rows(path))[0])
    tables = [lines(path, "-c", columns, *flags) for flags in ([], ["--mirror"])]
    for *got, expected in zip(*tables, expected_rows(path), strict=True):
        assert tuple(map(json.loads, got)) == expected


@pytest.mark.parametrize("path", [LICHESS, TWIC], ids=["lichess", "twic"])
def test_real_games(path):
    check_against_python_chess(path)


@pytest.mark.parametrize("path", [LICHESS, TWIC], ids=["lichess", "twic"])
def test_the_lists_of_a_game_are_real_lists(path, tmp_path):
    expected = list(expected_games(path))
    args = ["games", path, "-c", ",".join(expected[0])]
    replay(*args, "-o", tmp_path / "games.parquet")
    assert table(*args) == expected
    assert pyarrow.parquet.read_table(tmp_path / "games.parquet").to_pylist() == expected


def test_random_chess960_games(chess960):
    check_against_python_chess(chess960)


def test_mirror_changes_no_column_that_python_chess_was_not_asked_about():
    listed = [line.split()[0] for line in replay("columns").splitlines() if line.startswith("  ")]
    others = [name for name in listed if name not in next(expected_rows(SAMPLE))[0]]
    # `test_windows.py` asks about this one.
    others.remove("movetext_before")
    # `test_review.py` asks about these.
    others = [name for name in others if not name.startswith("win_percent")]
    args = [LICHESS, "--min-elo", 2300, "-c", ",".join(others)]
    assert "judgement" in others and table(*args, "--mirror") == table(*args)


def test_mirrored_rows_are_the_same_in_parquet(tmp_path):
    columns = "san,uci,fen,fen_before,zobrist,board,planes_before,legal_move_indexes,final_fen"
    args = [SAMPLE, "--mirror", "--start", "-c", columns]
    replay(*args, "-o", tmp_path / "out.parquet")
    assert pyarrow.parquet.read_table(tmp_path / "out.parquet").to_pylist() == table(*args)


def test_the_engines_values_are_mirrored():
    args = [SAMPLE, "--limit", 1, "--plies", "..20", "--engine", STOCKFISH, "--nodes", 500]
    args += ["-c", "side,best_move,eval_cp,eval_cp_before,judgement"]
    expected = table(*args)
    for row in expected[1::2]:
        row["best_move"] = mirrored(chess.Move.from_uci(row["best_move"])).uci()
        row["eval_cp"], row["eval_cp_before"] = -row["eval_cp"], -row["eval_cp_before"]
    assert table(*args, "--mirror") == expected


def test_keys_and_draws_are_as_documented():
    def draw(key, ply):
        return (xxhash.xxh3_64_intdigest(struct.pack("<QQQ", 7, key, ply)) >> 11) / 2**53

    expected, lowest = [], []
    for game in read_games(SAMPLE):
        tags = {name.lower(): value for name, value in game.headers.items()}
        lines = [f"{name} {tags[name]}\n" for name in sorted(tags.keys() - {"fen", "setup"})]
        words = [game.board().fen(), *(node.uci() for node in game.mainline())]
        key = xxhash.xxh3_64_intdigest(("".join(lines) + " ".join(words)).encode())
        split = "a" if draw(key, 2**64 - 1) < 0.3 else "b"
        plies = [ply for ply in range(1, len(words)) if draw(key, ply) < 0.1]
        expected += [{"game_key": f"{key:016x}", "ply": ply, "split": split} for ply in plies]
        drawn = sorted(range(2, len(words), 2), key=partial(draw, key))
        lowest += [{"game_key": f"{key:016x}", "ply": ply} for ply in sorted(drawn[:5])]
    per_game = ["--per-game", 5, "--where", "ply % 2 = 0", "--seed", 7]
    assert table(SAMPLE, "-c", "game_key,ply", *per_game) == lowest
    draws = ["--sample", 0.1, "--split", "a=0.3,b=0.7", "--seed", 7]
    assert table(SAMPLE, "-c", "game_key,ply,split", *draws) == expected
