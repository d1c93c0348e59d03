//! cozy-chess: bitboards, and its own FEN reader and writer.

use std::io::{Cursor, Write};

use cozy_chess::{Board, Move, Piece, Rank, Square, get_pawn_attacks, util};

use super::{Contender, Lines};

pub struct Cozy;

fn write(board: &Board, out: &mut Lines) {
    out.push(|line| {
        let mut cursor = Cursor::new(&mut line[..]);
        write!(cursor, "{board}").expect("a FEN fits a line");
        let len = cursor.position() as usize;
        // cozy-chess names the square after every double step.
        let Some(file) = board.en_passant() else { return len };
        let us = board.side_to_move();
        let to = Square::new(file, Rank::Sixth.relative_to(us));
        let takers = get_pawn_attacks(to, !us) & board.colored_pieces(us, Piece::Pawn);
        if takers.into_iter().any(|from| board.is_legal(Move { from, to, promotion: None })) {
            return len;
        }
        let at = memchr::memchr_iter(b' ', &line[..len]).nth(2).expect("a FEN has six fields") + 1;
        line[at] = b'-';
        line.copy_within(at + 2..len, at + 1);
        len - 1
    });
}

fn replay(
    fen: &str,
    moves: &[impl AsRef<str>],
    find: impl Fn(&Board, &str) -> Option<Move>,
    out: &mut Lines,
) -> Option<()> {
    let mut board = Board::from_fen(fen, false).ok()?;
    for text in moves {
        board.play_unchecked(find(&board, text.as_ref())?);
        write(&board, out);
    }
    Some(())
}

impl Contender for Cozy {
    fn name(&self) -> &'static str {
        "cozy-chess"
    }

    fn apply(&self, fen: &str, coordinates: &str, out: &mut Lines) -> Option<()> {
        replay(fen, &[coordinates], |board, text| util::parse_uci_move(board, text).ok(), out)
    }

    fn play_coordinates(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        replay(fen, moves, |board, text| util::parse_uci_move(board, text).ok(), out)
    }

    fn play_sans(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        replay(fen, moves, |board, text| util::parse_san_move(board, text).ok(), out)
    }
}
