//! Evaluates positions with UCI engines.
//!
//! [`Engines`] is a pool of engine processes, which is started from [`Settings`]. Workers hand it a
//! [`Search`] for each position of a game, and get back an [`Analysis`] for each, or a
//! [`FailedPosition`]. The pool is implemented in `pool`. A build without the feature `engine` uses
//! the stub in `absent.rs` instead, so that callers need no `cfg` of their own.

#[cfg_attr(not(feature = "engine"), path = "absent.rs")]
mod pool;

use std::path::PathBuf;
use std::time::Duration;

use fen_core::variant::Position;
pub use pool::*;

use crate::facts::commands::Score;
use crate::facts::engine_line::EngineLine;
use crate::facts::history::History;

/// Which engine to run, with which UCI options, and how long it may search.
pub struct Settings {
    pub program: PathBuf,
    pub options: Vec<(String, String)>,
    pub nodes: Option<u64>,
    pub depth: Option<u32>,
    pub movetime: Option<Duration>,
    /// How many lines a search gives.
    pub multipv: u32,
    /// How long to wait for an answer, on top of the time that the search limit allows.
    pub timeout: Duration,
    pub cache: Option<PathBuf>,
}

/// A position to search.
#[derive(Clone)]
pub struct Search {
    pub position: Position,
    /// How the game came to the position, if that may change its value.
    pub history: Option<History>,
}

/// The result of searching one position.
#[derive(Clone)]
pub struct Analysis {
    pub score: Score,
    /// The best line comes first, and has that score. There is none if the game is over.
    pub lines: Vec<EngineLine>,
}

impl Analysis {
    /// The analysis of a position in which the game is over.
    pub fn of_end(score: Score) -> Self {
        Self { score, lines: Vec::new() }
    }
}

/// How many positions a pool has been asked for, by what has become of them.
#[derive(Clone, Copy)]
pub struct SearchCounts {
    pub searched: u64,
    /// These were in the cache, or had been asked for before.
    pub known: u64,
    /// These are in the queue, or are being searched.
    pub pending: u64,
}

/// The engine failed on one position, though it works on others. The message says how it failed,
/// and on which position.
pub struct FailedPosition(pub String);
