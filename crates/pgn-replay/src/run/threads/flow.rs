//! Bounds the memory of the output that is on its way from the workers to the caller.
//!
//! A chunk is given to a worker only when there is room for the output that it is expected to make.
//! So with wide rows and a slow caller, most workers hold nothing. That is only an estimate, so the
//! batches that are really made must fit a budget too.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use crate::budget::{Budget, Lease};
use crate::error::Result;
use crate::run::work::{Batch, ChunkSender, Sent};

/// The most output that the chunks in flight may be expected to make.
const EXPECTED_BYTES: usize = 128 << 20;
/// A chunk is never expected to hold more than this, since its channel takes only a few batches.
/// So there is always room for 16 chunks.
const MOST_CHUNK_BYTES: usize = 8 << 20;
/// The most bytes of batches that wait for the caller. Each worker also holds the batch that it is
/// making, so a few dozen batches are enough to keep the caller busy.
const WAITING_BYTES: usize = 32 << 20;
/// How far a worker may get ahead of the caller within its chunk. Most chunks need fewer batches.
/// This also bounds the batches that no budget does: those of the chunk that the caller is taking,
/// and those of a caller's own encoder, whose size is not known.
const BATCHES_AHEAD: usize = 6;

pub struct Flow {
    expected: Budget,
    waiting: Budget,
    /// The output of the last chunk that the caller has taken, which the next is expected to match.
    chunk_bytes: AtomicUsize,
}

/// Where the caller finds the batches of one chunk.
pub struct ChunkReceiver {
    chunk: u64,
    channel: Receiver<Sent>,
    bytes_taken: usize,
    _expected: Lease,
}

impl Flow {
    pub fn new() -> Self {
        Self {
            expected: Budget::new(EXPECTED_BYTES),
            waiting: Budget::new(WAITING_BYTES),
            chunk_bytes: MOST_CHUNK_BYTES.into(),
        }
    }

    /// Waits until there is room for one more chunk, and makes its channel. Chunks count from 0.
    pub fn open(&self, chunk: u64) -> (ChunkSender, ChunkReceiver) {
        let _expected = self.expected.lease(chunk, self.chunk_bytes.load(Ordering::Relaxed));
        let (sender, channel) = sync_channel(BATCHES_AHEAD);
        let sender = ChunkSender { chunk, waiting: self.waiting.clone(), channel: sender };
        (sender, ChunkReceiver { chunk, channel, bytes_taken: 0, _expected })
    }

    /// Takes the next batch of the earliest chunk that has not ended.
    pub fn take(
        &self,
        from: &mut ChunkReceiver,
        timeout: Duration,
    ) -> Result<Result<Batch>, RecvTimeoutError> {
        // Later chunks may have spent the whole budget, and their batches can't be taken before
        // this chunk's. So its worker must not wait for the budget.
        self.waiting.exempt_before(from.chunk + 1);
        let (batch, _lease) = from.channel.recv_timeout(timeout)?;
        if let Ok(batch) = &batch {
            from.bytes_taken = MOST_CHUNK_BYTES.min(from.bytes_taken + batch.bytes());
            if batch.ends_chunk {
                self.chunk_bytes.store(from.bytes_taken, Ordering::Relaxed);
            }
        }
        Ok(batch)
    }

    /// Lets every thread go on, so that it finds that the run has ended.
    pub fn close(&self) {
        self.expected.exempt_before(u64::MAX);
        self.waiting.exempt_before(u64::MAX);
    }
}
