//! gigachess: bitboards, and its own FEN reader and writer.

use gigachess::{Board, Move, Role, Square, fen::parse_fen, san::san_to_move};

use super::{Contender, Lines};

pub struct Gigachess;

/// gigachess names the en passant square after every double step, and the others only if the capture
/// is legal.
fn write(board: &Board, out: &mut Lines) {
    let mut text = board.to_fen();
    if let Some(passed) = board.en_passant() {
        let pawns = board.piece_bb(board.turn(), Role::Pawn);
        let is_legal = |from| board.is_legal(Move::capture(Square(from as u8), passed));
        let takers = board.attackers_to(passed.0, board.turn(), board.occupied()) & pawns;
        if !shakmaty::Bitboard(takers).into_iter().any(is_legal) {
            let at = text.rmatch_indices(' ').nth(2).expect("a FEN has six fields").0 + 1;
            text.replace_range(at..at + 2, "-");
        }
    }
    out.push(|line| {
        line[..text.len()].copy_from_slice(text.as_bytes());
        text.len()
    });
}

/// gigachess castles by moving the king onto its rook.
fn trusted(board: &Board, text: &str) -> Option<Move> {
    let from = Square::from_alg(text.get(..2)?)?;
    let mut to = Square::from_alg(text.get(2..4)?)?;
    let promotion = match &text[4..] {
        "" => None,
        "n" => Some(Role::Knight),
        "b" => Some(Role::Bishop),
        "r" => Some(Role::Rook),
        "q" => Some(Role::Queen),
        _ => return None,
    };
    if from == board.king_square(board.turn()) && from.distance(to) == 2 {
        to = Square::from_coords(if to.0 > from.0 { 7 } else { 0 }, to.rank());
    }
    (board.occupied() & from.bit() != 0).then_some(Move::new(from, to, promotion))
}

/// Keeps neither the hash nor the checks up to date, which is gigachess's fastest way to move.
fn play_trusted(fen: &str, moves: &[impl AsRef<str>], out: &mut Lines) -> Option<()> {
    let mut board = parse_fen(fen).ok()?;
    for text in moves {
        board.make_move_fast(trusted(&board, text.as_ref())?);
        write(&board, out);
    }
    Some(())
}

impl Contender for Gigachess {
    fn name(&self) -> &'static str {
        "gigachess"
    }

    fn apply(&self, fen: &str, coordinates: &str, out: &mut Lines) -> Option<()> {
        play_trusted(fen, &[coordinates], out)
    }

    fn play_coordinates(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        play_trusted(fen, moves, out)
    }

    fn play_sans(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        let mut board = parse_fen(fen).ok()?;
        for text in moves {
            board.make_move_checkered(san_to_move(&board, text)?);
            write(&board, out);
        }
        Some(())
    }
}
