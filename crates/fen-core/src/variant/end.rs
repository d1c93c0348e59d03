//! How a game ends on the board.

use core::fmt;

use crate::Color;

/// Why no move can follow, and who has won.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct End {
    /// `None` in a draw.
    pub winner: Option<Color>,
    /// The rule that ends the game.
    pub cause: Ending,
}

impl Ending {
    pub(super) fn won_by(self, winner: Color) -> End {
        End { winner: Some(winner), cause: self }
    }

    pub(super) fn drawn(self) -> End {
        End { winner: None, cause: self }
    }
}

/// A way for a game to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ending {
    /// The side to move is in check, and has no legal move.
    Checkmate,
    /// The side to move is not in check, and has no legal move. This is a draw, except in
    /// Antichess, where the stalemated side wins.
    Stalemate,
    /// Atomic: a king has exploded.
    Explosion,
    /// A side has no pieces left. That side wins in Antichess, and loses in Horde.
    NoPieces,
    /// King of the Hill: a king stands on d4, e4, d5 or e5.
    KingInCentre,
    /// Three-check: a side has given its third check.
    ThirdCheck,
    /// Racing Kings: a king has reached the eighth rank. If Black's king gets there on the move
    /// straight after White's, the game is a draw.
    KingInGoal,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Checkmate => "the side to move is checkmated",
            Self::Stalemate => "the side to move is stalemated",
            Self::Explosion => "a king has exploded",
            Self::NoPieces => "a side has no pieces left",
            Self::KingInCentre => "a king has reached the centre",
            Self::ThirdCheck => "the third check has been given",
            Self::KingInGoal => "a king has reached the eighth rank",
        })
    }
}
