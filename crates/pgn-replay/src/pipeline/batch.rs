//! What workers hand to the caller.

use serde::{Deserialize, Serialize};

use crate::{buffer::Buffer, fault::Fault};

#[derive(Default)]
pub struct Batch {
    /// The output, each block with the index of its file among those of the part.
    pub blocks: Vec<(usize, Block)>,
    pub part: u64,
    /// With parts, a sum of hashes of its games' text.
    pub digest: u64,
    pub faults: Vec<Fault>,
    /// The text of rejected games, if it was asked for.
    pub rejects: Vec<u8>,
    pub counts: Counts,
    pub(super) ends_chunk: bool,
    pub(super) ends_run: bool,
}

pub enum Block {
    Bytes(Buffer),
    Arrow(arrow_array::RecordBatch),
}

/// Each game that is read is written, filtered or rejected.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    pub written: u64,
    pub filtered: u64,
    pub rejected: u64,
    /// In the main lines of the games written.
    pub plies: u64,
    pub rows: u64,
}

impl Counts {
    pub fn read(&self) -> u64 {
        self.written + self.filtered + self.rejected
    }

    pub fn add(&mut self, other: &Self) {
        self.written += other.written;
        self.filtered += other.filtered;
        self.rejected += other.rejected;
        self.plies += other.plies;
        self.rows += other.rows;
    }
}
