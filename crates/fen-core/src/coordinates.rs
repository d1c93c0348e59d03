//! Moves given by their squares.

use core::{fmt, str::FromStr};

use crate::{Color, ParseMoveError, Role, Square};

/// A move given by its origin, destination and promotion piece, which the paper calls LOC, DES and
/// PP. It displays as UCI.
///
/// ```
/// use fen_core::Move;
///
/// assert_eq!("c7-c8Q".parse::<Move>()?.to_string(), "c7c8q");
/// assert_eq!("0000".parse(), Ok(Move::Null));
/// # Ok::<(), fen_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
}

impl Move {
    /// Reads `e2e4`, `e2-e4`, `c7c8Q` or `c7c8q`, and `0000` or `--` for a null move.
    ///
    /// # Errors
    ///
    /// The text is anything else.
    #[inline(always)]
    pub fn from_ascii(text: &[u8]) -> Result<Self, ParseMoveError> {
        // Nearly every move is four bytes long, so those are checked and converted together as one
        // `u32`.
        if let Ok(bytes) = text.try_into() {
            let lines = u32::from_le_bytes(bytes).wrapping_sub(u32::from_le_bytes(*b"a1a1"));
            let [from, _, to, _] = (lines | lines >> 5).to_le_bytes();
            if lines & 0xf8f8_f8f8 == 0 && from != to {
                return Ok(Self::Piece {
                    from: Square::at(from, 0),
                    to: Square::at(to, 0),
                    promotion: None,
                });
            }
        }
        Self::read_any_form(text)
    }

    #[cold]
    fn read_any_form(text: &[u8]) -> Result<Self, ParseMoveError> {
        let (from, to, rest) = match *text {
            [b'0', b'0', b'0', b'0'] | [b'-', b'-'] => return Ok(Self::Null),
            [a, b, b'-', c, d, ref rest @ ..] | [a, b, c, d, ref rest @ ..] => {
                ([a, b], [c, d], rest)
            }
            _ => return Err(ParseMoveError),
        };
        let promotion = match *rest {
            [] => None,
            [letter] | [b'=', letter] => {
                Some(Role::from_ascii(letter).filter(|r| r.is_promotion()).ok_or(ParseMoveError)?)
            }
            _ => return Err(ParseMoveError),
        };
        match (Square::from_ascii(&from), Square::from_ascii(&to)) {
            (Some(from), Some(to)) if from != to => Ok(Self::Piece { from, to, promotion }),
            _ => Err(ParseMoveError),
        }
    }

    /// The same move on the board of [`Fen::mirror`](crate::Fen::mirror): `e2e4` for `e7e5`.
    #[inline]
    #[must_use]
    pub fn mirror(self) -> Self {
        let Self::Piece { from, to, promotion } = self else { return self };
        Self::Piece { from: from.mirror(), to: to.mirror(), promotion }
    }

    /// Writes the move as UCI and returns its length. The rest of `out` is scratch space.
    #[inline]
    pub fn write_to(self, out: &mut [u8; 8]) -> usize {
        let Self::Piece { from, to, promotion } = self else {
            out[..4].copy_from_slice(b"0000");
            return 4;
        };
        write_uci(from, to, promotion, out)
    }
}

#[inline(always)]
pub(crate) fn write_uci(
    from: Square,
    to: Square,
    promotion: Option<Role>,
    out: &mut [u8; 8],
) -> usize {
    out[..2].copy_from_slice(&from.name());
    out[2..4].copy_from_slice(&to.name());
    let Some(role) = promotion else { return 4 };
    core::hint::cold_path();
    out[4] = role.letter(Color::Black);
    5
}

impl FromStr for Move {
    type Err = ParseMoveError;

    #[inline]
    fn from_str(text: &str) -> Result<Self, ParseMoveError> {
        Self::from_ascii(text.as_bytes())
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::display_written(|out| self.write_to(out), f)
    }
}
