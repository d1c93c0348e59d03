//! Moves given by their squares, and drops.

use core::{fmt, str::FromStr};

use crate::{ParseMoveError, Role, Square, coordinates::write_uci};

/// A coordinate move in any variant. It displays as UCI.
///
/// ```
/// use fen_core::variant::Move;
///
/// assert_eq!("@e4".parse::<Move>()?.to_string(), "P@e4");
/// assert_eq!("c7-c8K".parse::<Move>()?.to_string(), "c7c8k");
/// # Ok::<(), fen_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
// `repr(u8)` gives the discriminant a byte of its own, which is quicker to test than one that is
// packed into a field's unused values.
#[repr(u8)]
pub enum Move {
    /// A piece moves. Castling is the king's move, or king takes rook.
    Piece {
        /// Where it stands.
        from: Square,
        /// Where it goes.
        to: Square,
        /// What a pawn becomes.
        promotion: Option<Role>,
    },
    /// The turn passes.
    Null,
    /// A piece comes out of the mover's pocket.
    Drop {
        /// What it is.
        role: Role,
        /// Where it goes.
        to: Square,
    },
}

impl Move {
    /// Reads everything that [`crate::Move::from_ascii`] reads, and also `N@f3`, `P@e4`, `@e4` and
    /// `c7c8k`.
    ///
    /// # Errors
    ///
    /// The text is anything else.
    pub fn from_ascii(text: &[u8]) -> Result<Self, ParseMoveError> {
        if let Some((role, to)) = read_drop(text) {
            return Ok(Self::Drop { role, to });
        }
        let Some(squares) = strip_king_promotion(text) else {
            return crate::Move::from_ascii(text).map(Self::from);
        };
        match crate::Move::from_ascii(squares)? {
            crate::Move::Piece { from, to, promotion: None } => {
                Ok(Self::Piece { from, to, promotion: Some(Role::King) })
            }
            _ => Err(ParseMoveError),
        }
    }

    /// Converts to the move type of standard chess. Returns `None` for a drop.
    #[inline]
    pub fn standard(self) -> Option<crate::Move> {
        match self {
            Self::Piece { from, to, promotion } => Some(crate::Move::Piece { from, to, promotion }),
            Self::Null => Some(crate::Move::Null),
            Self::Drop { .. } => None,
        }
    }

    /// The same move on the board of [`Position::mirror`](super::Position::mirror).
    #[inline]
    #[must_use]
    pub fn mirror(self) -> Self {
        match self {
            Self::Piece { from, to, promotion } => {
                Self::Piece { from: from.mirror(), to: to.mirror(), promotion }
            }
            Self::Null => self,
            Self::Drop { role, to } => Self::Drop { role, to: to.mirror() },
        }
    }

    /// Writes the move as UCI and returns its length. The rest of `out` is scratch space.
    #[inline(always)]
    pub fn write_to(self, out: &mut [u8; 8]) -> usize {
        if let Self::Piece { from, to, promotion } = self {
            return write_uci(from, to, promotion, out);
        }
        core::hint::cold_path();
        let Self::Drop { role, to } = self else { return crate::Move::Null.write_to(out) };
        let [file, rank] = to.to_ascii();
        out[..4].copy_from_slice(&[role.to_ascii(), b'@', file, rank]);
        4
    }
}

/// Reads a drop: `N@f3`, `P@e4` or `@e4`.
pub(super) fn read_drop(text: &[u8]) -> Option<(Role, Square)> {
    match text {
        [b'@', to @ ..] => Some((Role::Pawn, Square::from_ascii(to)?)),
        [letter, b'@', to @ ..] => Some((Role::from_ascii(*letter)?, Square::from_ascii(to)?)),
        _ => None,
    }
}

/// Removes a promotion to a king from the end of a move, so `e8=K`, `e8K` and `e8k` all give `e8`.
/// Returns `None` if there is no such promotion.
pub(super) fn strip_king_promotion(text: &[u8]) -> Option<&[u8]> {
    let [rest @ .., b'K' | b'k'] = text else { return None };
    Some(rest.strip_suffix(b"=").unwrap_or(rest))
}

impl From<crate::Move> for Move {
    #[inline(always)]
    fn from(coordinates: crate::Move) -> Self {
        match coordinates {
            crate::Move::Piece { from, to, promotion } => Self::Piece { from, to, promotion },
            crate::Move::Null => Self::Null,
        }
    }
}

impl FromStr for Move {
    type Err = ParseMoveError;

    fn from_str(text: &str) -> Result<Self, ParseMoveError> {
        Self::from_ascii(text.as_bytes())
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::display_written(|out| self.write_to(out), f)
    }
}
