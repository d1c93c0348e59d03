//! A position, as encoders and a caller's closure see it.

use std::fmt;

use fen_core::{Color, Role, Square};

/// A position in a [`Game`](crate::Game). It is displayed as its FEN.
///
/// It has the methods that also make sense in chess variants. For more, such as the legal moves, use
/// [`Self::standard`].
#[derive(Clone, Copy)]
pub struct Position<'a>(pub(super) &'a fen_core::Position);

impl<'a> Position<'a> {
    /// The side to move.
    pub fn turn(self) -> Color {
        self.0.fen().turn()
    }

    /// What stands on a square.
    pub fn piece_at(self, square: Square) -> Option<(Color, Role)> {
        self.0.fen().piece_at(square)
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
    /// It is always `Some`, since games of other variants are rejected. The `Option` leaves room for them.
    pub fn standard(self) -> Option<&'a fen_core::Position> {
        Some(self.0)
    }
}

impl fmt::Display for Position<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.0, f)
    }
}

impl fmt::Debug for Position<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.0, f)
    }
}
