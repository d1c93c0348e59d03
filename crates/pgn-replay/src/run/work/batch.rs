//! Defines [`Batch`], the unit in which workers hand their results to the caller.

use std::sync::mpsc::SyncSender;

use super::Absences;
use crate::budget::{Budget, Lease};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::fault::Fault;
use crate::report::Counts;
use crate::run::plan::EngineFailures;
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
    /// The faults of the engine among `faults`, in the form that is stored with a part.
    pub engine_failures: EngineFailures,
    /// The bytes of the rejected games, if they were asked for.
    pub rejects: Vec<u8>,
    /// The games that `--dedupe` has dropped, as PGN, if they were asked for.
    pub duplicates: Buffer,
    /// The fingerprint of each game, in the first pass of `--dedupe`.
    pub fingerprints: Vec<u32>,
    pub counts: Counts,
    pub absences: Absences,
    pub ends_chunk: bool,
    pub ends_run: bool,
}

/// What a chunk's channel carries. The lease covers the batch until the caller takes it.
pub type Sent = (Result<Batch>, Lease);

/// Takes the batches of one chunk to the caller.
pub struct ChunkSender {
    /// The chunk's place in the input, from 0.
    pub chunk: u64,
    /// The budget for the batches that wait for the caller.
    pub waiting: Budget,
    pub channel: SyncSender<Sent>,
}

impl Batch {
    /// Roughly how much memory the batch takes.
    pub fn bytes(&self) -> usize {
        self.outputs.iter().map(|(_, output)| output.bytes).sum::<usize>()
            + self.rejects.len()
            + self.duplicates.len()
    }
}

impl ChunkSender {
    /// Waits until there is room for the batch, and sends it. Returns `false` if the run has ended.
    pub fn send(&self, batch: Result<Batch>) -> bool {
        let lease = self.waiting.lease(self.chunk, batch.as_ref().map_or(0, Batch::bytes));
        self.channel.send((batch, lease)).is_ok()
    }
}
