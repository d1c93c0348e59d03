//! Evaluating positions with UCI engines.

#[cfg(not(feature = "engine"))]
mod absent;
#[cfg(feature = "engine")]
mod pool;

use std::{path::PathBuf, time::Duration};

#[cfg(not(feature = "engine"))]
pub use absent::*;
use fen_core::variant::Move;
#[cfg(feature = "engine")]
pub use pool::*;

use crate::facts::commands::Score;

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

#[derive(Clone)]
pub struct Analysis {
    pub score: Score,
    /// Legal moves, the best first. Empty if the game is over.
    pub line: Vec<Move>,
}

/// The engine fails on a position, though it works on others. This says how, and on which.
pub struct FailedPosition(pub String);
