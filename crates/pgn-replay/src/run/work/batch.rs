//! Defines [`Batch`], the unit in which workers hand their results to the caller.

use super::Absences;
use crate::fault::Fault;
use crate::report::Counts;
use crate::write::AnyBatch;

/// The result of a chunk, or of a stretch of it. A batch belongs to a single part of the output.
#[derive(Default)]
pub struct Batch {
    /// The encoder's batches, each with the index of its file in the part. That is the index of its
    /// split, or 0 if the part has only one file.
    pub outputs: Vec<(usize, AnyBatch)>,
    pub part: u64,
    /// The sum of the hashes of the games' text, if the output is divided into parts.
    pub digest: u64,
    pub faults: Vec<Fault>,
    /// The bytes of the rejected games, if they were asked for.
    pub rejects: Vec<u8>,
    pub counts: Counts,
    pub absences: Absences,
    pub ends_chunk: bool,
    pub ends_run: bool,
}
