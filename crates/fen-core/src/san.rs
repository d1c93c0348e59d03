//! Reading and writing standard algebraic notation. Nothing here needs a position.

use core::hash::{Hash, Hasher};
use core::{fmt, hint::select_unpredictable, str::FromStr};

use crate::{Move, ParseSanError, Role, Square, Wing, shape::Shape};

/// A move in standard algebraic notation (SAN).
///
/// Playing a move is lenient: a capture need not have its `x`, the origin may be stated more fully
/// than is needed, and the check mark is ignored. [`Played::san`](crate::Played::san) is always
/// canonical.
///
/// ```
/// use fen_core::{Position, San};
///
/// let san: San = "Ng1f3+".parse()?;
/// assert_eq!(Position::default().play_san(san)?.san.to_string(), "Nf3");
/// # Ok::<(), fen_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
// With this order, `is_usual` tests its three fields in one comparison.
#[repr(C, align(8))]
pub struct San {
    pub(crate) form: Form,
    /// The origin's rank, or [`UNSTATED`].
    pub(crate) rank: u8,
    pub(crate) promotion: Option<Role>,
    pub(crate) shape: Shape,
    pub(crate) to: Square,
    /// The check mark: `+`, `#`, or 0 for none.
    pub(crate) mark: u8,
}

/// The value of a [`San`]'s file or rank when the move does not state it.
pub(crate) const UNSTATED: u8 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// `Nf3`, `exd5`
    Piece,
    /// `g1f3`: whatever stands on the origin moves.
    Coordinates,
    CastleKingside,
    CastleQueenside,
    /// `N@f3`. Only a [`variant::San`](crate::variant::San) has it.
    Drop,
    Null,
}

/// The shape and length (without a check mark) of a move in one of the usual forms. It is indexed by
/// the move's first byte, and then by whether the move captures. The length is 0, which matches no
/// move, if no usual form starts with that byte.
static USUAL_FORMS: [[(Shape, u8); 2]; 256] = {
    let advance = Shape::new(Role::Pawn, false, UNSTATED);
    let mut table = [[(advance, 0); 2]; 256];
    let mut i = 0;
    while i < 8 {
        table[b'a' as usize + i] = [(advance, 2), (Shape::new(Role::Pawn, true, i as u8), 4)];
        let role = Role::ALL[i % 6];
        table[role.to_ascii() as usize] =
            [(Shape::new(role, false, UNSTATED), 3), (Shape::new(role, true, UNSTATED), 4)];
        i += 1;
    }
    table
};

impl San {
    /// The null move, `--`.
    pub const NULL: Self = Self { form: Form::Null, ..Self::new(Role::Pawn, Square::at(0, 0)) };

    /// A piece of this kind moves to a square.
    #[inline]
    pub const fn new(role: Role, to: Square) -> Self {
        Self::usual(Shape::new(role, false, UNSTATED), to, 0)
    }

    #[inline(always)]
    pub(crate) const fn usual(shape: Shape, to: Square, mark: u8) -> Self {
        Self { form: Form::Piece, rank: UNSTATED, promotion: None, shape, to, mark }
    }

    /// Whether the move has nothing but a shape, a target and a check mark.
    #[inline(always)]
    pub(crate) fn is_usual(&self) -> bool {
        self.form == Form::Piece && self.rank == UNSTATED && self.promotion.is_none()
    }

    /// `O-O` or `O-O-O`.
    #[inline]
    pub const fn castle(wing: Wing) -> Self {
        let form = match wing {
            Wing::King => Form::CastleKingside,
            Wing::Queen => Form::CastleQueenside,
        };
        Self { form, ..Self::NULL }
    }

    /// Sets the file and the rank that the piece comes from, counted from 0. A value above 7 is
    /// treated as `None`.
    #[inline]
    #[must_use]
    pub fn with_origin(self, file: Option<u8>, rank: Option<u8>) -> Self {
        if self.form != Form::Piece {
            return self;
        }
        let stated = |line: Option<u8>| line.unwrap_or(UNSTATED).min(UNSTATED);
        let shape = Shape::new(self.shape.role(), self.shape.captures(), stated(file));
        Self { shape, rank: stated(rank), ..self }
    }

    /// States whether the move is marked as a capture.
    #[inline]
    #[must_use]
    pub const fn with_capture(self, capture: bool) -> Self {
        Self { shape: Shape::new(self.shape.role(), capture, self.shape.file()), ..self }
    }

    /// States what a pawn becomes.
    #[inline]
    #[must_use]
    pub const fn with_promotion(self, promotion: Option<Role>) -> Self {
        Self { promotion, ..self }
    }

    /// Reads SAN with English letters, long algebraic (`Ng1-f3`) or bare coordinates (`g1f3`).
    ///
    /// # Errors
    ///
    /// The text is anything else.
    #[inline(always)]
    pub fn from_ascii(text: &[u8]) -> Result<Self, ParseSanError> {
        Self::read_usual_form(text).map_or_else(|| Self::read_any_form(text), Ok)
    }

    /// Fast path for the usual forms: `e4`, `exd5`, `Nf3` and `Nxd2+`. It does not branch on the
    /// form, because the CPU can't predict which comes next. Returns `None` to fall back to
    /// `read_any_form`.
    #[inline(always)]
    fn read_usual_form(text: &[u8]) -> Option<Self> {
        let (&[first, _, ..], &[.., last]) = (text, text) else { return None };
        // `#` and `+` differ only in the bit of value 8, so one comparison finds both.
        let has_mark = last | 8 == b'+';
        let body = &text[..text.len() - usize::from(has_mark)];
        let to = Square::from_ascii(body.last_chunk::<2>()?)?;
        let capture = body[body.len().saturating_sub(3)] == b'x';
        let (shape, len) = USUAL_FORMS[usize::from(first)][usize::from(capture)];
        let mark = select_unpredictable(has_mark, last, 0);
        (body.len() == usize::from(len)).then_some(Self::usual(shape, to, mark))
    }

