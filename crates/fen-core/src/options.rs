//! Options for the points on which programs that write FEN disagree.

use crate::CodePath;

/// When the en passant field names a square.
///
/// Each mode is stricter than the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum EnPassantMode {
    /// After every double step: the PGN standard, and section II of the paper.
    Always,
    /// When an enemy pawn stands beside the pawn that moved: section IV of the paper.
    Adjacent,
    /// When the capture can be played, as on Lichess and in python-chess.
    #[default]
    Legal,
}

/// How castling rights are written. Either notation is accepted when a FEN is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum CastlingNotation {
    /// `KQkq`, and a file letter only for a rook that is not the outermost on its wing.
    #[default]
    XFen,
    /// The rooks' file letters: `HAha`.
    Shredder,
}

/// Which castling rules hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rules {
    /// Use Chess960 rules if the castling field has file letters, or gives a right to a king or a
    /// rook that is not on its standard square. Otherwise use the standard rules.
    #[default]
    Detect,
    /// Kings castle from the e-file with rooks in the corners. The move is written `e1g1`.
    Standard,
    /// Kings and rooks castle from any file. The move is written as king takes rook.
    Chess960,
}

/// How a FEN is read, updated and written.
///
/// ```
/// use fen_core::{EnPassantMode, Options, Position};
///
/// let mut options = Options::default();
/// options.en_passant = EnPassantMode::Always;
/// let mut position = Position::start(options);
/// position.play("e2e4".parse()?)?;
/// assert!(position.to_string().ends_with(" b KQkq e3 0 1"));
/// # Ok::<(), fen_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// When the en passant field names a square.
    pub en_passant: EnPassantMode,
    /// How castling rights are written.
    pub castling: CastlingNotation,
    /// Which castling rules hold.
    pub rules: Rules,
    /// Leave both counters alone, as the paper does for a position "treated independently".
    pub keep_counters: bool,
    /// The implementation to use. All give the same results.
    pub path: CodePath,
}
