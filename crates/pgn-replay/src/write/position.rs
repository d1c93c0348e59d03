//! The public view of a position, which encoders and a caller's closure get.

use std::fmt;

use fen_core::{Color, Role, Square, variant};

/// A position in a [`Game`](crate::Game). It is displayed as its FEN.
///
/// For more than these methods give, such as the legal moves, use [`Self::standard`] or [`Self::in_variant`].
#[derive(Clone, Copy)]
pub struct Position<'a>(pub(super) &'a variant::Position);

impl<'a> Position<'a> {
    /// The side to move.
    pub fn turn(self) -> Color {
        self.0.board().turn()
    }

    /// The piece on a square, if there is one.
    pub fn piece_at(self, square: Square) -> Option<(Color, Role)> {
        self.0.board().piece_at(square)
    }

    /// Whether the side to move is in check.
    pub fn is_check(self) -> bool {
        self.0.is_check()
    }

    /// Whether the side to move is mated.
    pub fn is_checkmate(self) -> bool {
        self.0.is_checkmate()
    }

    /// Whether the side to move is stalemated.
    pub fn is_stalemate(self) -> bool {
        self.0.is_stalemate()
    }

    /// The position with its legal moves, if the game is standard chess or Chess960.
    ///
    /// It is always `Some`, unless [`Options::variant`](crate::Options::variant) chooses other games.
    pub fn standard(self) -> Option<&'a fen_core::Position> {
        self.0.standard()
    }

    /// The position in any variant, with its legal moves, its pockets and whether the game is over.
    pub fn in_variant(self) -> &'a variant::Position {
        self.0
    }
}

impl fmt::Display for Position<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.0, f)
    }
}

impl fmt::Debug for Position<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Position({self})")
    }
}
