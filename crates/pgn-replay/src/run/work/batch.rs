//! What workers hand to the caller.

use crate::{fault::Fault, report::Counts, write::AnyBatch};

/// The result of a chunk, or of a part of it.
#[derive(Default)]
pub struct Batch {
    /// The encoder's batches. Each has the index of its file in the part: that of its split, or 0.
    pub outputs: Vec<(usize, AnyBatch)>,
    pub part: u64,
    /// With parts, the sum of the hashes of its games' text.
    pub digest: u64,
    pub faults: Vec<Fault>,
    /// The bytes of the rejected games, if they were asked for.
    pub rejects: Vec<u8>,
    pub counts: Counts,
    pub ends_chunk: bool,
    pub ends_run: bool,
}
