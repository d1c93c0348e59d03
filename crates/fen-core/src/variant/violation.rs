//! The errors for a move or a position that breaks a rule of its variant.

use core::fmt;

use super::Ending;
use crate::{FenError, MoveError, Role, Square};

/// The rule of a variant that a move or a position breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// A move follows the end of the game.
    GameOver(Ending),
    /// A piece is dropped in a variant other than Crazyhouse.
    NoDrops,
    /// Crazyhouse: the mover has no such piece to drop.
    NotInPocket(Role),
    /// Crazyhouse: a piece is dropped on this square, which is not empty.
    DropOnPiece(Square),
    /// Crazyhouse: a pawn is dropped on the first or the last rank.
    PawnDropOnBackRank,
    /// Crazyhouse: the pockets are malformed, or hold a king.
    Pockets,
    /// Crazyhouse: a `~` follows something other than a queen, rook, bishop or knight.
    PromotionMark,
    /// Crazyhouse: the board and the pockets have more than 64 pieces.
    TooManyPieces,
    /// Atomic: a capture would explode the mover's king.
    OwnKingExplodes,
    /// Antichess: the move takes nothing, though a piece can be taken on this square.
    CaptureIsCompulsory(Square),
    /// Antichess: the side that has just moved has no pieces.
    MoverHasNoPieces,
    /// Antichess or Racing Kings: a king castles, or has the right to.
    NoCastling,
    /// Three-check: the counts of checks are malformed or out of range.
    CheckCounts,
    /// Horde: both sides have a king, or neither has.
    OneKingOnly,
    /// Racing Kings: a king is in check, or would be after the move.
    NoChecks,
    /// Racing Kings: a pawn is on the board.
    NoPawns,
    /// Racing Kings: Black is to move, though its king has reached the goal.
    RaceIsOver,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::GameOver(ending) => return write!(f, "the game is over: {ending}"),
            Self::NoDrops => "pieces are dropped only in Crazyhouse",
            Self::NotInPocket(role) => return write!(f, "there is no {role} in the mover's pocket"),
            Self::DropOnPiece(square) => {
                return write!(f, "a drop needs an empty square, and a piece stands on {square}");
            }
            Self::PawnDropOnBackRank => "a pawn may not be dropped on the first or the last rank",
            Self::Pockets => "expected pockets such as [Qn], with no king in them",
            Self::PromotionMark => "'~' marks only a promoted queen, rook, bishop or knight",
            Self::TooManyPieces => "the board and the pockets have more than 64 pieces",
            Self::OwnKingExplodes => "the capture would explode the mover's own king",
            Self::CaptureIsCompulsory(square) => {
                return write!(f, "a capture is compulsory in Antichess, and there is one on {square}");
            }
            Self::MoverHasNoPieces => "the side that has just moved has no pieces",
            Self::NoCastling => "there is no castling in this variant",
            Self::CheckCounts => {
                "expected checks such as 3+3 or +0+0, from 0 to 3, and a third check by one side at most"
            }
            Self::OneKingOnly => "in Horde one side has a king, and the other has none",
            Self::NoChecks => "no king may be put in check in Racing Kings",
            Self::NoPawns => "there are no pawns in Racing Kings",
            Self::RaceIsOver => "Black can't be to move once its king has reached the eighth rank",
        })
    }
}

impl From<Violation> for FenError {
    fn from(violation: Violation) -> Self {
        Self::Variant(violation)
    }
}

impl From<Violation> for MoveError {
    fn from(violation: Violation) -> Self {
        Self::Variant(violation)
    }
}
