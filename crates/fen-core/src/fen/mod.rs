//! [`Fen`], a well-formed FEN that need not be a legal position.
//!
//! A `Fen` holds a [`Placement`] (the text of the eight ranks), the castling and en passant fields,
//! the side to move and the counters. `parse` reads one from text, and `write` joins it into text
//! again. To play a move, `resolve` finds the pieces that a [`San`](crate::San) can mean, and
//! `update` applies the resulting [`Step`](update::Step) or [`Castle`](castling::Castle) to the
//! text. Checking that the move is legal is left to [`Position`](crate::Position) and the variants.
//! `arrays` converts a `Fen` to a model's input.

mod arrays;
pub(crate) mod castling;
mod en_passant;
mod parse;
pub(crate) mod resolve;
pub(crate) mod update;
mod write;

use core::{fmt, str::FromStr};

use crate::{
    CastlingNotation, Color, EnPassantMode, FenError, Options, Role, Rules, Square, Squares,
    kernel::{Finder, Kernel, with_kernel},
    piece::color_of,
    placement::Placement,
};

/// A well-formed FEN, held as its text and updated in place.
///
/// Two are equal when they hold the same fields and the same [`Options`].
///
/// ```
/// use fen_core::Fen;
///
/// let mut fen: Fen = "7N/1b3RN1/7k/6b1/KBp4p/5q2/6Q1/7n w - - 0 1".parse()?;
/// fen.play_unchecked("f7c7".parse()?)?;
///
/// let mut buffer = [0; Fen::BUFFER_LEN];
/// let len = fen.write_to(&mut buffer);
/// assert_eq!(&buffer[..len], b"7N/1bR3N1/7k/6b1/KBp4p/5q2/6Q1/7n b - - 1 1");
/// # Ok::<(), fen_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fen {
    pub(crate) placement: Placement,
    pub(crate) castling: castling::Castling,
    pub(crate) turn: Color,
    pub(crate) en_passant: en_passant::EnPassant,
    halfmove_clock: u32,
    move_number: u32,
    /// `options.rules` is never [`Rules::Detect`] here, because reading the FEN resolves it.
    pub(crate) options: Options,
}

impl Fen {
    /// The standard starting position.
    pub const START: &'static str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";

    /// The side to move.
    #[inline]
    pub fn turn(&self) -> Color {
        self.turn
    }

    /// Plies since the last capture or pawn move.
    #[inline]
    pub fn halfmove_clock(&self) -> u32 {
        self.halfmove_clock
    }

    /// The number of the move about to be played, from 1.
    #[inline]
    pub fn move_number(&self) -> u32 {
        self.move_number
    }

    /// Whether the castling rules are those of Chess960.
    #[inline]
    pub fn is_chess960(&self) -> bool {
        self.options.rules == Rules::Chess960
    }

    /// The piece on a square.
    #[inline]
    pub fn piece_at(&self, square: Square) -> Option<(Color, Role)> {
        let letter = self.placement.letter_at(square);
        Some((color_of(letter), Role::from_ascii(letter)?))
    }

    /// The squares on which any piece stands.
    #[inline]
    pub fn occupied(&self) -> Squares {
        Squares(self.placement.occupied())
    }

    /// The squares on which such a piece stands, found by searching the text.
    pub fn squares_of(&self, color: Color, role: Role) -> Squares {
        let letter = role.letter(color);
        Squares(with_kernel!(self.options.path, |k| k.finder(&self.placement).find(letter)))
    }

    /// The squares of the rooks that may still castle.
    #[inline]
    pub fn castling_rooks(&self) -> Squares {
        Squares(self.castling.rooks)
    }

    /// The square that the en passant field holds in the given mode.
    #[inline]
    pub fn en_passant(&self, mode: EnPassantMode) -> Option<Square> {
        self.en_passant.square(mode)
    }

    /// The same position, written in another style.
    #[must_use]
    pub fn with_style(mut self, en_passant: EnPassantMode, castling: CastlingNotation) -> Self {
        self.options.en_passant = en_passant;
        if self.options.castling != castling {
            self.options.castling = castling;
            self.set_castling_rooks(self.castling.rooks);
        }
        self
    }

    /// Flips the board top to bottom and swaps the colours, so the other side is to move. The
    /// castling rights and the en passant square are mirrored too, and the counters are unchanged.
    ///
    /// ```
    /// let fen: fen_core::Fen = "4k2r/8/8/8/3pP3/8/8/4K3 b k e3 0 9".parse()?;
    /// assert_eq!(fen.mirror().to_string(), "4k3/8/8/3Pp3/8/8/8/4K2R w K e6 0 9");
    /// # Ok::<(), fen_core::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn mirror(&self) -> Self {
        Self {
            placement: self.placement.mirror(),
            castling: self.castling.mirror(),
            turn: !self.turn,
            en_passant: self.en_passant.mirror(),
            ..*self
        }
    }
}

impl FromStr for Fen {
    type Err = FenError;

    #[inline]
    fn from_str(text: &str) -> Result<Self, FenError> {
        Self::from_ascii(text.as_bytes(), Options::default())
    }
}

impl fmt::Display for Fen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::display_written(|out| self.write_to(out), f)
    }
}

impl fmt::Debug for Fen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Fen({self})")
    }
}
