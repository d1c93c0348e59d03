//! Plays chess moves directly on a FEN string, with no board array.
//!
//! A [`Position`] holds the FEN text of a legal position. You play a [`Move`] (coordinates) or a
//! [`San`] on it, and it checks the move, updates the text and returns a [`Played`] that describes
//! the move. A [`Fen`] is the text without the legality checks: it needs no kings and trusts its
//! moves, which suits composed problems. [`Options`] set how both are read and written. [`apply`]
//! reads a FEN and plays one move in a single call. The [`variant`] module has Crazyhouse, Atomic
//! and Lichess's other variants.
//!
//! ```
//! let after = fen_core::apply("8/BP4k1/P7/2K5/8/8/7b/8 w - - 0 1", "b7b8N")?;
//! assert_eq!(after.to_string(), "1N6/B5k1/P7/2K5/8/8/7b/8 b - - 0 1");
//! # Ok::<(), fen_core::Error>(())
//! ```
//!
//! The algorithm is from Azlan Iqbal, *An Algorithm for Automatically Updating a Forsyth-Edwards
//! Notation String Without an Array Board Representation*, which these pages call "the paper". The
//! text is the only record of which piece stands where. It is kept as one segment for each rank,
//! and a move rewrites only the one or two segments that it touches.
//!
//! The crate is `no_std`, never allocates and never panics.

#![no_std]

mod attack;
mod coordinates;
mod error;
mod fen;
mod geometry;
mod kernel;
mod options;
mod piece;
mod placement;
mod position;
mod san;
mod segment;
mod shape;
mod square;
pub mod variant;

pub use coordinates::Move;
pub use error::{Error, FenError, MoveError, ParseMoveError, ParseSanError};
pub use fen::Fen;
pub use kernel::CodePath;
pub use options::{CastlingNotation, EnPassantMode, Options, Rules};
pub use piece::{Color, Role, Wing};
pub use position::{LegalMoves, Played, Position};
pub use san::San;
pub use square::{Square, Squares};

/// Plays a coordinate move on a FEN, and returns the next FEN. This is the paper's function, with a
/// check that the position and the move are legal.
///
/// # Errors
///
/// The FEN is malformed or not a legal position, or the move is malformed or illegal.
pub fn apply(fen: &str, coordinates: &str) -> Result<Fen, Error> {
    let mut position: Position = fen.parse()?;
    position.play(coordinates.parse()?)?;
    Ok(*position.fen())
}

/// Plays a coordinate move on a FEN without checking that either is legal. This is the paper's
/// function as published.
///
/// ```
/// let after = fen_core::apply_unchecked("8/8/8/8/8/8/8/N7 w - - 0 1", "a1-h8")?;
/// assert_eq!(after.to_string(), "7N/8/8/8/8/8/8/8 b - - 1 1");
/// # Ok::<(), fen_core::Error>(())
/// ```
///
/// # Errors
///
/// The FEN or the move is malformed, or [`Fen::play_unchecked`] refuses the move.
#[inline]
pub fn apply_unchecked(fen: &str, coordinates: &str) -> Result<Fen, Error> {
    let mut fen: Fen = fen.parse()?;
    fen.play_unchecked(coordinates.parse()?)?;
    Ok(fen)
}

/// A faster [`apply_unchecked`] for callers that want text rather than a [`Fen`]. It writes the
/// next FEN into `out` as [`Fen::write_to`] does, and returns its length.
///
/// ```
/// use fen_core::{Fen, Options};
///
/// let mut out = [0; Fen::BUFFER_LEN];
/// let len = fen_core::apply_unchecked_to(b"8/8/8/8/8/8/8/N7 w - -", b"a1b3", Options::default(), &mut out)?;
/// assert_eq!(&out[..len], b"8/8/8/8/8/1N6/8/8 b - - 1 1");
/// # Ok::<(), fen_core::Error>(())
/// ```
///
/// # Errors
///
/// The same as for [`apply_unchecked`].
#[inline]
pub fn apply_unchecked_to(
    text: &[u8],
    coordinates: &[u8],
    options: Options,
    out: &mut [u8; Fen::BUFFER_LEN],
) -> Result<usize, Error> {
    kernel::with_kernel!(options.path, |kernel| {
        let mut fen = Fen::blank(options);
        fen.read(kernel, text)?;
        fen.update(kernel, Move::from_ascii(coordinates)?)?;
        Ok(fen.write_to(out))
    })
}

/// Implements `Display` through a `write_to` method, which fills a buffer and returns the length.
fn display_written<const N: usize>(
    write_to: impl FnOnce(&mut [u8; N]) -> usize,
    f: &mut core::fmt::Formatter<'_>,
) -> core::fmt::Result {
    let mut text = [0; N];
    let len = write_to(&mut text);
    display_ascii(&text[..len], f)
}

/// Displays ASCII bytes as a string, with the width and alignment that the formatter asks for.
fn display_ascii(ascii: &[u8], f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
    f.pad(core::str::from_utf8(ascii).map_err(|_| core::fmt::Error)?)
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
