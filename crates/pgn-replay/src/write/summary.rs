//! Defines [`Summary`], for output that can be written only when all the games have been read.

use std::io;

use super::AnyBatch;
use crate::error::Result;

/// Takes an encoder's batches in input order, and at the end gives those that the caller gets.
pub trait Summary: Send {
    fn add(&mut self, batch: AnyBatch) -> Result<()>;

    fn finish(self: Box<Self>) -> Result<SummaryPieces>;
}

/// Each piece is made when it is asked for, and can be freed before the next.
pub type SummaryPieces = Box<dyn Iterator<Item = io::Result<SummaryPiece>> + Send>;

pub struct SummaryPiece {
    pub output: AnyBatch,
    pub rows: u64,
    /// A warning for each part of the output that is too large for this program to read.
    pub over_limit: Vec<String>,
}

impl SummaryPiece {
    pub fn new(output: impl Send + 'static, rows: usize) -> Self {
        Self { output: AnyBatch::of(output), rows: rows as u64, over_limit: Vec::new() }
    }
}
