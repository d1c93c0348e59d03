//! Evaluates positions with UCI engines.
//!
//! [`Engines`] is a pool of engine processes, which is started from [`Settings`]. Workers hand it
//! the positions of a game, and get back an [`Analysis`] for each, or a [`FailedPosition`]. The
//! pool is implemented in `pool`. A build without the feature `engine` uses the stub in `absent.rs`
//! instead, so that callers need no `cfg` of their own.

#[cfg_attr(not(feature = "engine"), path = "absent.rs")]
mod pool;

use std::path::PathBuf;
use std::time::Duration;

use fen_core::variant::Move;
pub use pool::*;

use crate::facts::commands::Score;

/// Which engine to run, with which UCI options, and how long it may search.
pub struct Settings {
    pub program: PathBuf,
    pub options: Vec<(String, String)>,
    pub nodes: Option<u64>,
    pub depth: Option<u32>,
    pub movetime: Option<Duration>,
    /// How long to wait for an answer, on top of the time that the search limit allows.
    pub timeout: Duration,
    pub cache: Option<PathBuf>,
}

/// The result of searching one position.
#[derive(Clone)]
pub struct Analysis {
    pub score: Score,
    /// The principal variation, which starts with the best move and has only legal moves. It is
    /// empty if the game is over.
    pub line: Vec<Move>,
}

/// The engine failed on one position, though it works on others. The message says how it failed,
/// and on which position.
pub struct FailedPosition(pub String);
