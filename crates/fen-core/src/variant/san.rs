//! Standard algebraic notation, with drops and promotion to a king.

use core::{fmt, str::FromStr};

use super::{
    Move,
    coordinates::{read_drop, strip_king_promotion},
};
use crate::{
    ParseSanError, Role, Square,
    san::{Form, split_check_mark},
};

/// A move in the algebraic notation of any variant. It is played as leniently as a [`crate::San`],
/// and `into` converts one of those to this type.
///
/// ```
/// use fen_core::variant::San;
///
/// assert_eq!("P@e4+".parse::<San>()?.to_string(), "@e4+");
/// assert_eq!("bxa8K".parse::<San>()?.to_string(), "bxa8=K");
/// # Ok::<(), fen_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct San(pub(super) crate::San);

impl San {
    /// The null move, `--`.
    pub const NULL: Self = Self(crate::San::NULL);

    /// A piece of this kind is dropped on a square.
    #[inline]
    pub const fn drop(role: Role, to: Square) -> Self {
        Self(crate::San { form: Form::Drop, ..crate::San::new(role, to) })
    }

    /// Reads everything that [`crate::San::from_ascii`] reads, and also `N@f3`, `P@e4`, `@e4` and
    /// `e8=K`.
    ///
    /// # Errors
    ///
    /// The text is anything else.
    pub fn from_ascii(text: &[u8]) -> Result<Self, ParseSanError> {
        let (body, mark) = split_check_mark(text);
        let san = if let Some((role, to)) = read_drop(body) {
            Self::drop(role, to).0
        } else if let Some(rest) = strip_king_promotion(body)
            && matches!(rest.last(), Some(b'1'..=b'8'))
        {
            crate::San::from_ascii(rest)?.with_promotion(Some(Role::King))
        } else {
            return crate::San::from_ascii(text).map(Self);
        };
        Ok(Self(crate::San { mark, ..san }))
    }

    /// Writes the move and returns its length. The rest of `out` is scratch space.
    #[inline(always)]
    pub fn write_to(self, out: &mut [u8; 16]) -> usize {
        self.0.write_to(out)
    }
}

impl From<crate::San> for San {
    #[inline(always)]
    fn from(san: crate::San) -> Self {
        Self(san)
    }
}

impl From<Move> for San {
    #[inline]
    fn from(coordinates: Move) -> Self {
        match coordinates {
            Move::Piece { from, to, promotion } => {
                Self(crate::Move::Piece { from, to, promotion }.into())
            }
            Move::Null => Self::NULL,
            Move::Drop { role, to } => Self::drop(role, to),
        }
    }
}

impl FromStr for San {
    type Err = ParseSanError;

    fn from_str(text: &str) -> Result<Self, ParseSanError> {
        Self::from_ascii(text.as_bytes())
    }
}

impl fmt::Display for San {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::display_written(|out| self.write_to(out), f)
    }
}

impl fmt::Debug for San {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "San({self})")
    }
}
