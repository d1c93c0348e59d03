//! Horde: one side has no king, and loses when its last piece is captured. That side is White,
//! unless the FEN gives the only king to White.

use super::VariantRules;
use crate::{
    FenError, Role,
    geometry::rank_mask,
    variant::{End, Ending, Violation, pieces::Pieces, position::Extras},
};

pub struct Horde;

impl VariantRules for Horde {
    const START: &str =
        "rnbqkbnr/pppppppp/8/1PP2PP1/PPPPPPPP/PPPPPPPP/PPPPPPPP/PPPPPPPP w kq - 0 1";
    /// A pawn that makes a double step from the first rank can't be captured en passant.
    const HAS_FIRST_RANK_PAWNS: bool = true;

    fn check_position(pieces: &Pieces) -> Result<(), FenError> {
        if pieces.both(Role::King).count_ones() != 1 {
            return Err(Violation::OneKingOnly.into());
        }
        let horde = if pieces.ours.kings == 0 { pieces.turn } else { !pieces.turn };
        pieces.check_pawns(pieces.army(horde).pawns & rank_mask(horde.home_rank()))
    }

    #[inline]
    fn end(pieces: &Pieces, _: &Extras) -> Option<End> {
        match (pieces.ours.squares(), pieces.theirs.squares()) {
            (0, _) => Some(Ending::NoPieces.won_by(!pieces.turn)),
            (_, 0) => Some(Ending::NoPieces.won_by(pieces.turn)),
            _ => None,
        }
    }
}