    #[cold]
    fn read_any_form(text: &[u8]) -> Result<Self, ParseSanError> {
        let (text, mark) = split_check_mark(text);
        let san = Self::read_piece_move(text).or(match text {
            b"O-O" => Some(Self::castle(Wing::King)),
            b"O-O-O" => Some(Self::castle(Wing::Queen)),
            b"--" => Some(Self::NULL),
            _ => None,
        });
        san.map(|san| Self { mark, ..san }).ok_or(ParseSanError)
    }

    #[inline]
    fn read_piece_move(text: &[u8]) -> Option<Self> {
        let (text, promotion) = match *text {
            [ref text @ .., b'=', letter] | [ref text @ .., letter @ b'A'..=b'z'] => {
                (text, Some(Role::from_ascii(letter).filter(|role| role.is_promotion())?))
            }
            _ => (text, None),
        };
        let (text, to) = text.split_last_chunk::<2>()?;
        let to = Square::from_ascii(to)?;
        let (text, role) = match *text {
            [letter @ b'A'..=b'Z', ref text @ ..] => (text, Some(Role::from_ascii(letter)?)),
            _ => (text, None),
        };
        let (file, rank, link) = match *text {
            [f @ b'a'..=b'h', r @ b'1'..=b'8', ref link @ ..] => (f - b'a', r - b'1', link),
            [f @ b'a'..=b'h', ref link @ ..] => (f - b'a', UNSTATED, link),
            [r @ b'1'..=b'8', ref link @ ..] if role.is_some() => (UNSTATED, r - b'1', link),
            _ => (UNSTATED, UNSTATED, text),
        };
        let capture = match link {
            b"" => false,
            b"x" if role.is_some() || file != UNSTATED => true,
            b"-" if role.is_some() || rank != UNSTATED => false,
            _ => return None,
        };
        let form = if role.is_none() && rank != UNSTATED { Form::Coordinates } else { Form::Piece };
        let shape = Shape::new(role.unwrap_or(Role::Pawn), capture, file);
        Some(Self { form, rank, promotion, shape, to, mark: 0 })
    }

    /// Writes the move and returns its length. The rest of `out` is scratch space.
    #[inline(always)]
    pub fn write_to(self, out: &mut [u8; 16]) -> usize {
        // The masks change nothing, but they save bounds checks here and in the caller.
        if !self.is_usual() {
            return self.write_any_form(out) & 15;
        }
        let traits = self.shape.traits();
        let len = usize::from(traits.text_len & 3);
        out[..4].copy_from_slice(&traits.text);
        out[len..][..2].copy_from_slice(&self.to.name());
        out[len + 2] = self.mark;
        len + 2 + usize::from(self.mark != 0)
    }

    #[cold]
    fn write_any_form(self, out: &mut [u8; 16]) -> usize {
        let mut len = 0;
        // Every byte is stored, but `len` only moves past the ones to keep. That avoids a branch.
        let mut put = |byte: u8, keep: bool| {
            out[len] = byte;
            len += usize::from(keep);
        };
        if let Form::Piece | Form::Coordinates | Form::Drop = self.form {
            let Self { shape, rank, to, .. } = self;
            put(shape.role().to_ascii(), shape.role() != Role::Pawn);
            put(b'a' + shape.file(), shape.file() != UNSTATED);
            put(b'1' + rank, rank != UNSTATED);
            put(b'x', shape.captures());
            put(b'@', self.form == Form::Drop);
            for byte in to.to_ascii() {
                put(byte, true);
            }
            if let Some(role) = self.promotion {
                put(b'=', true);
                put(role.to_ascii(), true);
            }
            put(self.mark, self.mark != 0);
            return len;
        }
        let (text, len) = match self.form {
            Form::CastleKingside => (b"O-O  ", 3),
            Form::CastleQueenside => (b"O-O-O", 5),
            _ => (b"--   ", 2),
        };
        out[..5].copy_from_slice(text);
        out[len] = self.mark;
        len + usize::from(self.mark != 0)
    }

    #[inline]
    pub(crate) fn mirror(self) -> Self {
        let (Form::Piece | Form::Coordinates | Form::Drop) = self.form else { return self };
        let rank = if self.rank == UNSTATED { UNSTATED } else { 7 - self.rank };
        Self { rank, to: self.to.mirror(), ..self }
    }

    /// The square that the piece comes from, if both its file and its rank are stated.
    #[inline]
    pub(crate) fn origin(self) -> Option<Square> {
        Square::new(self.shape.file(), self.rank)
    }
}

/// Splits a final `+` or `#` from a move. The mark is 0 if the move has none.
#[inline]
pub(crate) fn split_check_mark(text: &[u8]) -> (&[u8], u8) {
    match *text {
        [ref body @ .., mark @ (b'+' | b'#')] => (body, mark),
        _ => (text, 0),
    }
}

/// One number is much quicker to hash than six fields. The form and the promotion are left out, since
/// few moves differ only in those.
impl Hash for San {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { shape, to, mark, rank, .. } = *self;
        state.write_u32(u32::from_le_bytes([shape.to_byte(), to.index() as u8, mark, rank]));
    }
}

impl From<Move> for San {
    #[inline]
    fn from(coordinates: Move) -> Self {
        match coordinates {
            Move::Null => Self::NULL,
            Move::Piece { from, to, promotion } => Self {
                form: Form::Coordinates,
                shape: Shape::new(Role::Pawn, false, from.file()),
                rank: from.rank(),
                promotion,
                ..Self::new(Role::Pawn, to)
            },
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
