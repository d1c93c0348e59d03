//! Lichess's seven variants, played on the same text as standard chess.
//!
//! A [`Position`] is a standard position together with its [`Variant`] and that variant's extra
//! state, such as pockets or counts of checks. You play a [`Move`] or a [`San`] on it, and get back
//! a [`Played`], or an error that holds a [`Violation`] if the move breaks a rule of the variant.
//! `Move` and `San` are like the types of the same names at the crate's root, but can also express
//! drops and promotion to a king. [`Position::end`] returns an [`End`], which says who has won and
//! why.
//!
//! ```
//! use fen_core::variant::{Ending, Position, Variant};
//!
//! let mut position = Position::start(Variant::Atomic, Default::default());
//! for san in ["Nf3", "a6", "Ne5", "a5"] {
//!     position.play_san(san.parse()?)?;
//! }
//! assert_eq!(position.play("e5f7".parse()?)?.san.to_string(), "Nxf7#");
//! assert_eq!(position.to_string(), "rnbq3r/1pppp1pp/8/p7/8/8/PPPPPPPP/RNBQKB1R b KQ - 0 3");
//! assert_eq!(position.end().map(|end| end.cause), Some(Ending::Explosion));
//! # Ok::<(), fen_core::Error>(())
//! ```
//!
//! FEN, SAN and coordinates are written as python-chess writes them. Lichess's spellings are read too.

mod coordinates;
mod end;
mod legal_moves;
mod pieces;
mod play;
mod pockets;
mod position;
mod rules;
mod san;
mod violation;

use core::fmt;

pub use coordinates::Move;
pub use end::{End, Ending};
pub use legal_moves::LegalMoves;
pub use play::Played;
pub use position::Position;
pub use san::San;
pub use violation::Violation;

/// The rules that a game is played by. It is displayed as Lichess's `Variant` tag names it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variant {
    /// Standard chess, or Chess960: [`Options::rules`](crate::Options::rules) says how kings castle.
    #[default]
    Standard,
    /// A captured piece changes sides, and may be dropped on an empty square.
    Crazyhouse,
    /// A capture explodes the pieces around it. Exploding the enemy king wins.
    Atomic,
    /// Captures are compulsory, and the side that can't move wins.
    Antichess,
    /// A king that reaches the centre wins.
    KingOfTheHill,
    /// The third check wins.
    ThreeCheck,
    /// One side has pawns and no king, and loses when its last piece is captured.
    Horde,
    /// The first king on the eighth rank wins, and no move may check.
    RacingKings,
}

impl Variant {
    /// Every variant, standard chess first.
    pub const ALL: &[Self] = &[
        Self::Standard,
        Self::Crazyhouse,
        Self::Atomic,
        Self::Antichess,
        Self::KingOfTheHill,
        Self::ThreeCheck,
        Self::Horde,
        Self::RacingKings,
    ];
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Standard => "Standard",
            Self::Crazyhouse => "Crazyhouse",
            Self::Atomic => "Atomic",
            Self::Antichess => "Antichess",
            Self::KingOfTheHill => "King of the Hill",
            Self::ThreeCheck => "Three-check",
            Self::Horde => "Horde",
            Self::RacingKings => "Racing Kings",
        })
    }
}
