//! shakmaty: bitboards, and its own FEN reader and writer.

use std::cell::RefCell;

use shakmaty::{
    CastlingMode, Chess, EnPassantMode, File, Move, Position, Role, Square, fen::Fen, san::SanPlus,
    uci::UciMove,
};

use super::{Contender, Lines};

pub struct Shakmaty;

thread_local!(static TEXT: RefCell<Vec<u8>> = RefCell::default());

fn read(fen: &str) -> Option<Chess> {
    Fen::from_ascii(fen.as_bytes()).ok()?.into_position(CastlingMode::Standard).ok()
}

fn write(position: &Chess, out: &mut Lines) {
    TEXT.with_borrow_mut(|text| {
        text.clear();
        Fen::from_position(position, EnPassantMode::Legal).append_ascii_to(text);
        out.push(|line| {
            line[..text.len()].copy_from_slice(text);
            text.len()
        });
    });
}

/// `UciMove::to_move` would check legality, which the others are not asked to do.
fn trusted(position: &Chess, text: &str) -> Option<Move> {
    let UciMove::Normal { from, to, promotion } = UciMove::from_ascii(text.as_bytes()).ok()? else {
        return None;
    };
    let (role, capture) = (position.board().role_at(from)?, position.board().role_at(to));
    Some(match role {
        Role::King if from.distance(to) == 2 => Move::Castle {
            king: from,
            rook: Square::from_coords(if to > from { File::H } else { File::A }, to.rank()),
        },
        Role::Pawn if from.file() != to.file() && capture.is_none() => Move::EnPassant { from, to },
        _ => Move::Normal { role, from, capture, to, promotion },
    })
}

fn replay(
    fen: &str,
    moves: &[impl AsRef<str>],
    find: impl Fn(&Chess, &str) -> Option<Move>,
    out: &mut Lines,
) -> Option<()> {
    let mut position = read(fen)?;
    for text in moves {
        position.play_unchecked(find(&position, text.as_ref())?);
        write(&position, out);
    }
    Some(())
}

impl Contender for Shakmaty {
    fn name(&self) -> &'static str {
        "shakmaty"
    }

    fn apply(&self, fen: &str, coordinates: &str, out: &mut Lines) -> Option<()> {
        replay(fen, &[coordinates], trusted, out)
    }

    fn play_coordinates(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        replay(fen, moves, trusted, out)
    }

    fn play_sans(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()> {
        replay(
            fen,
            moves,
            |position, text| SanPlus::from_ascii(text.as_bytes()).ok()?.san.to_move(position).ok(),
            out,
        )
    }
}
