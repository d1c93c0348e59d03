//! Antichess: captures are compulsory, a king is a piece like any other, and the side that can't move wins.

use super::VariantRules;
use crate::{
    FenError, MoveError, Role, Square, Squares,
    attack::Army,
    fen::update::Step,
    variant::{
        End, Ending, Violation, legal_moves::has_legal_step, pieces::Pieces, position::Extras,
    },
};

pub struct Antichess;

impl VariantRules for Antichess {
    const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w - - 0 1";
    const HAS_CASTLING: bool = false;
    const PROMOTIONS: &[Role] = &[Role::Bishop, Role::King, Role::Knight, Role::Queen, Role::Rook];

    fn check_position(pieces: &Pieces) -> Result<(), FenError> {
        if pieces.theirs.squares() == 0 {
            return Err(Violation::MoverHasNoPieces.into());
        }
        pieces.check_pawns(0)
    }

    #[inline(always)]
    fn checkers(_: &Army, _: Square, _: u64) -> u64 {
        0
    }

    #[inline(always)]
    fn check_step(_: &Pieces, _: Step) -> Result<(), MoveError> {
        Ok(())
    }

    #[inline]
    fn compulsory_capture(pieces: &Pieces) -> Option<Square> {
        let is_attacked = |&square: &Square| pieces.ours.attackers(square, pieces.occupied) != 0;
        pieces.en_passant.or_else(|| Squares(pieces.theirs.squares()).find(is_attacked))
    }

    #[inline]
    fn end(pieces: &Pieces, _: &Extras) -> Option<End> {
        let cause = if pieces.ours.squares() == 0 { Ending::NoPieces } else { Ending::Stalemate };
        (!has_legal_step::<Self>(pieces)).then(|| cause.won_by(pieces.turn))
    }

    fn is_insufficient_material(pieces: &Pieces, _: &Extras) -> bool {
        pieces.both(Role::King) == 0 && pieces.has_only_opposite_bishops()
    }
}
