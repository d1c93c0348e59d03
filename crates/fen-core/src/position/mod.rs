//! [`Position`], a FEN that is known to be a legal position and accepts only legal moves.
//!
//! A `Position` wraps a [`Fen`], and adds the kings' squares and whether the side to move is in
//! check. To play a move, it first tries the fast path in `usual`, and falls back to the general
//! code in `play`. Both check the move, update the `Fen` and return a [`Played`]. Neither needs a
//! list of moves to find the piece; [`LegalMoves`] lists them for callers, and to detect mate and
//! stalemate. `line` has the loops that play many moves.

mod legal_moves;
mod line;
mod play;
mod usual;

use core::{fmt, str::FromStr};

pub use legal_moves::LegalMoves;
pub use play::Played;

use crate::{
    Color, Fen, FenError, Options, Square, Squares,
    attack::Army,
    geometry::{BACK_RANKS, is_one_shade},
    kernel::{Finder, Kernel, with_kernel},
};

/// A legal position, held as the text of its FEN and played forward.
///
/// ```
/// use fen_core::Position;
///
/// let mut position = Position::default();
/// for san in ["f3", "e5", "g4"] {
///     position.play_san(san.parse()?)?;
/// }
/// assert_eq!(position.play("d8h4".parse()?)?.san.to_string(), "Qh4#");
/// assert!(position.is_checkmate());
/// # Ok::<(), fen_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    pub(crate) fen: Fen,
    /// The squares of the two kings, indexed by colour. This is only an index into the text.
    pub(crate) kings: [Square; 2],
    pub(crate) in_check: bool,
}

impl Position {
    /// The standard starting position.
    pub fn start(options: Options) -> Self {
        Self::from_ascii(Fen::START.as_bytes(), options).expect("the starting position is legal")
    }

    /// Reads a FEN as [`Fen::from_ascii`] does, and checks it as [`Position::new`] does.
    ///
    /// # Errors
    ///
    /// Any error of those two functions.
    pub fn from_ascii(text: &[u8], options: Options) -> Result<Self, FenError> {
        Self::new(Fen::from_ascii(text, options)?)
    }

    /// Checks that `fen` is a position that moves can be played from. It need not be reachable from
    /// the starting position.
    ///
    /// # Errors
    ///
    /// A side does not have exactly one king, a pawn stands on a back rank, or the side to move
    /// could take the king.
    pub fn new(fen: Fen) -> Result<Self, FenError> {
        with_kernel!(fen.options.path, |kernel| {
            let finder = kernel.finder(&fen.placement);
            let white = finder.find(b'K');
            let black = finder.find(b'k');
            let kings = [only_king(white, Color::White)?, only_king(black, Color::Black)?];
            if let Some(square) = Squares(finder.either(b'P', b'p') & BACK_RANKS).next() {
                return Err(FenError::PawnOnBackRank(square));
            }
            let position = Self { fen, kings, in_check: false };
            if position.is_attacked(&finder, !fen.turn) {
                return Err(FenError::OpponentInCheck);
            }
            Ok(Self { in_check: position.is_attacked(&finder, fen.turn), ..position })
        })
    }

    /// The underlying [`Fen`], which writes the text and gives access to the pieces and the other
    /// fields.
    #[inline]
    pub fn fen(&self) -> &Fen {
        &self.fen
    }

    /// Whether the side to move is in check.
    #[inline]
    pub fn is_check(&self) -> bool {
        self.in_check
    }

    /// Whether the side to move is in check and has no legal move.
    #[inline]
    pub fn is_checkmate(&self) -> bool {
        self.in_check && !self.has_legal_move()
    }

    /// Whether the side to move is not in check and has no legal move.
    pub fn is_stalemate(&self) -> bool {
        !self.in_check && !self.has_legal_move()
    }

    /// Whether neither side could ever mate. That is so if, apart from the kings, the board has
    /// nothing, a single knight, or only bishops that all stand on squares of one colour.
    pub fn is_insufficient_material(&self) -> bool {
        with_kernel!(self.fen.options.path, |kernel| {
            let finder = kernel.finder(&self.fen.placement);
            let others = self.fen.placement.occupied() & !finder.either(b'K', b'k');
            (others == finder.either(b'B', b'b') && is_one_shade(others))
                || (others == finder.either(b'N', b'n') && others.count_ones() == 1)
        })
    }

    /// The position flipped top to bottom with the colours swapped, as by [`Fen::mirror`].
    #[inline]
    #[must_use]
    pub fn mirror(&self) -> Self {
        let [white, black] = self.kings.map(Square::mirror);
        Self { fen: self.fen.mirror(), kings: [black, white], in_check: self.in_check }
    }

    #[inline]
    fn king(&self, color: Color) -> Square {
        self.kings[color as usize]
    }

    #[inline(always)]
    fn is_attacked(&self, finder: &impl Finder, color: Color) -> bool {
        Army::find(finder, !color).attackers(self.king(color), self.fen.placement.occupied()) != 0
    }
}

#[inline(always)]
pub(crate) fn only_king(kings: u64, color: Color) -> Result<Square, FenError> {
    match kings.count_ones() {
        0 => Err(FenError::MissingKing(color)),
        1 => Ok(Square::first_of(kings)),
        _ => Err(FenError::ExtraKing(color)),
    }
}

impl Default for Position {
    fn default() -> Self {
        Self::start(Options::default())
    }
}

impl FromStr for Position {
    type Err = FenError;

    fn from_str(text: &str) -> Result<Self, FenError> {
        Self::new(text.parse()?)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fen.fmt(f)
    }
}

impl fmt::Debug for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Position({self})")
    }
}
